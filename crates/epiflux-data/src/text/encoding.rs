//! Finds a text's character encoding and decodes it.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Decoded, last_line_number};
use crate::DataError;

/// How much of a file is looked at to guess what it is.
const SAMPLE_BYTES: usize = 1 << 16;
const SAVE_AS_UTF8: &str = "save the file again as UTF-8 text";

pub(super) fn decode<'a>(name: &str, bytes: Cow<'a, [u8]>) -> Result<Decoded<'a>, DataError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(DataError::new(name, "the text is in UTF-32, which is not read").help(SAVE_AS_UTF8));
    }
    let gzipped = matches!(bytes, Cow::Owned(_));
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let declared = declared_in_xml(&bytes);
    let (text, encoding) = match marked {
        Some(encoding) if encoding != UTF_8 => (transcode(name, &bytes, encoding)?.into(), encoding),
        _ => {
            refuse_binary(name, &bytes)?;
            match as_utf8(bytes) {
                Ok(text) => (text, UTF_8),
                Err(bytes) => {
                    let encoding = marked.or(declared).unwrap_or_else(|| guess_code_page(&bytes));
                    (transcode(name, &bytes, encoding)?.into(), encoding)
                }
            }
        }
    };
    let encoding_is_guessed = marked.or(declared).is_none() && encoding != UTF_8;
    Ok(Decoded {
        text: without_marks(text),
        encoding: encoding.name(),
        encoding_is_guessed,
        gzipped,
        sheets: Vec::new(),
    })
}

/// The code page in `<?xml version="1.0" encoding="ISO-8859-1"?>`. An editor may have saved a file that
/// says UTF-8 in another, so that is not trusted.
fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes[..bytes.len().min(100)].strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    let label = rest.split(|byte| b"\"'".contains(byte)).nth(1)?;
    Encoding::for_label(label).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Takes the bytes as UTF-8 without a copy, or hands them back.
fn as_utf8(bytes: Cow<'_, [u8]>) -> Result<Cow<'_, str>, Cow<'_, [u8]>> {
    match bytes {
        Cow::Borrowed(bytes) => str::from_utf8(bytes).map(Cow::from).map_err(|_| bytes.into()),
        Cow::Owned(bytes) => String::from_utf8(bytes).map(Cow::from).map_err(|error| error.into_bytes().into()),
    }
}

/// Separators, digits and line ends are ASCII, so in UTF-16 many bytes on one side of each pair are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros_from = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let even = zeros_from(0);
    let odd = zeros_from(1);
    let dominates = |most: usize, few: usize| most > 1 && most * 16 > sample.len() && most > few * 4;
    if dominates(odd, even) { Some(UTF_16LE) } else { dominates(even, odd).then_some(UTF_16BE) }
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // Damaged UTF-8 is not a code page: read as one, every accented id in it would change.
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid > 2 * invalid {
        return UTF_8;
    }
    let start = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let end = bytes.len().min(start + SAMPLE_BYTES);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[start..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

fn transcode(name: &str, bytes: &[u8], encoding: &'static Encoding) -> Result<String, DataError> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    let mut rest = bytes;
    loop {
        text.reserve(rest.len() + 4);
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        match result {
            DecoderResult::InputEmpty => return refuse_binary(name, text.as_bytes()).map(|()| text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => {
                let byte = bytes.len() - rest.len();
                let message = format!("the {} text is cut off or damaged near byte {byte}", encoding.name());
                return Err(DataError::at(name, last_line_number(text.as_bytes()), message).help(SAVE_AS_UTF8));
            }
        }
    }
}

fn refuse_binary(name: &str, bytes: &[u8]) -> Result<(), DataError> {
    let is_binary = |byte: &u8| matches!(byte, 0..=8 | 0x0e..=0x19 | 0x1c..=0x1f);
    match bytes.iter().take(SAMPLE_BYTES).position(is_binary).or_else(|| memchr::memchr(0, bytes)) {
        Some(at) => {
            let message = format!("this is binary data, not text: it holds the byte {:#04x}", bytes[at]);
            Err(DataError::at(name, last_line_number(&bytes[..at]), message).help("name a text file, plain or gzipped"))
        }
        None => Ok(()),
    }
}

/// Drops byte-order marks, and the Ctrl-Z with which DOS tools end a file.
fn without_marks(text: Cow<'_, str>) -> Cow<'_, str> {
    fn trim(text: &str) -> &str {
        text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}')
    }
    match text {
        Cow::Borrowed(text) => trim(text).into(),
        Cow::Owned(text) if trim(&text).len() == text.len() => text.into(),
        Cow::Owned(text) => trim(&text).to_owned().into(),
    }
}
