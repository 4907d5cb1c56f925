//! `version.length.checksum.payload`: tells a cut link from an edited one, and bounds its size.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::decompress_to_vec_with_limit;

use crate::Error;

const VERSION: u32 = 1;

/// Links are short, and a table would be a twentieth of what the page must load to show one.
const CRC_32: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// Characters in the longest link, which has room for about 18,000 coefficients.
pub const MAX_LENGTH: usize = 100_000;

/// Bytes that a payload may inflate to.
const MAX_INFLATED: usize = 400_000;

/// The payload is the text, a zero byte and the binary part, deflated.
pub fn seal(text: &str, binary: &[u8]) -> String {
    let payload = compress_to_vec(&[text.as_bytes(), &[0], binary].concat(), 10);
    let payload = URL_SAFE_NO_PAD.encode(payload);
    format!("{VERSION}.{}.{:08x}.{payload}", payload.len(), CRC_32.checksum(payload.as_bytes()))
}

pub fn open(sealed: &str) -> Result<(Vec<u8>, Vec<u8>), Error> {
    let cut = |detail: String| {
        Error(format!("This link is cut short{detail}. Copy all of it, or ask for it again."))
    };
    let edited = || Error("This link was changed after it was made. Ask for it again.".into());
    let oversized = || Error("This link is larger than any that the playground makes.".into());
    if sealed.len() > MAX_LENGTH {
        return Err(oversized());
    }
    let parts: Vec<&str> = sealed.splitn(4, '.').collect();
    if let Some(version) = parts[0].parse::<u32>().ok().filter(|&version| version > VERSION) {
        return Err(Error(format!(
            "This link has version {version}, and this page reads up to {VERSION}. Reload the \
             page to update it."
        )));
    }
    let [version, length, checksum, payload] = parts[..] else {
        return Err(cut(String::new()));
    };
    let length: usize = length.parse().map_err(|_| edited())?;
    if payload.len() < length {
        return Err(cut(format!(": {} characters are missing", length - payload.len())));
    }
    // Whatever follows, such as a sentence's full stop, is not part of the link.
    let payload = &payload.as_bytes()[..length];
    if version != VERSION.to_string() || checksum != format!("{:08x}", CRC_32.checksum(payload)) {
        return Err(edited());
    }
    let deflated = URL_SAFE_NO_PAD.decode(payload).map_err(|_| edited())?;
    let mut text = decompress_to_vec_with_limit(&deflated, MAX_INFLATED)
        .map_err(|error| if error.output.len() >= MAX_INFLATED { oversized() } else { edited() })?;
    let border = text.iter().position(|&byte| byte == 0).ok_or_else(edited)?;
    let binary = text.split_off(border + 1);
    text.pop();
    Ok((text, binary))
}
