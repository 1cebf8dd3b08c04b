use std::io::Write;

use epiflux_data::town::is_map;

use crate::pbf::{Style, USUAL, blobs};
use crate::sketch::{Sketch, document};
use crate::{assert_apart, detail, place, read, spell};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_village_has_its_places_streets_and_credit() {
    let plan = read(Sketch::village().xml());
    assert_eq!(
        spell(&plan),
        ["node/1 commercial", "way/2 accommodation", "way/3 accommodation", "relation/1 education"]
    );
    assert_eq!(place(&plan, "way/2").name, "Élan");
    assert_eq!((plan.streets.roads.len(), plan.streets.points.len()), (1, 3));
    assert_eq!(plan.credit.as_deref(), Some("© OpenStreetMap contributors"));
    assert_eq!(detail(&plan, "map"), "20 nodes, 5 ways, 1 relation");
    assert!(plan.warnings.is_empty());
}

#[test]
fn every_format_gives_the_same_plan() {
    let map = Sketch::village();
    let xml = map.xml();
    let (start, end) = xml.as_bytes().split_at(300);
    let files = [
        gzip(xml.as_bytes()),
        [gzip(start), gzip(end)].concat(),
        bzip2(xml.as_bytes()),
        [bzip2(start), bzip2(end)].concat(),
        xml.replace('"', "'").replace('\n', "\r\n").into(),
        format!("\u{feff}{xml}").into(),
        format!("\u{feff}{xml}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        blobs(&map, USUAL).concat(),
        blobs(&map, Style { dense: false, zlib: false, ..USUAL }).concat(),
        blobs(&map, Style { granularity: 1000, offsets: [48_000_000_000, -5000], ..USUAL }).concat(),
        blobs(&map, Style { dense: false, granularity: 1, offsets: [7, 9_000_000_000], ..USUAL }).concat(),
    ];
    for (index, file) in files.iter().enumerate() {
        assert!(is_map(file), "file {index}");
        assert_eq!(read(file), read(&xml), "file {index}");
    }
}

#[test]
fn the_order_of_elements_does_not_matter() {
    let map = Sketch::village();
    let mut elements = map.elements();
    elements.reverse();
    for _ in 0..elements.len() {
        elements.rotate_left(1);
        assert_eq!(read(document(&elements.join("\n"))), read(map.xml()));
    }
}

#[test]
fn repeated_elements_count_once() {
    let map = Sketch::village();
    let once = read(map.xml());
    let twice = read(document(&map.elements().concat().repeat(2)));
    assert_eq!((twice.places, twice.streets), (once.places, once.streets));
}

#[test]
fn other_files_are_not_maps() {
    for file in [&b""[..], b"type,lat,lon\n", b"<graphml/>", b"osm <osm>", b"PK\x03\x04", b"\0\0\0\x0d"] {
        assert!(!is_map(file) && !is_map(&gzip(file)) && !is_map(&bzip2(file)), "{file:?}");
    }
}

#[test]
fn what_an_editor_deleted_is_left_out_and_what_it_added_is_kept() {
    let plan = read(document(
        "<node id='1' action='delete' lat='1' lon='1'><tag k='shop' v='books'/></node>
         <node id='2' visible='false'/>
         <node id='-3' action='modify' lat='1' lon='1'><tag k='shop' v='toys'/>
           <tag k='name' v='A &amp;&#10;&lt;B>'/></node>",
    ));
    assert_eq!(spell(&plan), ["node/-3 commercial"]);
    assert_eq!(plan.places[0].name, "A & <B>");
}

#[test]
fn overpass_centres_and_geometry_are_read() {
    let plan = read(document(
        "<note>From OpenStreetMap</note><meta osm_base='2024'/><remark>runtime remark: Timeout is 25</remark>
         <way id='1'><center lat='0' lon='0'/><nd ref='7'/><nd ref='8'/><tag k='building' v='house'/></way>
         <way id='2'><bounds minlat='0'/><nd ref='1' lat='0' lon='0'/><nd ref='2' lat='0' lon='0.001'/><nd/>
           <tag k='highway' v='primary'/></way>
         <relation id='3'>
           <member type='way' ref='8' role='outer'><nd lat='-0.0001' lon='0.0009'/><nd lat='-0.0001' lon='0.0011'/>
             <nd lat='0.0001' lon='0.0011'/><nd lat='0.0001' lon='0.0009'/><nd lat='-0.0001' lon='0.0009'/></member>
           <tag k='type' v='multipolygon'/><tag k='building' v='church'/></relation>",
    ));
    assert_eq!(spell(&plan), ["way/1 accommodation", "relation/3 religious"]);
    assert_apart(plan.places[0].at, plan.places[1].at, 111.3);
    assert_eq!(plan.streets.points.len(), 2);
}
