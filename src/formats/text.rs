//! Bytes to text, and text to words.

use super::Error;
use super::error::{DecodeError, NetworkFileError};
use crate::units::{Decimal, parse_number};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How `.xls` files and encrypted `.xlsx` files begin.
const COMPOUND_FILE_MAGIC: &[u8] = b"\xd0\xcf\x11\xe0";
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

/// Reads UTF-8, UTF-16 or Windows-1252, and makes every line end in a line feed.
pub(crate) fn decode(bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, Error> {
    if bytes.starts_with(COMPOUND_FILE_MAGIC) {
        return Err(Error::new(DecodeError::OldWorkbook));
    }
    if bytes.starts_with(GZIP_MAGIC) {
        return Err(Error::new(DecodeError::Compressed));
    }
    // Without a byte order mark, UTF-16 shows by the zero half of its first character.
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [0, first, ..] if *first != 0 => (UTF_16BE, 0),
        [first, 0, ..] if *first != 0 => (UTF_16LE, 0),
        _ => (UTF_8, 0),
    });
    let text = match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) => text,
        None if encoding == UTF_8 && mark == 0 => {
            // Text in Windows-1252 is hardly ever valid UTF-8 past its first accent.
            let valid = &bytes[..Encoding::utf8_valid_up_to(bytes)];
            if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) {
                let line = 1 + valid.iter().filter(|byte| **byte == b'\n').count();
                return Err(Error::at(line, DecodeError::StrayByte));
            }
            warnings.push("The file is not UTF-8, so it was read as Windows-1252. Check names with accents.".into());
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
        None => return Err(Error::new(DecodeError::Invalid { encoding: encoding.name() })),
    };
    if text.contains('\0') {
        return Err(Error::new(DecodeError::Binary));
    }
    // Old DOS tools end a file with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}').trim_start_matches('\u{feff}');
    if text.trim().is_empty() {
        return Err(Error::new(DecodeError::Empty));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

/// The lines that hold something other than a `#` comment, with their numbers.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

/// A number in a machine-written file.
pub(super) fn number(quantity: &'static str, word: &str) -> Result<f64, NetworkFileError> {
    parse_number(word, Decimal::Point).ok_or_else(|| NetworkFileError::NotANumber { quantity, word: word.to_owned() })
}

/// A [`number`] that is not negative.
pub(super) fn amount(quantity: &'static str, word: &str) -> Result<f64, NetworkFileError> {
    let value = number(quantity, word)?;
    if value < 0.0 { Err(NetworkFileError::Negative { quantity, word: word.to_owned() }) } else { Ok(value) }
}

/// Text that stays text in XML, SVG and HTML. Characters that XML forbids become a replacement mark.
pub(crate) fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| (c < ' ' && !matches!(c, '\n' | '\t' | '\r')) || matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::partial_escape(text.replace(is_forbidden, "\u{fffd}")).into_owned()
}
