//! Writes a sketch as PBF.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};

use crate::sketch::{Sketch, Tags, pairs};

#[derive(Clone, Copy)]
pub struct Style {
    pub dense: bool,
    pub zlib: bool,
    /// In nanodegrees.
    pub granularity: i64,
    pub offsets: [i64; 2],
    pub feature: &'static str,
}

pub const USUAL: Style = Style { dense: true, zlib: true, granularity: 100, offsets: [0, 0], feature: "DenseNodes" };
const WAYS_PER_BLOCK: usize = 50;

fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

fn zigzag(number: i64) -> u64 {
    ((number << 1) ^ (number >> 63)) as u64
}

pub fn number(field: u64, value: u64) -> Vec<u8> {
    [varint(field << 3), varint(value)].concat()
}

pub fn bytes(field: u64, value: &[u8]) -> Vec<u8> {
    [&varint(field << 3 | 2), &varint(value.len() as u64), value].concat()
}

fn packed(field: u64, values: impl Iterator<Item = u64>) -> Vec<u8> {
    bytes(field, &values.flat_map(varint).collect::<Vec<_>>())
}

fn differences(field: u64, values: impl Iterator<Item = i64>) -> Vec<u8> {
    packed(field, values.scan(0, |last, value| Some(zigzag(value - std::mem::replace(last, value)))))
}

pub fn blob(kind: &str, block: &[u8], style: Style) -> Vec<u8> {
    let blob = if style.zlib {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(block).unwrap();
        [number(2, block.len() as u64), bytes(3, &encoder.finish().unwrap())].concat()
    } else {
        bytes(1, block)
    };
    let header = [bytes(1, kind.as_bytes()), number(3, blob.len() as u64)].concat();
    [(header.len() as u32).to_be_bytes().to_vec(), header, blob].concat()
}

/// The header, the nodes, the ways and the relations, each in blobs of their own.
pub fn blobs(map: &Sketch, style: Style) -> Vec<Vec<u8>> {
    let all_tags = map.nodes.iter().map(|node| node.tags);
    let all_tags =
        all_tags.chain(map.ways.iter().map(|way| way.2)).chain(map.relations.iter().map(|relation| relation.2));
    let mut strings = vec!["", "outer", "inner"];
    strings.extend(all_tags.flat_map(pairs).flat_map(|(key, value)| [key, value]));
    let index = |text: &str| strings.iter().position(|&string| string == text).unwrap() as u64;
    let tags = |tags: Tags| {
        [packed(2, pairs(tags).map(|tag| index(tag.0))), packed(3, pairs(tags).map(|tag| index(tag.1)))].concat()
    };
    let units = |millionths: i64, axis: usize| (millionths * 1000 - style.offsets[axis]) / style.granularity;

    let nodes = || map.nodes.iter();
    let mut groups = vec![if style.dense {
        let tags = nodes().flat_map(|node| pairs(node.tags).flat_map(|tag| [index(tag.0), index(tag.1)]).chain([0]));
        let ids = differences(1, nodes().map(|node| node.id));
        let lats = differences(8, nodes().map(|node| units(node.lat, 0)));
        bytes(2, &[ids, lats, differences(9, nodes().map(|node| units(node.lon, 1))), packed(10, tags)].concat())
    } else {
        let plain = nodes().flat_map(|node| {
            let lat = number(8, zigzag(units(node.lat, 0)));
            let lon = number(9, zigzag(units(node.lon, 1)));
            bytes(1, &[number(1, zigzag(node.id)), tags(node.tags), lat, lon].concat())
        });
        plain.collect()
    }];
    for ways in map.ways.chunks(WAYS_PER_BLOCK) {
        let ways = ways.iter().flat_map(|(id, nodes, way_tags)| {
            bytes(3, &[number(1, *id as u64), tags(way_tags), differences(8, nodes.iter().copied())].concat())
        });
        groups.push(ways.collect());
    }
    for (id, members, relation_tags) in &map.relations {
        let roles = packed(8, members.iter().map(|member| index(member.1)));
        let ways = differences(9, members.iter().map(|member| member.0));
        let kinds = packed(10, members.iter().map(|_| 1));
        groups.push(bytes(4, &[number(1, *id as u64), tags(relation_tags), roles, ways, kinds].concat()));
    }

    let table = bytes(1, &strings.iter().flat_map(|text| bytes(1, text.as_bytes())).collect::<Vec<_>>());
    let scale = [(17, style.granularity), (19, style.offsets[0]), (20, style.offsets[1])];
    let scale = scale.map(|(field, value)| number(field, value as u64)).concat();
    let header = [bytes(4, b"OsmSchema-V0.6"), bytes(4, style.feature.as_bytes())].concat();
    let data = groups.iter().map(|group| blob("OSMData", &[&table[..], &bytes(2, group), &scale].concat(), style));
    [blob("OSMHeader", &header, style)].into_iter().chain(data).collect()
}
