use epiflux_data::town::is_town;

use crate::{read, types};

/// A road that goes 0.01 degrees east along the equator and then as far north, with a place at each end.
const MAP: &str = r#"<osm version="0.6">
  <node id="1" lat="0" lon="0"/>
  <node id="2" lat="0" lon="0.01"/>
  <node id="3" lat="0.01" lon="0.01"/>
  <node id="4" lat="0" lon="0"><tag k="amenity" v="school"/></node>
  <node id="5" lat="0.01" lon="0.01"><tag k="shop" v="bakery"/></node>
  <way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way>
</osm>"#;

#[test]
fn a_map_is_measured_by_road_and_can_be_saved() {
    assert!(is_town(MAP.as_bytes()));
    let town = read(MAP);
    assert_eq!(types(&town), ["education", "commercial"]);
    assert!((town.distances.metres[1] - (1113.2 + 1105.7)).abs() < 0.3, "{:?}", town.distances.metres);
    assert_eq!(read(town.to_bytes()), town);
}

/// A school and a shop lie 11 m from a road, and 100 m from a lane that meets it 1,113 m to the west.
fn beside(road: &str, lane: &str) -> f32 {
    let map = format!(
        r#"<osm version="0.6">
          <node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.02"/>
          <node id="3" lat="0.001" lon="0"/><node id="4" lat="0.001" lon="0.02"/>
          <node id="5" lat="0.0001" lon="0.01"><tag k="amenity" v="school"/></node>
          <node id="6" lat="0.0001" lon="0.015"><tag k="shop" v="bakery"/></node>
          <way id="1"><nd ref="1"/><nd ref="2"/>{road}</way>
          <way id="2"><nd ref="1"/><nd ref="3"/><nd ref="4"/>{lane}</way>
        </osm>"#
    );
    let town = read(map);
    assert_eq!(read(town.to_bytes()), town);
    town.distances.metres[1]
}

#[test]
fn a_place_joins_a_motorway_only_if_no_other_road_is_near() {
    let highway = |kind: &str| format!(r#"<tag k="highway" v="{kind}"/>"#);
    let by_road = 556.6 + 2.0 * 11.06;
    let by_lane = 556.6 + 2.0 * 99.52;
    for (road, lane, metres) in [
        (highway("trunk"), highway("service"), by_road),
        (highway("motorway"), highway("service"), by_lane),
        (highway("motorway_link"), highway("residential"), by_lane),
        (highway("trunk") + r#"<tag k="motorroad" v="yes"/>"#, highway("service"), by_lane),
        (highway("secondary") + r#"<tag k="tunnel" v="yes"/>"#, highway("service"), by_lane),
        (highway("motorway"), String::new(), by_road),
    ] {
        assert!((beside(&road, &lane) - metres).abs() < 0.3, "{road} {lane}: {}", beside(&road, &lane));
    }
}
