use epiflux_data::town::{
    Distances, PLACE_TYPES, Place, Plan, Projection, Road, RoadClass, Streets, Town, TownOptions, generate_town,
    is_town, read_town,
};

use crate::{assert_refused, read, with_zones};

fn with_header(body: &[u8]) -> Vec<u8> {
    let length = (body.len() as u64).to_le_bytes();
    let checksum = crc32fast::hash(body).to_le_bytes();
    [&b"\x89epiflux town\r\n\x1a\x01\0\0\0"[..], &length, &checksum, body].concat()
}

/// A file of format 1, spelt out as the manual describes it. It must never be changed: every release opens it.
fn format_1() -> Vec<u8> {
    let whole = |value: usize| (value as u32).to_le_bytes().to_vec();
    let text = |text: &str| [whole(text.len()), text.into()].concat();
    let pair = |x: f64, y: f64| [x.to_le_bytes(), y.to_le_bytes()].concat();
    let list = |items: &[Vec<u8>]| [whole(items.len()), items.concat()].concat();
    let types = ["accommodation", "commercial", "workplace", "education", "healthcare_facility", "religious", "gym"];
    let parts = [
        list(&types.map(text)),
        list(&[
            [text("way/1"), text("Café"), whole(6), pair(1.5, -2.0)].concat(),
            [text("way/2"), text(""), whole(0), pair(90.0, 3.0)].concat(),
        ]),
        list(&[pair(0.0, 0.0), pair(100.0, 0.0)]),
        list(&[[whole(2), list(&[whole(1), whole(0)])].concat()]),
        list(&[pair(47.1, 9.5)]),
        list(&[text("© Someone")]),
        list(&[[text("format"), text("map")].concat()]),
        list(&[text("mind the gap")]),
        list(&[whole(1), whole(0)]),
        whole(2),
        [1.0, 93.5, 2.0].map(f32::to_le_bytes).concat(),
    ];
    with_header(&parts.concat())
}

#[test]
fn format_1_opens() {
    let place = |id: &str, name: &str, kind, at| Place { id: id.into(), name: name.into(), kind, at };
    let road = Road { points: vec![1, 0], class: RoadClass::Main };
    let plan = Plan {
        types: PLACE_TYPES.into_iter().chain(["gym"]).map(String::from).collect(),
        places: vec![place("way/1", "Café", 6, [1.5, -2.0]), place("way/2", "", 0, [90.0, 3.0])],
        streets: Streets { points: vec![[0.0, 0.0], [100.0, 0.0]], roads: vec![road] },
        projection: Some(Projection { lat: 47.1, lon: 9.5 }),
        credit: Some("© Someone".into()),
        details: vec![("format".into(), "map".into())],
        warnings: vec!["mind the gap".into()],
    };
    let town =
        Town { plan, distances: Distances { zone_of: vec![1, 0], zones: 2, metres: vec![1.0, 93.5, 93.5, 2.0] } };
    assert!(is_town(&format_1()));
    assert_eq!(read(format_1()), town);
    assert_eq!(town.to_bytes(), format_1());
}

/// Saved by epiflux 0.1.0 from an invented map. It must never be changed or saved again.
const RELEASED: &[u8] = include_bytes!("../fixtures/format-1.town");

#[test]
fn a_town_saved_by_the_first_release_opens() {
    let place = |id: &str, name: &str, kind, at| Place { id: id.into(), name: name.into(), kind, at };
    let details = [
        ("map", "6 nodes, 2 ways, 0 relations"),
        ("rules", "rules.csv, then built-in"),
        ("buildings", "1"),
        ("places from tags", "3"),
        ("homes inferred", "0"),
        ("distances", "by road"),
        ("zones", "none; distances are exact"),
    ];
    let streets = Streets {
        points: vec![
            [-230.24266449312245, -99.54625851154717],
            [208.31479168992422, -99.54639143840728],
            [208.31288063783813, 232.27693364120168],
        ],
        roads: vec![
            Road { points: vec![0, 1], class: RoadClass::Street },
            Road { points: vec![1, 2], class: RoadClass::Main },
        ],
    };
    let plan = Plan {
        types: PLACE_TYPES.into_iter().chain(["nightlife"]).map(String::from).collect(),
        places: vec![
            place("node/4", "", 0, [-120.60322671963182, -77.42523706882922]),
            place("node/5", "Café Zoë", 1, [98.67548799508057, -121.66840956624507]),
            place("node/6", "", 6, [230.2412564163863, 121.66928493440983]),
        ],
        streets,
        projection: Some(Projection { lat: 10.000900000000001, lon: 20.002100000000013 }),
        credit: Some("© OpenStreetMap contributors".into()),
        details: details.map(|(label, value)| (label.into(), value.into())).into(),
        warnings: Vec::new(),
    };
    let metres = vec![1.0, 263.5625, 594.1875, 263.5625, 1.0, 374.875, 594.1875, 374.875, 1.0];
    assert_eq!(read(RELEASED), Town { plan, distances: Distances { zone_of: vec![0, 1, 2], zones: 3, metres } });
}

#[test]
fn a_saved_town_is_equal_to_its_original() {
    let generated = |zones| generate_town(300, 1, &with_zones(zones)).unwrap();
    for town in [generated(300), generated(40), read("type,lat,lon\nzoo,1,2\ngym,1.01,2")] {
        assert!(read(town.to_bytes()) == town);
    }
}

#[test]
fn a_newer_format_and_options_are_refused() {
    assert_refused(format_1(), &with_zones(5), "`zones` has no meaning for a saved town");
    let mut bytes = format_1();
    bytes[16] = 2;
    assert_refused(bytes, &TownOptions::default(), "format 2 by a newer epiflux");
}

#[test]
fn every_cut_and_every_changed_byte_is_an_error() {
    let bytes = format_1();
    for at in 13..bytes.len() {
        assert_refused(&bytes[..at], &TownOptions::default(), "cut off");
        let mut damaged = bytes.clone();
        damaged[at] ^= 1;
        assert!(read_town("town", &damaged, &TownOptions::default()).is_err());
    }
}

#[test]
fn a_right_checksum_does_not_let_wrong_values_in() {
    let body = &format_1()[32..];
    for (at, value) in (0..body.len()).flat_map(|at| [0, 1, 2, 7, 0x7f, 0xff].map(|value| (at, value))) {
        let mut changed = body.to_vec();
        changed[at] = value;
        let Ok(Town { plan, distances }) = read_town("town", &with_header(&changed), &TownOptions::default()) else {
            continue;
        };
        assert!(plan.places.iter().all(|place| place.kind < 7 && place.at.iter().all(|metres| metres.abs() < 1e8)));
        assert!(plan.streets.roads[0].points.iter().all(|&point| point < 2));
        assert_eq!(distances.zone_of, [1, 0]);
        assert!(distances.metres.iter().all(|metres| metres.is_finite() && *metres >= 1.0));
    }
}
