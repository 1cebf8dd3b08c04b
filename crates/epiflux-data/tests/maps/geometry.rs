use epiflux_data::town::RoadClass;

use crate::sketch::{Sketch, document};
use crate::{assert_apart, assert_says, detail, place, read, refusal, spell};

#[test]
fn distances_are_right_in_honolulu_and_across_longitude_180() {
    // A hundredth of a degree along the parallel, on WGS 84.
    for (lat, west, east, metres) in [(21.3, -157.86, -157.85, 1037.6), (-16.8, 179.995, -179.995, 1066.0)] {
        let house = |id, lon| format!("<node id='{id}' lat='{lat}' lon='{lon}'><tag k='building' v='house'/></node>");
        let plan = read(document(&(house(1, west) + &house(2, east))));
        assert_apart(plan.places[0].at, plan.places[1].at, metres);
        assert_apart(plan.places[0].at, [-metres / 2.0, 0.0], 0.0);
    }
}

#[test]
fn strays_move_neither_the_origin_nor_the_extent() {
    let mut map = Sketch::village();
    let clean = read(Sketch::village().xml());
    map.point([50.0, 500.0], "natural=tree");
    map.point([400_000.0, 0.0], "amenity=embassy");
    let far_node = map.point([0.0, -90_000.0], "");
    map.ways[0].1.push(far_node);
    let antipode = "<node id='9' lat='-47' lon='-170.5'><tag k='shop' v='surf'/></node>";
    let plan = read(document(&(map.elements().concat() + antipode)));
    assert_eq!(detail(&plan, "far-off strays dropped"), "2");
    assert_eq!((plan.projection, plan.places, plan.streets), (clean.projection, clean.places, clean.streets));
}

#[test]
fn a_second_village_is_not_a_stray_and_a_map_too_wide_asks_for_a_crop() {
    let mut map = Sketch::village();
    map.square([80_000.0, 0.0], 10.0, "building=house");
    assert_eq!(read(map.xml()).places.len(), 5);
    map.square([700_000.0, 0.0], 10.0, "building=house");
    assert_says(&refusal(map.xml()), "too wide");
    assert_says(&refusal(map.xml()), "map('FILE', lat = 47.000");
}

#[test]
fn a_way_with_an_absent_node_is_split_or_skipped_and_counted() {
    let mut map = Sketch::new();
    map.square([0.0, 20.0], 10.0, "building=house");
    let [a, b, c, d] = map.corners([0.0, 0.0], 100.0);
    map.way(&[a, b, 77, c, d, 78, a], "highway=primary");
    map.way(&[a, b, 79, d, a], "building=house");
    map.way(&[a, b, c], "building=house");
    let plan = read(map.xml());
    assert_eq!(spell(&plan), ["way/1 accommodation"]);
    assert_eq!(plan.streets.roads.iter().map(|road| &road.points[..]).collect::<Vec<_>>(), [[0, 1], [2, 3]]);
    assert_eq!((detail(&plan, "ways with absent nodes"), detail(&plan, "outlines not closed")), ("2", "1"));
}

#[test]
fn streets_are_the_ways_that_people_can_use_and_share_their_junctions() {
    let mut map = Sketch::new();
    map.square([0.0, 20.0], 10.0, "building=house");
    let [a, b, c, d] = map.corners([0.0, 0.0], 100.0);
    map.way(&[a, a, b], "highway=trunk_link");
    map.way(&[b, c], "highway=residential access=private");
    map.way(&[c, a], "highway=footway access=no foot=yes");
    for tags in ["highway=proposed", "highway=service access=no", "railway=rail"] {
        map.way(&[c, d], tags);
    }
    let streets = read(map.xml()).streets;
    let roads: Vec<_> = streets.roads.iter().map(|road| (road.class, road.points.clone())).collect();
    assert_eq!(roads, [(RoadClass::Main, vec![0, 1]), (RoadClass::Street, vec![1, 2]), (RoadClass::Path, vec![2, 0])]);
    assert_eq!(streets.points.len(), 3);
}

#[test]
fn a_multipolygon_is_joined_from_its_pieces_and_loses_its_courtyard() {
    let mut map = Sketch::new();
    map.point([0.0, 0.0], "shop=kiosk");
    let [a, b, c, d] = map.corners([0.0, 0.0], 40.0);
    let first = map.way(&[a, b, c], "");
    let second = map.way(&[a, d, c], "");
    let courtyard = map.square([6.0, 0.0], 20.0, "");
    map.multipolygon(&[(courtyard, "inner"), (first, "outer"), (second, "")], "type=multipolygon building=retail");
    map.multipolygon(&[(first, "outer"), (99, "outer")], "type=multipolygon building=house");
    let plan = read(map.xml());
    assert_eq!(spell(&plan), ["node/1 commercial", "relation/1 commercial"]);
    let [x, y] = place(&plan, "node/1").at;
    assert_apart(place(&plan, "relation/1").at, [x - 2.0, y], 0.0);
    assert_eq!(detail(&plan, "incomplete multipolygons"), "1");
}

#[test]
fn a_multipolygon_and_its_tagged_outer_way_are_one_building() {
    let mut map = Sketch::new();
    let outer = map.square([0.0, 0.0], 20.0, "building=apartments");
    map.multipolygon(&[(outer, "outer")], "type=multipolygon building=apartments");
    assert_eq!(spell(&read(map.xml())), ["relation/1 accommodation"]);
}
