//! `version.length.checksum.payload`: tells a cut link from an edited one, and bounds its size.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
};
use miniz_oxide::inflate::decompress_to_vec_with_limit;

use crate::Error;

/// Later versions than 1 are deflated as if this text came first. Links depend on it: never edit it.
const DICTIONARY: &[u8] = include_bytes!("dictionary.txt");

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    /// Every release opens it.
    Plain = 1,
    /// It has room for about four times the bins in a spectrum.
    WithDictionary = 2,
    /// The same, for a model that an earlier release would take without its slow memory.
    WithSlowMemory = 3,
}

const LATEST: u32 = Version::WithSlowMemory as u32;

/// Links are short, and a table would be a twentieth of what the page must load to show one.
const CRC_32: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// Characters in the longest link, which has room for about 18,000 coefficients.
pub const MAX_LENGTH: usize = 100_000;

/// Bytes that a payload may inflate to.
const MAX_INFLATED: usize = 400_000;

/// The payload is the text, a zero byte and the binary part, deflated.
pub fn seal(text: &str, binary: &[u8], version: Version) -> String {
    let content = [text.as_bytes(), &[0], binary].concat();
    let mut compressor =
        Box::new(CompressorOxide::new(create_comp_flags_from_zip_params(10, 0, 0)));
    if version != Version::Plain {
        compress_to_output(&mut compressor, DICTIONARY, TDEFLFlush::Sync, |_| true);
    }
    let mut deflated = Vec::new();
    compress_to_output(&mut compressor, &content, TDEFLFlush::Finish, |bytes| {
        deflated.extend_from_slice(bytes);
        true
    });
    let (version, payload) = (version as u32, URL_SAFE_NO_PAD.encode(deflated));
    format!("{version}.{}.{}.{payload}", payload.len(), checksum(version, payload.as_bytes()))
}

/// From version 2 on it covers the version too.
fn checksum(version: u32, payload: &[u8]) -> String {
    format!("{:08x}", CRC_32.checksum(payload) ^ (version - 1))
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
    if let Some(version) = parts[0].parse::<u32>().ok().filter(|&version| version > LATEST) {
        return Err(Error(format!(
            "This link has version {version}, and this page reads up to {LATEST}. Reload the \
             page to update it."
        )));
    }
    let [version, length, stated, payload] = parts[..] else {
        return Err(cut(String::new()));
    };
    let length: usize = length.parse().map_err(|_| edited())?;
    if payload.len() < length {
        return Err(cut(format!(": {} characters are missing", length - payload.len())));
    }
    // Whatever follows, such as a sentence's full stop, is not part of the link.
    let payload = &payload.as_bytes()[..length];
    let (version, dictionary) = match version {
        "1" => (1, &[][..]),
        "2" => (2, DICTIONARY),
        "3" => (3, DICTIONARY),
        _ => return Err(edited()),
    };
    if stated != checksum(version, payload) {
        return Err(Error(format!(
            "This link, of version {version}, was changed after it was made. Ask for it again."
        )));
    }
    let deflated = URL_SAFE_NO_PAD.decode(payload).map_err(|_| edited())?;
    // The dictionary goes in front as a stored block, for the payload to refer back to.
    let size = dictionary.len() as u16;
    let stream =
        [&[0][..], &size.to_le_bytes(), &(!size).to_le_bytes(), dictionary, &deflated].concat();
    let mut text = decompress_to_vec_with_limit(&stream, MAX_INFLATED)
        .map_err(|error| if error.output.len() >= MAX_INFLATED { oversized() } else { edited() })?;
    text.drain(..dictionary.len());
    let border = text.iter().position(|&byte| byte == 0).ok_or_else(edited)?;
    let binary = text.split_off(border + 1);
    text.pop();
    Ok((text, binary))
}
