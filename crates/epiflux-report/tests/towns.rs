//! Maps of towns, read back from their SVG and their pixels.

use epiflux_data::town::{PLACE_TYPES, Place, Plan, Point, Road, RoadClass, Streets};
use epiflux_report::{FramePlan, Role, State, TownAnimation, TownFrame, TownMap};
use resvg::tiny_skia::Pixmap;
use resvg::usvg::roxmltree::Document;

const SUSCEPTIBLE: [u8; 3] = [0x56, 0xb4, 0xe9];
const INFECTIOUS: [u8; 3] = [0xd5, 0x5e, 0x00];

fn states() -> [State; 2] {
    [State::new("S", Role::Susceptible), State::new("I", Role::Infectious)]
}

/// Each place is named by its index.
fn plan(places: impl IntoIterator<Item = (u16, Point)>) -> Plan {
    let place = |(id, (kind, at)): (usize, _)| Place { id: id.to_string(), name: id.to_string(), kind, at };
    Plan {
        types: PLACE_TYPES.map(String::from).into(),
        places: places.into_iter().enumerate().map(place).collect(),
        streets: Streets::default(),
        projection: None,
        credit: Some("© The makers".into()),
        details: Vec::new(),
        warnings: Vec::new(),
    }
}

/// Rows of `side` places, 30 m apart, of which every tenth is a shop.
fn blocks(side: u32) -> Plan {
    plan((0..side * side).map(|n| (u16::from(n % 10 == 9), [n % side, n / side].map(|row| f64::from(row) * 30.0))))
}

fn svg_of(plan: &Plan) -> String {
    TownMap::new("Town", plan).unwrap().places().svg().to_owned()
}

fn contents(svg: &str, tag: &str) -> String {
    let document = Document::parse(svg).unwrap();
    let nodes = document.descendants().filter(|node| node.has_tag_name(tag));
    nodes.filter_map(|node| node.text()).collect::<Vec<_>>().join("|")
}

/// The corners of the place with this name, or of the path with this id.
fn corners(svg: &str, name: &str) -> Vec<Point> {
    let document = Document::parse(svg).unwrap();
    let path = document.descendants().find(|node| {
        node.attribute("id") == Some(name)
            || node.children().any(|title| title.text() == Some(name) && node.has_attribute("d"))
    });
    let numbers =
        path.unwrap().attribute("d").unwrap().split(['M', 'L', ' ', 'z']).filter_map(|part| part.parse().ok());
    numbers.collect::<Vec<f64>>().chunks(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// The number of pixels of this colour in the left half, and in the right.
fn halves(rgba: &[u8], width: usize, colour: [u8; 3]) -> [f64; 2] {
    let mut halves = [0.0; 2];
    for (index, _) in rgba.chunks(4).enumerate().filter(|(_, pixel)| pixel[..3] == colour) {
        halves[index % width * 2 / width] += 1.0;
    }
    halves
}

#[test]
fn north_is_up_and_the_scale_bar_is_true() {
    let svg = svg_of(&plan([(1, [0.0, 0.0]), (1, [3000.0, 1000.0]), (0, [50.0, 50.0])]));
    assert_eq!(contents(&svg, "text"), "Town|500 m|© The makers|accommodation:|commercial:|1|2");
    let bar = corners(&svg, "scale");
    let from = corners(&svg, "0")[0];
    let to = corners(&svg, "1")[0];
    let metres_per_pixel = 500.0 / (bar[2][0] - bar[1][0]);
    assert!(((to[0] - from[0]) * metres_per_pixel - 3000.0).abs() < 5.0);
    assert!(((from[1] - to[1]) * metres_per_pixel - 1000.0).abs() < 5.0);
}

#[test]
fn stray_streets_and_places_do_not_widen_the_frame() {
    let mut town = blocks(5);
    let before = corners(&svg_of(&town), "9");
    town.streets.points = vec![[60.0, 60.0], [90_000.0, 60.0]];
    town.streets.roads.push(Road { points: vec![0, 1], class: RoadClass::Main });
    town.places.push(Place { at: [40_000.0, 0.0], ..town.places[0].clone() });
    let svg = svg_of(&town);
    assert_eq!(corners(&svg, "9"), before);
    assert!(svg.contains(r#"d="M400 400l400 0""#), "the road ends at the frame");
    assert!(contents(&svg, "text").ends_with("1 far-off place lies outside the frame."));
}

#[test]
fn names_stay_text() {
    let words = "<script>&\"'</title>";
    let mut town = plan([(1, [0.0, 0.0])]);
    town.places[0].name = format!("{words}\0");
    town.types[1] = words.into();
    town.credit = Some(words.into());
    let drawing = TownMap::new(words, &town).unwrap().places();
    assert_eq!(contents(drawing.svg(), "title"), format!("{words}|{words}"));
    assert_eq!(contents(drawing.svg(), "text").matches(words).count(), 3);
    assert!(drawing.png().unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn each_agent_is_a_dot_beside_its_home() {
    let town = plan([(0, [0.0, 0.0]), (0, [400.0, 0.0])]);
    let frame = TownFrame { step: 7, homes: &[[0; 30], [1; 30]].concat(), states: &[&[0; 40][..], &[1; 20]].concat() };
    let drawing = TownMap::new("", &town).unwrap().snapshot(&states(), &frame).unwrap();
    assert!(contents(drawing.svg(), "text").ends_with("S:|I:|One dot is one agent, beside its home.|7|40|20"));
    assert_eq!(drawing.svg().matches("h0").count(), 60);
    let pixmap = Pixmap::decode_png(&drawing.png().unwrap()).unwrap();
    let [susceptible, infectious] =
        [SUSCEPTIBLE, INFECTIOUS].map(|colour| halves(pixmap.data(), pixmap.width() as usize, colour));
    // The left half also has the legend's samples.
    let sample = 28.0 * 28.0;
    let dot = infectious[1] / 20.0;
    assert_eq!((infectious[0], susceptible), (sample, [30.0 * dot + sample, 10.0 * dot]));
    assert!(dot > 100.0);
}

#[test]
fn a_city_stays_small_and_its_sample_is_fair() {
    let town = blocks(317);
    let map = TownMap::new("", &town).unwrap();
    assert!(map.places().svg().len() < 2_000_000);
    let homes: Vec<u32> = (0..300_000).map(|agent| agent % 10_000 * 10).collect();
    let cases: Vec<u8> = (0..300_000).map(|agent| u8::from(agent < 75_000)).collect();
    let drawing = map.snapshot(&states(), &TownFrame { step: 0, homes: &homes, states: &cases }).unwrap();
    let dots = |colour: &str| {
        drawing.svg().lines().filter(|line| line.contains(colour)).flat_map(|line| line.matches("h0")).count() as f64
    };
    let infectious = dots("#d55e00");
    let all = dots("");
    assert!((infectious / all - 0.25).abs() < 4.0 * (0.25 * 0.75 / all).sqrt(), "{infectious} of {all}");
    assert!(drawing.svg().len() < 2_000_000);
    let text = contents(drawing.svg(), "text").replace('|', " ");
    assert!(text.contains("of the 300,000. Too many to mark: commercial."), "{text}");
}

#[test]
fn an_animation_follows_changes_and_births() {
    let town = plan([(0, [0.0, 0.0]), (0, [400.0, 0.0])]);
    let mut animation = TownAnimation::new(Vec::new(), &TownMap::new("", &town).unwrap(), &states(), &[0, 1]).unwrap();
    for (step, homes, states) in [(0, &[0, 1][..], &[0, 0][..]), (1, &[0, 1], &[0, 1]), (2, &[0, 1, 1], &[0, 1, 0])] {
        animation.add(&TownFrame { step, homes, states }).unwrap();
    }
    let bytes = animation.finish().unwrap();
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(&bytes[..]).unwrap();
    let width = usize::from(decoder.width());
    let mut screen = vec![0; 4 * width * usize::from(decoder.height())];
    let mut right_home = Vec::new();
    while let Some(frame) = decoder.read_next_frame().unwrap() {
        assert_eq!(frame.dispose, gif::DisposalMethod::Keep);
        let opaque = screen.chunks_mut(4).zip(frame.buffer.chunks(4)).filter(|(_, new)| new[3] > 0);
        opaque.for_each(|(old, new)| old.copy_from_slice(new));
        right_home.push([SUSCEPTIBLE, INFECTIOUS].map(|colour| halves(&screen, width, colour)[1]));
    }
    let dot = right_home[0][0];
    assert!(dot > 20.0);
    assert_eq!(right_home, [[dot, 0.0], [0.0, dot], [dot, dot]]);
    assert_eq!(FramePlan::for_town(1000, 1).unwrap().frames(), 335);
}

#[test]
fn data_that_does_not_fit_is_refused() {
    assert!(TownMap::new("", &plan([])).is_err() && TownMap::new("", &plan([(6, [0.0; 2])])).is_err());
    let town = blocks(2);
    let map = TownMap::new("", &town).unwrap();
    for (homes, cases, cause) in [(&[4][..], &[0][..], "home 4"), (&[0], &[2], "state 2"), (&[0, 0], &[0], "2 agents")]
    {
        let error = map.snapshot(&states(), &TownFrame { step: 3, homes, states: cases }).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
