//! A PBF file as a row of packed blocks. Field numbers are those of `fileformat.proto`.

mod block;
mod wire;

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::ZlibDecoder;

use super::{DOWNLOAD_AGAIN, TAKE_PRESENT_MAP, check_expansion};
use crate::DataError;
use crate::error::quoted;
use crate::town::osm::element::{ElementKind, Visitor};
use block::Contents;
use wire::{Fault, take_field};

/// The format's own limit.
const MAX_BLOCK_BYTES: u64 = 32 << 20;
/// The number of elements at which the usual writers start a new block.
const FULL_BLOCK: usize = 8000;
const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];
const ENDS_EARLY: Fault = "the file ends inside a block";

pub(super) fn is_pbf(bytes: &[u8]) -> bool {
    bytes.starts_with(&[0, 0]) && memchr::memmem::find(&bytes[..bytes.len().min(64)], b"\x0a\x09OSMHeader").is_some()
}

pub(in crate::town::osm) struct PbfFile<'a> {
    name: &'a str,
    blobs: Vec<Blob<'a>>,
}

struct Blob<'a> {
    offset: usize,
    message: &'a [u8],
    /// Known after the first scan, so that later ones unpack only what they need.
    contents: Option<Contents>,
}

impl<'a> PbfFile<'a> {
    pub(super) fn open(name: &'a str, bytes: &'a [u8]) -> Result<Self, DataError> {
        let mut rest = bytes;
        let mut blobs = Vec::new();
        while !rest.is_empty() {
            let offset = bytes.len() - rest.len();
            let (kind, message) = take_blob(&mut rest).map_err(|fault| damaged(name, offset, fault))?;
            let blob = Blob { offset, message, contents: None };
            match kind {
                b"OSMHeader" => check_features(name, &blob)?,
                b"OSMData" => blobs.push(blob),
                // The format lets a reader skip other blocks, but these names have no checksum, and to skip a
                // damaged one would lose part of the town.
                _ if resembles_data(kind) => return Err(damaged(name, offset, "a block's name is garbled")),
                _ => {}
            }
        }
        Ok(Self { name, blobs })
    }

    pub(super) fn scan(&mut self, kinds: &[ElementKind], visit: Visitor) -> Result<(), DataError> {
        let mut unpacked = 0;
        for blob in &mut self.blobs {
            if blob.contents.is_none_or(|contents| kinds.iter().any(|&kind| contents.holds(kind))) {
                let block = blob.unpack(self.name)?;
                check_expansion(self.name, blob.offset + blob.message.len(), unpacked + block.len())?;
                let contents = block::read(&block, visit).map_err(|fault| damaged(self.name, blob.offset, fault))?;
                unpacked += block.len() + contents.tag_bytes;
                blob.contents = Some(contents);
            }
        }
        Ok(())
    }

    /// PBF has no mark for its end. But nodes come first, then ways, then relations, and a node without tags is there
    /// only for a way: many that no way uses show that ways are missing.
    pub(super) fn check_ending(&self, untagged_nodes: usize, unused_nodes: usize) -> Result<Option<String>, DataError> {
        let contents = || self.blobs.iter().filter_map(|blob| blob.contents);
        let holds = |kind| contents().any(|contents| contents.holds(kind));
        let ends_full = contents().next_back().is_some_and(|last| last.elements.iter().sum::<usize>() == FULL_BLOCK);
        let tolerated = if ends_full { untagged_nodes / 200 } else { (untagged_nodes / 10).max(100) };
        let ways: usize = contents().map(|contents| contents.elements[ElementKind::Way as usize]).sum();
        let lacks_relations = !holds(ElementKind::Relation) && ways > FULL_BLOCK;
        let doubt = [(ends_full, "its last block is full"), (lacks_relations, "it has many ways but no relations")];
        let warning = doubt.iter().find(|(shows, _)| *shows).map(|(_, sign)| {
            format!("the map may be cut off, as {sign}; compare its size or checksum with that of its source")
        });
        let sign = if self.blobs.is_empty() {
            "it holds nothing but a header".to_owned()
        } else if holds(ElementKind::Relation) {
            return Ok(warning);
        } else if !holds(ElementKind::Way) && (untagged_nodes > 0 || ends_full) {
            "it has nodes but no ways".to_owned()
        } else if unused_nodes > tolerated {
            format!("the ways that use {unused_nodes} of its nodes never come")
        } else {
            return Ok(warning);
        };
        let help = format!("{DOWNLOAD_AGAIN}; if it is whole, convert it with `osmium cat FILE -o map.osm.gz`");
        Err(DataError::new(self.name, format!("the map seems to be cut off: {sign}")).help(help))
    }
}

fn damaged(name: &str, offset: usize, fault: Fault) -> DataError {
    DataError::new(name, format!("the map is cut off or damaged in the block at byte {offset}: {fault}"))
        .help(DOWNLOAD_AGAIN)
}

fn resembles_data(kind: &[u8]) -> bool {
    kind.is_empty() || kind.iter().zip(b"OSMData").filter(|(one, other)| one == other).count() >= 4
}

/// Removes the first blob, and gives the name of its kind and its message.
fn take_blob<'a>(rest: &mut &'a [u8]) -> Result<(&'a [u8], &'a [u8]), Fault> {
    let (length, after) = rest.split_first_chunk().ok_or(ENDS_EARLY)?;
    *rest = after;
    let mut header = rest.split_off(..u32::from_be_bytes(*length) as usize).ok_or(ENDS_EARLY)?;
    let mut kind = None;
    let mut size = None;
    while let Some((field, value)) = take_field(&mut header)? {
        match field {
            1 => kind = Some(value.bytes()?),
            3 => size = usize::try_from(value.number()?).ok(),
            _ => {}
        }
    }
    let (kind, size) = kind.zip(size).ok_or("a block lacks its name or size")?;
    Ok((kind, rest.split_off(..size).ok_or(ENDS_EARLY)?))
}

fn check_features(name: &str, header: &Blob) -> Result<(), DataError> {
    let damaged = |fault| damaged(name, header.offset, fault);
    let mut message = &*header.unpack(name)?;
    while let Some((field, value)) = take_field(&mut message).map_err(damaged)? {
        if field != 4 {
            continue;
        }
        let feature = String::from_utf8_lossy(value.bytes().map_err(damaged)?);
        if !KNOWN_FEATURES.contains(&&*feature) {
            let help = match &*feature {
                "HistoricalInformation" => TAKE_PRESENT_MAP,
                _ => "export the map again as ordinary PBF or XML",
            };
            let message = format!("the map needs the feature {}, which is not supported", quoted(&feature));
            return Err(DataError::new(name, message).help(help));
        }
    }
    Ok(())
}

impl<'a> Blob<'a> {
    fn unpack(&self, name: &str) -> Result<Cow<'a, [u8]>, DataError> {
        let damaged = |fault| damaged(name, self.offset, fault);
        let mut message = self.message;
        let mut size = None;
        let mut data = None;
        while let Some((field, value)) = take_field(&mut message).map_err(damaged)? {
            match field {
                2 => size = Some(value.number().map_err(damaged)?),
                1 | 3..=7 => data = Some((field, value.bytes().map_err(damaged)?)),
                _ => {}
            }
        }
        match data {
            None => Err(damaged("a block holds no data")),
            Some((1, raw)) if size.is_some_and(|size| size != raw.len() as u64) => {
                Err(damaged("a block is not of its stated size"))
            }
            Some((1, raw)) => Ok(raw.into()),
            Some((3, packed)) => inflate(packed, size).map(Cow::from).map_err(damaged),
            Some((field, _)) => {
                let method = ["LZMA", "bzip2", "LZ4", "Zstandard"][field as usize - 4];
                Err(DataError::new(name, format!("the map's blocks are packed with {method}, and only zlib is read"))
                    .help("convert it with `osmium cat FILE -o map.osm.pbf`"))
            }
        }
    }
}

fn inflate(packed: &[u8], size: Option<u64>) -> Result<Vec<u8>, Fault> {
    let mut block = Vec::with_capacity(size.unwrap_or(0).min(MAX_BLOCK_BYTES) as usize);
    let mut decoder = ZlibDecoder::new(packed).take(MAX_BLOCK_BYTES + 1);
    match decoder.read_to_end(&mut block).map_err(|_| "a block does not unpack")? as u64 {
        length if length > MAX_BLOCK_BYTES => Err("a block is larger than the limit of 32 MiB"),
        length if size.is_some_and(|size| size != length) => Err("a block is not of its stated size"),
        _ => Ok(block),
    }
}
