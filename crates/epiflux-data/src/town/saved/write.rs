//! A town to bytes.

use super::{HEADER_BYTES, MAGIC, ROAD_CLASSES, VERSION};
use crate::town::{Distances, Plan, Town};

impl Town {
    /// The saved town, which [`read_town`](crate::town::read_town) opens as an equal one.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer(vec![0; HEADER_BYTES]);
        out.plan(&self.plan);
        out.distances(&self.distances);
        let (header, body) = out.0.split_at_mut(HEADER_BYTES);
        let length = (body.len() as u64).to_le_bytes();
        let checksum = crc32fast::hash(body).to_le_bytes();
        header.copy_from_slice(&[&MAGIC[..], &VERSION.to_le_bytes(), &length, &checksum].concat());
        out.0
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn whole(&mut self, value: usize) {
        self.0.extend((value as u32).to_le_bytes());
    }

    fn pair(&mut self, values: [f64; 2]) {
        self.0.extend(values.map(f64::to_le_bytes).as_flattened());
    }

    fn text(&mut self, text: &str) {
        self.whole(text.len());
        self.0.extend(text.as_bytes());
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.whole(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    fn plan(&mut self, Plan { types, places, streets, projection, credit, details, warnings }: &Plan) {
        self.list(types, |out, name| out.text(name));
        self.list(places, |out, place| {
            out.text(&place.id);
            out.text(&place.name);
            out.whole(place.kind.into());
            out.pair(place.at);
        });
        self.list(&streets.points, |out, &point| out.pair(point));
        self.list(&streets.roads, |out, road| {
            out.whole(ROAD_CLASSES.iter().position(|&class| class == road.class).expect("every class has a code"));
            out.list(&road.points, |out, &point| out.whole(point as usize));
        });
        self.list(projection.as_slice(), |out, origin| out.pair([origin.lat, origin.lon]));
        self.list(credit.as_slice(), |out, credit| out.text(credit));
        self.list(details, |out, (label, value)| {
            out.text(label);
            out.text(value);
        });
        self.list(warnings, |out, warning| out.text(warning));
    }

    fn distances(&mut self, Distances { zone_of, zones, metres }: &Distances) {
        self.list(zone_of, |out, &zone| out.whole(zone as usize));
        self.whole(*zones);
        for row in 0..*zones {
            self.0.extend(metres[row * zones..][..=row].iter().flat_map(|metres| metres.to_le_bytes()));
        }
    }
}
