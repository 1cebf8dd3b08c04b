//! Small maps, drawn in metres. Each kind of element is numbered from 1, and the corners of ways from 1001.

use epiflux_data::town::{Point, Projection};

/// Written as `key=value key=value`.
pub type Tags = &'static str;

/// A way and its role.
type Member = (i64, &'static str);

pub fn pairs(tags: Tags) -> impl Iterator<Item = (&'static str, &'static str)> {
    tags.split_whitespace().map(|tag| tag.split_once('=').unwrap())
}

pub struct Node {
    pub id: i64,
    /// In millionths of a degree.
    pub lat: i64,
    pub lon: i64,
    pub tags: Tags,
}

pub struct Sketch {
    origin: Projection,
    pub nodes: Vec<Node>,
    pub ways: Vec<(i64, Vec<i64>, Tags)>,
    pub relations: Vec<(i64, Vec<Member>, Tags)>,
}

impl Sketch {
    pub fn at(lat: f64, lon: f64) -> Self {
        Self { origin: Projection { lat, lon }, nodes: Vec::new(), ways: Vec::new(), relations: Vec::new() }
    }

    pub fn new() -> Self {
        Self::at(47.0, 9.5)
    }

    /// A little of everything.
    pub fn village() -> Self {
        let mut map = Self::new();
        map.line(&[[-50.0, -20.0], [100.0, -20.0], [250.0, -25.0]], "highway=residential");
        map.square([0.0, 0.0], 10.0, "building=house name=Élan");
        map.square([40.0, 0.0], 12.0, "building=yes");
        map.point([80.0, 0.0], "shop=bakery");
        let outer = map.square([150.0, 20.0], 40.0, "");
        let inner = map.square([160.0, 20.0], 10.0, "");
        map.multipolygon(&[(outer, "outer"), (inner, "inner")], "type=multipolygon building=school");
        map
    }

    pub fn point(&mut self, at: Point, tags: Tags) -> i64 {
        let earlier = self.nodes.iter().filter(|node| node.tags.is_empty() == tags.is_empty()).count();
        let id = earlier as i64 + if tags.is_empty() { 1001 } else { 1 };
        let (lat, lon) = self.origin.to_degrees(at);
        self.nodes.push(Node { id, lat: (lat * 1e6).round() as i64, lon: (lon * 1e6).round() as i64, tags });
        id
    }

    pub fn way(&mut self, nodes: &[i64], tags: Tags) -> i64 {
        let id = self.ways.len() as i64 + 1;
        self.ways.push((id, nodes.to_vec(), tags));
        id
    }

    pub fn line(&mut self, points: &[Point], tags: Tags) -> i64 {
        let nodes: Vec<i64> = points.iter().map(|&at| self.point(at, "")).collect();
        self.way(&nodes, tags)
    }

    pub fn corners(&mut self, [x, y]: Point, side: f64) -> [i64; 4] {
        [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]]
            .map(|[dx, dy]| self.point([x + dx * side, y + dy * side], ""))
    }

    pub fn square(&mut self, centre: Point, side: f64, tags: Tags) -> i64 {
        let [a, b, c, d] = self.corners(centre, side);
        self.way(&[a, b, c, d, a], tags)
    }

    pub fn multipolygon(&mut self, members: &[Member], tags: Tags) {
        self.relations.push((self.relations.len() as i64 + 1, members.to_vec(), tags));
    }

    /// One line of XML for each element.
    pub fn elements(&self) -> Vec<String> {
        let tags =
            |tags| pairs(tags).map(|(key, value)| format!(r#"<tag k="{key}" v="{value}"/>"#)).collect::<String>();
        let nodes = self.nodes.iter().map(|node| {
            let lat = node.lat as f64 / 1e6;
            let lon = node.lon as f64 / 1e6;
            format!(r#"<node id="{}" lat="{lat}" lon="{lon}">{}</node>"#, node.id, tags(node.tags))
        });
        let ways = self.ways.iter().map(|(id, nodes, way_tags)| {
            let nodes: String = nodes.iter().map(|node| format!(r#"<nd ref="{node}"/>"#)).collect();
            format!(r#"<way id="{id}">{nodes}{}</way>"#, tags(way_tags))
        });
        let relations = self.relations.iter().map(|(id, members, relation_tags)| {
            let member = |(way, role): &(i64, &str)| format!(r#"<member type="way" ref="{way}" role="{role}"/>"#);
            let members: String = members.iter().map(member).collect();
            format!(r#"<relation id="{id}">{members}{}</relation>"#, tags(relation_tags))
        });
        nodes.chain(ways).chain(relations).collect()
    }

    pub fn xml(&self) -> String {
        document(&self.elements().join("\n"))
    }
}

pub fn document(body: &str) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<osm version=\"0.6\">\n{body}\n</osm>")
}
