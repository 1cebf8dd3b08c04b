use epiflux_data::town::{MapOptions, is_map, read_map};

use crate::formats::{bzip2, gzip};
use crate::pbf::{Style, USUAL, blob, blobs, bytes, number};
use crate::sketch::{Sketch, document};
use crate::{assert_says, read, refusal};

#[test]
fn xml_cut_anywhere_is_an_error_that_names_the_file() {
    let xml = Sketch::village().xml().into_bytes();
    for file in [gzip(&xml), bzip2(&xml), xml] {
        for length in 0..file.len() {
            assert_eq!(refusal(&file[..length]).file, "town.osm");
        }
        assert!(is_map(&file[..file.len() * 3 / 4]));
        assert_says(&refusal(&file[..file.len() * 3 / 4]), "cut off");
    }
}

#[test]
fn pbf_cut_anywhere_before_its_relations_is_an_error() {
    let mut map = Sketch::new();
    for house in 0..140 {
        map.square([f64::from(house) * 20.0, 0.0], 10.0, "building=house");
    }
    map.point([0.0, 50.0], "shop=bakery");
    let blobs = blobs(&map, USUAL);
    let file = blobs.concat();
    assert_eq!(read(&file).places.len(), 141);
    for length in 0..file.len() {
        refusal(&file[..length]);
    }
    assert_says(&refusal(&blobs[0]), "nothing but a header");
    assert_says(&refusal(blobs[..2].concat()), "nodes but no ways");
    assert_says(&refusal(blobs[..4].concat()), "the ways that use 160 of its nodes never come");
}

#[test]
fn a_pbf_that_may_have_lost_its_last_blocks_gets_a_warning() {
    let village = blobs(&Sketch::village(), USUAL);
    // `kind` is 3 for ways and 4 for relations.
    let block = |kind, count| {
        let elements: Vec<_> = (0..count).flat_map(|id| bytes(kind, &number(1, 100 + id))).collect();
        blob("OSMData", &bytes(2, &elements), USUAL)
    };
    let warnings = |kept: usize, more: &[Vec<u8>]| read([&village[..kept], more].concat().concat()).warnings.concat();
    assert!(warnings(3, &[block(3, 8000)]).contains("may be cut off, as its last block is full"));
    assert!(warnings(4, &[block(4, 8000)]).contains("may be cut off, as its last block is full"));
    assert!(warnings(3, &[block(3, 8000), block(3, 5)]).contains("many ways but no relations"));
    assert_eq!(warnings(3, &[block(3, 8000), block(3, 5), block(4, 1)]), "");
    assert_eq!(warnings(3, &[]), "");
}

#[test]
fn a_history_in_xml_is_refused() {
    let node = |version| format!("<node id='1' version='{version}' lat='1' lon='1'><tag k='shop' v='bakery'/></node>");
    assert_eq!(read(document(&(node(1) + &node(1)))).places.len(), 1);
    for later in [&*node(2), "<node id='1' version='2' visible='false'/>"] {
        assert_says(&refusal(document(&(node(1) + later))), "several versions of node/1");
    }
}

#[test]
fn a_pbf_of_tagged_points_alone_is_whole() {
    let mut map = Sketch::new();
    map.point([0.0, 0.0], "building=house");
    assert_eq!(read(blobs(&map, USUAL).concat()).places.len(), 1);
}

#[test]
fn damage_never_panics_and_never_changes_a_packed_map() {
    let map = Sketch::village();
    let xml = map.xml().into_bytes();
    let whole = read(map.xml());
    let unpacked_pbf = blobs(&map, Style { zlib: false, ..USUAL }).concat();
    for (file, has_checksum) in
        [(blobs(&map, USUAL).concat(), true), (gzip(&xml), true), (unpacked_pbf, false), (xml, false)]
    {
        for (at, flipped) in (0..file.len()).zip([0x01, 0x08, 0x80].into_iter().cycle()) {
            let mut damaged = file.clone();
            damaged[at] ^= flipped;
            if let Ok(plan) = read_map("town.osm", &damaged, &MapOptions::default()) {
                assert!(!has_checksum || plan == whole, "byte {at}");
            }
        }
    }
}

#[test]
fn a_feature_that_is_not_supported_is_named() {
    let history = blobs(&Sketch::village(), Style { feature: "HistoricalInformation", ..USUAL });
    assert_says(&refusal(history.concat()), "`HistoricalInformation`");
}

#[test]
fn a_query_that_timed_out_is_a_cut_off_map() {
    let remark = "<remark> runtime error: Query timed out in \"print\" at line 4 after 26 seconds. </remark>";
    let error = refusal(document(&(Sketch::village().elements().concat() + remark)));
    assert_says(&error, "cut off, as the server gave up: `runtime error: Query timed out");
}

#[test]
fn a_bad_element_is_an_error_with_its_line() {
    for (element, words) in [
        ("<node id='1' lat='91' lon='0'/>", "not on the globe"),
        ("<node id='1' lat='NaN' lon='0'/>", "not on the globe"),
        ("<node id='1'/>", "no `lat`"),
        ("<way id='x'/>", "`x` is not a whole number"),
        ("<way id='1'></node>", "damaged"),
    ] {
        let error = refusal(document(element));
        assert_says(&error, words);
        assert_eq!(error.line, Some(3));
    }
}

#[test]
fn endless_text_and_nesting_are_refused() {
    assert_says(&refusal(gzip(document(&" ".repeat(2 << 20)).as_bytes())), "limit of 1 MiB");
    assert_says(&refusal(document(&"<a>".repeat(100))), "nested too deeply");
}

#[test]
fn a_map_with_no_places_says_what_it_lacks() {
    assert_says(&refusal(document("")), "it has no buildings, shops, schools or residential streets");
    assert_says(&refusal("<osmChange/>"), "list of changes");
    let mut map = Sketch::new();
    map.square([0.0, 0.0], 5.0, "building=garage");
    assert_says(&refusal(map.xml()), "no rule gives a type to its 1 building");
    assert_says(&refusal(map.xml()), "`rules = 'rules.csv'`");
    map.nodes.clear();
    assert_says(&refusal(map.xml()), "lacks the nodes of 1 way");
}
