//! Inspecting, saving and drawing towns, and the outputs of a run in one.

use serde_json::{Value, json};

use crate::folder::{Folder, assert_has};

const MAP: &str = r#"<osm version="0.6">
  <node id="1" lat="47" lon="9.5"/><node id="2" lat="47" lon="9.51"/>
  <node id="3" lat="47.0002" lon="9.501"><tag k="building" v="house"/></node>
  <node id="4" lat="47.0002" lon="9.502"><tag k="building" v="house"/></node>
  <node id="5" lat="47.0003" lon="9.503"><tag k="shop" v="bakery"/><tag k="name" v="&lt;b&gt; &amp; &quot;Söhne&quot;"/></node>
  <node id="6" lat="47.0002" lon="9.509"><tag k="amenity" v="school"/></node>
  <way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way>
  <way id="2"><nd ref="2"/><nd ref="99"/><tag k="highway" v="primary"/></way>
</osm>"#;
const NAME: &str = "<b> & \"Söhne\"";
const CREDIT: &str = "© OpenStreetMap contributors";
const RUN: &str = "run town-seir --set num_agents=60 --steps 8";

fn with_map() -> Folder {
    let folder = Folder::new();
    folder.write("map.osm", MAP);
    folder
}

fn inspected(folder: &Folder, town: &str) -> Value {
    serde_json::from_str(&folder.ok(&format!("inspect {town} --json")).out).unwrap()
}

#[test]
fn inspect_counts_places_by_type_and_says_what_was_dropped() {
    let folder = with_map();
    let town = inspected(&folder, "map.osm");
    let places = json!({
        "accommodation": 2, "commercial": 1, "workplace": 0, "education": 1, "healthcare_facility": 0, "religious": 0
    });
    assert_eq!((&town["kind"], &town["places"]), (&json!("town"), &places));
    assert_eq!(town["details"]["ways with absent nodes"], 1);
    assert_has(&folder.ok("inspect map.osm").out, &["a town of 4 places and 1 road", "homes inferred", CREDIT]);
    assert_eq!(inspected(&folder, "map('map.osm',lat=47,lon=9.502,radius=200)")["places"]["education"], 0);
    let generated = inspected(&folder, "generated(places=40)");
    assert_eq!(generated["places"].as_object().unwrap().values().filter_map(Value::as_u64).sum::<u64>(), 40);
}

#[test]
fn a_map_with_no_places_names_the_command_that_prints_the_rules() {
    let folder = Folder::new();
    let garage = r#"<node id="1" lat="47" lon="9.5"><tag k="building" v="garage"/></node>"#;
    folder.write("map.osm", format!(r#"<osm version="0.6">{garage}</osm>"#));
    folder.refuses("inspect map.osm", &["epiflux town --rules"]);
}

#[test]
fn a_table_with_coordinates_is_a_town_unless_both_ends_are_named() {
    let folder = Folder::new();
    folder.write("log.csv", "a,b,type,x,y\n1,2,home,0,0\n2,3,shop,50,0\n");
    assert_eq!(inspected(&folder, "log.csv")["kind"], "town");
    assert_eq!(inspected(&folder, "log.csv --from a --to b")["kind"], "network");
}

#[test]
fn the_printed_rules_are_those_in_force_and_can_be_edited() {
    let folder = with_map();
    let rules = folder.ok("town --rules").out;
    let own = "map('map.osm',rules='rules.csv',replace_rules=true)";
    folder.write("rules.csv", &rules);
    assert_eq!(inspected(&folder, own)["places"], inspected(&folder, "map.osm")["places"]);
    folder.write("rules.csv", rules.replace("amenity,school,education", "amenity,school,academy"));
    assert_eq!(inspected(&folder, own)["places"]["academy"], 1);
}

#[test]
fn a_saved_town_gives_the_same_results_and_pictures_on_any_threads() {
    let folder = with_map();
    assert_eq!(folder.ok("town map.osm --out my.town --map m.svg").err, "Wrote my.town, m.svg\n");
    assert_has(&folder.text("m.svg"), &["&lt;b&gt; &amp; \"Söhne\"", CREDIT, "education:"]);
    folder.ok("town my.town --map m.PNG");
    assert!(folder.bytes("m.PNG").starts_with(b"\x89PNG"));
    let results = |town: &str, threads: u32| {
        let outputs = "--events e.csv --snapshot s.svg --snapshot-step 5 --animation a.gif";
        assert_has(&folder.ok(&format!("{RUN} --set town={town} --threads {threads} {outputs}")).out, &[CREDIT]);
        ["e.csv", "s.svg", "a.gif"].map(|name| folder.bytes(name))
    };
    assert!(results("map.osm", 1) == results("my.town", 3));
    assert!(folder.bytes("a.gif").starts_with(b"GIF89a"));
    assert_has(&folder.text("s.svg"), &[CREDIT, ">5</text>"]);
    assert_eq!(folder.text("s.svg").matches("h0").count(), 60);
}

#[test]
fn places_have_their_positions_and_the_infections_of_the_event_log() {
    let folder = with_map();
    folder.ok(&format!("{RUN} --set town=map.osm --seed 4 --places-out p.geojson --events e.csv"));
    let collection = folder.json("p.geojson");
    let events = folder.rows("e.csv");
    assert_eq!([&collection["type"], &collection["attribution"]], ["FeatureCollection", CREDIT]);
    assert_eq!(collection["epiflux"]["seed"], 4);
    let features = collection["features"].as_array().unwrap();
    for place in features.iter().map(|feature| &feature["properties"]) {
        let here = events.iter().filter(|event| event["to"] == "E" && place["place"] == event["place"]);
        assert_eq!(place["infections"], here.count());
    }
    assert_eq!(features.iter().filter_map(|feature| feature["properties"]["residents"].as_u64()).sum::<u64>(), 60);
    let shop = features.iter().find(|feature| feature["id"] == "node/5").unwrap();
    assert_eq!(shop["geometry"], json!({ "type": "Point", "coordinates": [9.503, 47.0003] }));
    assert_eq!([&shop["properties"]["name"], &shop["properties"]["place_type"]], [NAME, "commercial"]);
    assert!(shop["properties"]["infections"].as_u64() > Some(0));

    assert!(!folder.ok(&format!("{RUN} --places-out p.geojson")).out.contains("©"));
    assert_eq!(folder.json("p.geojson")["features"][99].get("geometry"), Some(&Value::Null));
}

#[test]
fn positions_show_everyone_at_every_outing_and_where_each_infection_was() {
    let folder = Folder::new();
    folder.ok("run town-seir --set num_agents=300 --steps 8 --positions p.csv --events e.csv");
    assert_eq!(folder.header("p.csv"), "replicate,step,outing,agent,place,place_type,state,in_group");
    let positions = folder.rows("p.csv");
    let mut infections = folder.rows("e.csv");
    assert_eq!(positions.len(), 300 * 2 * 8);
    infections.retain(|event| event["to"] == "E");
    assert!(!infections.is_empty());
    for event in infections {
        let seen = positions.iter().find(|row| row["agent"] == event["agent"] && row["state"] == "E").unwrap();
        assert_eq!([&seen["step"], &seen["place"]], [&event["step"], &event["place"]]);
    }
}

#[test]
fn what_has_no_meaning_is_refused() {
    let folder = with_map();
    folder.write("cut.osm", &MAP[..200]);
    folder.ok("town map.osm --out my.town");
    for (arguments, words) in [
        ("run sir --places-out p.geojson", &["--places-out needs a town"][..]),
        ("run lattice-sirs --places-out p.geojson", &["--places-out needs a town"]),
        ("run town-seir --places-out p.csv", &["GeoJSON", "p.geojson"]),
        ("run town-seir --positions p.geojson", &["CSV"]),
        ("run town-seir --snapshot s.jpg", &["s.jpg", "PNG"]),
        ("run town-seir --network-out n.csv", &["needs links"]),
        ("run map.osm", &["run town-seir --set town=map.osm"]),
        ("run my.town", &["run town-seir --set town=my.town"]),
        ("inspect map.osm --weight 3", &["--weight is for networks"]),
        ("inspect generated(places=20) --from 1 --to 2", &["--from is for networks"]),
        ("inspect cut.osm", &["cut.osm"]),
        ("town map.osm", &["--out", "--map"]),
        ("town --map m.png", &["TOWN"]),
        ("town map.osm --rules", &["--rules"]),
        ("town map.osm --map m.gif", &["m.gif", "SVG or PNG"]),
        ("town map.osm --out m.png", &["saved town", "m.town"]),
        ("town my.town --out my.town", &["an input"]),
        ("town cut.osm --out my.town", &["cut.osm"]),
        ("town absent.osm --out my.town", &["there is no file absent.osm"]),
    ] {
        folder.refuses(arguments, words);
    }
}

#[test]
fn an_error_shows_the_town_as_it_was_typed() {
    let folder = Folder::new();
    for command in ["town --out t.town", "inspect"] {
        let said = folder.exits(2, &format!("{command} generated(places=many)")).err;
        assert_has(&said, &["\n   | generated(places=many)\n   |                  ^^^^"]);
        let said = folder.exits(2, &format!("{command} map('absent.osm')")).err;
        assert!(said.starts_with("error: there is no file absent.osm\n  help:"), "{said}");
    }
}
