//! Tektronix `.tiq`: an XML header that begins with its own length, and then interleaved samples.

use xmlparser::{Token, Tokenizer};

use crate::collector::{Channels, Collector};
use crate::cursor::Cursor;
use crate::datatype::Datatype;
use crate::error::{Problem, Result, fail, printable};

pub(crate) const MAGIC: &[u8] = b"<DataFile offset=\"";

pub(crate) fn read(bytes: &[u8], collector: &mut Collector) -> Result<()> {
    let digits =
        bytes[MAGIC.len()..].iter().take(12).map_while(|&byte| char::from(byte).to_digit(10));
    let mut data = Cursor::little_endian(bytes);
    let header = data.take(digits.fold(0, |offset: usize, digit| {
        offset.saturating_mul(10).saturating_add(digit as usize)
    }))?;
    let header = String::from_utf8_lossy(header);
    let text = |key: &str| {
        let mut tokens = Tokenizer::from(&*header).map_while(std::result::Result::ok);
        tokens.find(
            |token| matches!(token, Token::ElementStart { local, .. } if local.as_str() == key),
        )?;
        tokens.find_map(|token| {
            if let Token::Text { text } = token { Some(text.as_str().trim()) } else { None }
        })
    };
    let Some(rate) = text("SamplingFrequency") else {
        fail!("this Tektronix file is no I/Q recording. Save the acquisition as .tiq or .mat.");
    };
    let name = match text("NumberFormat").unwrap_or("Int32") {
        "Int32" => "ci32",
        "Int16" => "ci16",
        "Single" => "cf32",
        "Double" => "cf64",
        other => {
            fail!("“{}” is not a number format of .tiq. Save the file again.", printable(other))
        }
    };
    let mut datatype = Datatype::parse(name).expect("the names are valid");
    datatype.number.big_endian = text("Endian") == Some("Big");
    let unreadable = || Problem::damaged("the header's NumberSamples or Scaling cannot be read");
    let len: usize =
        text("NumberSamples").and_then(|len| len.parse().ok()).ok_or_else(unreadable)?;
    let scale: f64 = text("Scaling").unwrap_or("1").parse().map_err(|_| unreadable())?;
    let data = data.take(len.saturating_mul(datatype.size()))?;
    let sample = |n, _| scale * datatype.get(data, n);
    collector.channels(Channels {
        len,
        sample_rate_hz: rate.parse().ok(),
        ..Channels::single(&sample)
    })
}
