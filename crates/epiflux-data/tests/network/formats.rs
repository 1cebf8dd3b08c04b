use epiflux_data::TraitValues;

use super::*;

const GRAPHML: &str = r#"<?xml version="1.0"?>
<!-- <node id="comment"/> -->
<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns">
  <g:key id="a" for="node" attr.name="Age"><g:desc>years</g:desc><g:default>30</g:default></g:key>
  <g:key id="r" attr.name="role"/>
  <g:key id="w" for="edge" attr.name="weight" attr.type="long"/>
  <g:key id="w2" for="edge" attr.name="weight" attr.type="double"/>
  <g:key id="y" for="node" yfiles.type="nodegraphics"/>
  <g:graph edgedefault="directed">
    <g:edge source="bo" target="ann" sourceport="p"><g:data key="w">2</g:data></g:edge>
    <g:node id="ann"><g:data key="a"> 41 </g:data><g:data key="r">R&amp;<![CDATA[D]]></g:data>
      <g:graph><g:data key="r">of the graph</g:data><g:node id="cy"/></g:graph>
    </g:node>
    <g:node id="bo"><g:port name="p"><g:data key="a">9</g:data></g:port><g:data key="y"><node id="x">x</node></g:data></g:node>
    <g:node id="Zo&#235;"/>
    <g:edge source="bo" target="cy"><g:data key="w2">0.5</g:data></g:edge>
  </g:graph>
</g:graphml>"#;

const GEXF: &str = r#"<gexf version="1.3"><graph>
  <attributes class="node">
    <attribute id="0" title="age" type="integer"><default>30</default></attribute><attribute id="1" title="role"/>
  </attributes>
  <attributes class="edge"><attribute id="0" title="minutes"/></attributes>
  <nodes>
    <node id="ann" label="ann"><nodes><node id="cy" label="cy"/></nodes>
      <attvalues><attvalue for="0" value="41"/><attvalue id="1" value="R&amp;D"/></attvalues></node>
    <node id="bo" label="bo"><viz:size value="3"/></node><node id="Zoë" label="Zoë"/>
  </nodes>
  <edges>
    <edge source="bo" target="ann" weight="2"><attvalues><attvalue for="0" value="15"/></attvalues></edge>
    <edge source="bo" target="cy" weight="0.5"><attvalues><attvalue for="0" value="5"/></attvalues></edge>
  </edges>
</graph></gexf>"#;

const GML: &str = r#"# graph [
Creator "a [program]"
graph[
  edge [ source 2 target 1 value 2 ]
  node [ id 1 label "ann" age 41 role "R&D" graphics [ x 1 Line [ point [ x 2 ] ] ] ]
  node [id 2 label "bo" age 30] # a comment
  node [ id 3 label "cy" age 3.0E+1 ]
  node [ label "Zo&euml;" age 30 id 4 ]
  edge [ source 2 target 3 value 0.5 ]
]"#;

const PAJEK: &str = r#"% A project
*Network friends
*Vertices 4
1 "ann" 0.1 0.2 0.5 box ic Red role "R&D"
2 bo
4 "Zoë" ellipse
3 cy 0.1 0.2
*Arcs :1 "likes"
2 1 2 c Blue
*EDGES
2: 2 3 0.5
*Vector age.vec
*Vertices 4
41
30
30
30
"#;

fn traits(network: &NetworkFile) -> String {
    let spell = |column: &epiflux_data::TraitColumn| match &column.values {
        TraitValues::Numbers(numbers) => format!("{} {numbers:?}", column.name),
        TraitValues::Words { words, of_row } => format!("{} {words:?} {of_row:?}", column.name),
    };
    network.traits.iter().map(spell).collect::<Vec<_>>().join("; ")
}

#[test]
fn every_format_gives_the_same_nodes_links_and_traits() {
    for text in [GRAPHML, GEXF, GML, PAJEK] {
        for text in [text.to_owned(), text.replace('\n', "\r"), text.replace('\n', "\r\n")] {
            assert_reads_quietly(&text, "ann-bo:2 bo-cy:0.5");
            let network = read(&text);
            assert_eq!(network.ids.iter().collect::<Vec<_>>(), ["Zoë", "ann", "bo", "cy"]);
            assert_eq!(traits(&network), r#"age [30.0, 41.0, 30.0, 30.0]; role ["", "R&D"] [0, 1, 0, 0]"#);
        }
    }
}

#[test]
fn xml_is_read_in_the_code_page_that_it_declares() {
    let network =
        read(b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xb3'/></graph></graphml>");
    assert_eq!((network.ids.get(0), network.reading.warnings.len()), ("ł", 0));
}

#[test]
fn any_attribute_may_be_the_weight_and_other_options_are_refused() {
    let weight = |name: &str| NetworkOptions { weight: name.parse().ok(), ..NetworkOptions::default() };
    assert_eq!(spell(&read_with(GEXF, &weight("Minutes"))), "ann-bo:15 bo-cy:5");
    assert!(refusal_with(GEXF, &weight("hours")).help.unwrap().contains("`minutes`"));
    assert!(refusal_with(GML, &ends("1", "2")).message.contains("no meaning"));
    let signed = GML.replace("value 2", "value -2");
    assert_reads_with_warning(&signed, "ann-bo bo-cy", "no weights were used, because on line 4");
    assert_eq!(refusal_with(signed, &weight("value")).line, Some(4));
}

#[test]
fn what_is_left_out_is_reported() {
    let links = "ann-bo:2 bo-cy:0.5";
    assert_reads_with_warning(
        &GRAPHML.replace("</g:graphml>", "<graph><node id='z'/></graph></g:graphml>"),
        links,
        "first",
    );
    assert_reads_with_warning(&GRAPHML.replace("<g:node id=\"cy\"/>", ""), links, "only links mention");
    assert_reads_with_warning(&GRAPHML.replace("<g:node id=\"Zo", "<hyperedge/><g:node id=\"Zo"), links, "hyperedges");
    assert_reads_with_warning(&GEXF.replace("<graph>", "<graph mode='dynamic'>"), links, "times");
    assert_reads_with_warning(&GML.replace("age 41", "age 41 age 42"), links, "several values");
    assert_reads_with_warning(&format!("{PAJEK}*Network b\n*Vertices 9\n*Edges\n8 9"), links, "first");
}

#[test]
fn labels_that_repeat_are_not_ids() {
    assert_eq!(spell(&read(GML.replace("\"cy\"", "\"bo\""))), "1-2:2 2-3:0.5");
}

#[test]
fn pajek_has_lists_matrices_and_two_modes() {
    assert_reads_quietly("*Vertices 4\n*Arcslist\n1 2 3\n4\n*Edgeslist\n3 1 2", "1-2 1-3 2-3");
    assert_reads_quietly("*Vertices 3\n*Matrix\n0 1 0\n1 0\n1\n0 0 0", "1-2 2-3");
    let two_mode = read("*Vertices 5 2\n*Matrix\n1 0 2\n0 3 0");
    assert_eq!((&*spell(&two_mode), &*traits(&two_mode)), ("1-3:1 1-5:2 2-4:3", "mode [1.0, 1.0, 2.0, 2.0, 2.0]"));
}

const MARKET: &str = "%%MatrixMarket matrix coordinate real symmetric\n% note\n4 4 2\n2 1 1.5D0\n3 2 2\n";

#[test]
fn matrix_market_has_coordinates_and_arrays() {
    assert_reads_quietly(MARKET, "1-2:1.5 2-3:2");
    assert_eq!(read(MARKET).ids.len(), 4);
    for (rest, links) in [
        ("coordinate pattern general\n2 3 2\n1 1\n2 3", "left-1-right-1 left-2-right-3"),
        ("array integer general\n2 3\n0\n5\n0\n0\n7\n0", "left-1-right-3:7 left-2-right-1:5"),
        ("array real symmetric\n3 3\n0\n0\n4\n0\n5\n0", "1-3:4 2-3:5"),
        ("ARRAY real skew-symmetric\n3 3\n0\n4\n5", "1-3:4 2-3:5"),
    ] {
        assert_reads_quietly(&format!("%%MatrixMarket matrix {rest}"), links);
    }
}

#[test]
fn faults_name_their_line() {
    for (text, from, to, line, cause) in [
        (GRAPHML, "id=\"cy\"", "id=\"ann\"", 12, "listed twice"),
        (GRAPHML, " target=\"cy\"", "", 16, "no `target`"),
        (GEXF, "</edges>", "", 15, "malformed"),
        (GML, " id 4", "", 8, "no `id`"),
        (GML, "age 30]", "age 30]]", 6, "closes the graph"),
        (PAJEK, "2: 2 3", "2 5", 11, "from 1 to 4"),
        (PAJEK, "*EDGES\n2: 2 3 0.5", "*Matrix\n0 1", 10, "4 rows of 4"),
        (PAJEK, "Vertices 4", "Vertices 199000000", 3, "limit"),
        (MARKET, "4 4 2", "4 4 3", 5, "cut off"),
        (MARKET, "4 4 2", "4 4 1", 5, "one more"),
        (MARKET, "4 4 2", "4000000000 4000000000 2", 3, "limit"),
        (MARKET, "3 2 2", "3 0 2", 5, "from 1 to 4"),
        (MARKET, "real", "complex", 1, "not a network"),
    ] {
        let error = refusal(text.replacen(from, to, 1));
        assert!(error.message.contains(cause) && error.line == Some(line), "{to}: {error}");
    }
}

#[test]
fn a_file_with_closing_marks_is_refused_wherever_it_is_cut_off() {
    for text in [GRAPHML, GEXF, GML] {
        (text.len() / 3..text.len()).for_each(|length| _ = refusal(&text.as_bytes()[..length]));
    }
}

#[test]
fn damage_gives_an_error_or_a_well_formed_network() {
    const LIKELY: &[u8] = b"<>/\"'&;[]*%#:, \n-.019e";
    let matrices =
        [",a,b,c\na,0,1,2\nb,1,0,\nc,2,0,0\n", "0 1 1\n1 0 0\n1 0 0\n", "*Vertices 3 1\n*Matrix\n1 2", "3 2\n1 2\n2 3"];
    let mut random = random_numbers();
    let mut read_count = 0;
    for text in [GRAPHML, GEXF, GML, PAJEK, MARKET].into_iter().chain(matrices) {
        for _ in 0..2000 {
            let mut bytes = text.as_bytes().to_vec();
            for _ in 0..=random(3) {
                let at = random(bytes.len());
                match random(8) {
                    0 => bytes.truncate(at + 1),
                    1 => bytes[at] = random(256) as u8,
                    2 | 3 => bytes.insert(at, LIKELY[random(LIKELY.len())]),
                    _ => bytes[at] = LIKELY[random(LIKELY.len())],
                }
            }
            let options = NetworkOptions {
                header: [None, None, None, Some(true), Some(false)][random(5)],
                ..NetworkOptions::default()
            };
            let result = std::panic::catch_unwind(|| read_network("damaged", &bytes, &options));
            let Ok(network) = result.unwrap_or_else(|_| panic!("{:?}", String::from_utf8_lossy(&bytes))) else {
                continue;
            };
            assert!(network.links.iter().all(|&[low, high]| low < high && (high as usize) < network.ids.len()));
            assert!(network.weights.is_none_or(|weights| weights.len() == network.links.len()));
            read_count += 1;
        }
    }
    assert!(read_count > 1000, "{read_count}");
}

#[test]
fn gexf_weights_are_one_by_default_and_may_have_an_old_name_or_be_an_attribute() {
    assert_reads_quietly(&GEXF.replace(" weight=\"2\"", ""), "ann-bo:1 bo-cy:0.5");
    assert_reads_quietly(&GEXF.replace("weight=", "cardinal="), "ann-bo:2 bo-cy:0.5");
    let uniform = GEXF.replace("weight=\"2\"", "weight=\"1.0\"").replace("weight=\"0.5\"", "weight=\"1\"");
    assert_reads_with_warning(&uniform, "ann-bo bo-cy", "numbers such as `minutes`");
    for title in ["weight", "Weight"] {
        assert_reads_quietly(&uniform.replace("minutes", title), "ann-bo:15 bo-cy:5");
    }
}

#[test]
fn a_second_xml_document_is_reported() {
    for text in [GRAPHML, GEXF] {
        assert_reads_with_warning(&text.repeat(2), "ann-bo:2 bo-cy:0.5", "only the first");
    }
}

#[test]
fn pajek_has_entities_default_weights_and_a_mark_for_missing_values() {
    assert_reads_quietly("*Vertices 3\n1 \"&#34;a&#34;\"\n2 Zo&#235;\n3 b\n*Edges\n1 2\n2 3 4", "\"a\"-Zoë:1 Zoë-b:4");
    assert_reads_with_warning("*Vertices 3\n*Edges\n1 2 inf\n2 3 4", "1-2 2-3", "no weights were used");
    let gaps = read(PAJEK.replace("41\n30", "9999998\n999999998.000"));
    assert!(traits(&gaps).starts_with("age [30.0, NaN, NaN, 30.0]"), "{}", traits(&gaps));
}
