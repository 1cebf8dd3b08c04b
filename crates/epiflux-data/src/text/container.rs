//! What may surround a file's text: gzip is unpacked, and other containers are refused by name.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::MultiGzDecoder;
use memchr::memmem;

use super::limit::{Limit, skip_chunk};
use crate::DataError;

pub(super) const GZIP_SIGNATURE: &[u8] = b"\x1f\x8b";
const UNPACK: &str = "unpack it first; of compressed files, only gzip is read";
const SAVE_AS_CSV: &str = "save the table as CSV or xlsx, and name that file instead";

/// The file's content, which is owned exactly when it was gzipped.
pub(super) fn unpack<'a>(name: &str, bytes: &'a [u8], limit: Limit) -> Result<Cow<'a, [u8]>, DataError> {
    let content = if bytes.starts_with(GZIP_SIGNATURE) { gunzip(name, bytes, limit)?.into() } else { Cow::from(bytes) };
    limit.check(name, content.len())?;
    Ok(content)
}

pub(super) fn refuse_containers(name: &str, bytes: &[u8]) -> Result<(), DataError> {
    match binary_format(bytes) {
        Some((format, help)) => Err(DataError::new(name, format!("this is {format}, not a text file")).help(help)),
        None => Ok(()),
    }
}

/// Large content is measured before any more of it is kept, so that what is past the limit takes little memory.
fn gunzip(name: &str, bytes: &[u8], limit: Limit) -> Result<Vec<u8>, DataError> {
    let damaged = |cause: std::io::Error| {
        DataError::new(name, format!("the gzip data is cut off or damaged ({cause})"))
            .help("download or compress the file again")
    };
    let mut decoder = MultiGzDecoder::new(bytes);
    let mut content = Vec::new();
    let kept = (&mut decoder).take(limit.at_any_ratio as u64 / 8).read_to_end(&mut content).map_err(damaged)?;
    let mut size = kept;
    while let chunk @ 1.. = skip_chunk(&mut decoder).map_err(damaged)? {
        size += chunk;
        limit.check_expansion(name, bytes.len() - decoder.get_ref().len(), size)?;
    }
    if size > kept {
        content.clear();
        content
            .try_reserve_exact(size)
            .map_err(|_| DataError::new(name, "there is not enough memory to unpack the gzip data"))?;
        MultiGzDecoder::new(bytes).read_to_end(&mut content).map_err(damaged)?;
    }
    Ok(content)
}

fn binary_format(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    let holds = |part: &[u8]| memmem::find(bytes, part).is_some();
    Some(match bytes {
        [b'P', b'K', 3, 4, ..] if holds(b"xl/workbook") => ("an Excel workbook (xlsx)", SAVE_AS_CSV),
        [b'P', b'K', 3, 4, ..] if holds(b"opendocument.spreadsheet") => ("a spreadsheet (ods)", SAVE_AS_CSV),
        [b'P', b'K', 3, 4, ..] => ("a ZIP archive", UNPACK),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook (xls) or another Office file", SAVE_AS_CSV),
        [b'P', b'A', b'R', b'1', 0x15, ..] => ("a Parquet file", SAVE_AS_CSV),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] => ("a bzip2 archive", UNPACK),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => ("an xz archive", UNPACK),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => ("a Zstandard archive", UNPACK),
        [0x1f, 0x8b, ..] => ("a gzip archive inside another", "unpack it once"),
        _ if bytes.get(257..263) == Some(b"ustar\0") || bytes.get(257..265) == Some(b"ustar  \0") => {
            ("a tar archive", UNPACK)
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::{Compression, write::GzEncoder};

    #[test]
    fn unpacking_stops_at_the_limit() {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(&vec![b'1'; 2 << 20]).unwrap();
        let packed = encoder.finish().unwrap();
        let unpack = |most, at_any_ratio| super::unpack("big.gz", &packed, super::Limit { most, at_any_ratio });
        assert_eq!(unpack(2 << 20, 2 << 20).unwrap().len(), 2 << 20);
        assert!(unpack(1 << 20, 2 << 20).unwrap_err().message.contains("limit of 1 MiB of text"));
        assert!(unpack(2 << 20, 1 << 20).unwrap_err().message.contains("100 times its own size"));
    }
}
