use std::io::{Cursor, Write};

use epiflux_data::town::{TownOptions, is_town, read_town};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{assert_refused, read, types, with_zones};

const GRAPH: &str = r#"<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="edge" attr.name="weight"/>
  <key id="d1" for="node" attr.name="y"/>
  <key id="d2" for="node" attr.name="x"/>
  <key id="d3" for="node" attr.name="place_type"><default>accommodation</default></key>
  <key id="d4" for="node" attr.name="weight"/>
  <graph edgedefault="undirected">
    <edge source="10" target="2"><data key="d0">812.5</data></edge>
    <node id="10"><data key="d3">other</data><data key="d2">290600</data><data key="d1">5600800</data></node>
    <node id="2"><data key="d2">290000</data><data key="d1">5600000</data><data key="d4">heavy</data></node>
    <node id="3"><data key="d3">education</data><data key="d2">290000</data><data key="d1">5600800</data></node>
    <edge source="2" target="3"><data key="d0">0.0</data></edge>
  </graph>
</graphml>"#;

fn zipped(graph: &str) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("graph.graphml", SimpleFileOptions::default()).unwrap();
    archive.write_all(graph.as_bytes()).unwrap();
    archive.finish().unwrap().into_inner()
}

#[test]
fn weights_are_distances_and_pairs_without_one_are_straight() {
    assert!(is_town(&zipped(GRAPH)));
    let town = read(zipped(GRAPH));
    assert_eq!(types(&town), ["accommodation", "education", "other"]);
    assert_eq!(town.distances.metres, [1.0, 1.0, 812.5, 1.0, 1.0, 600.0, 812.5, 600.0, 1.0]);
    assert_eq!(town.plan.warnings, ["used a straight line for 1 pair of places with no edge"]);
    assert_eq!(town.plan.places[0].at, [-300.0, -400.0]);
    assert_eq!(town.plan.projection, None);
    assert_eq!(town.plan.credit.as_deref(), Some("© OpenStreetMap contributors"));
}

#[test]
fn faults_are_named() {
    for (from, to, cause) in [
        ("812.5", "-3", "line 9: `weight` is `-3`"),
        ("290600", "nan", "line 10: `x` is `nan`"),
        ("290600", "1e300", "x runs from"),
        (r#"<data key="d1">5600000</data>"#, "", "line 11: the node has no `y`"),
        (r#"target="3""#, r#"target="4""#, "the node `4`, which is not there"),
        (r#"node id="3""#, r#"node id="2""#, "`2` is listed twice"),
        ("</graphml>", "", "cut off"),
    ] {
        assert_refused(zipped(&GRAPH.replace(from, to)), &TownOptions::default(), cause);
    }
    assert_refused(zipped(GRAPH), &with_zones(2), "`zones` has no meaning");
}

#[test]
fn a_damaged_archive_is_never_another_town() {
    let bytes = zipped(GRAPH);
    let town = read(zipped(GRAPH));
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x10;
        for bytes in [&damaged, &bytes[..at]] {
            assert!(read_town("town", bytes, &TownOptions::default()).ok().is_none_or(|read| read == town));
        }
    }
}

#[test]
fn a_size_past_the_limits_is_refused_before_unpacking() {
    for (size, cause) in [(100_u32 << 20, "100 times its own size"), (2 << 30, "limit of 1024 MiB")] {
        let mut bytes = zipped(GRAPH);
        let directory = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        assert_refused(bytes, &TownOptions::default(), cause);
    }
}
