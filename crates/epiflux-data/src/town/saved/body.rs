//! Bytes to a town, trusting none of them.

use super::ROAD_CLASSES;
use crate::town::options::{MAX_PLACES, MAX_ZONES};
use crate::town::{Distances, PLACE_TYPES, Place, Plan, Point, Projection, Road, Streets, Town};

/// The error says what is wrong.
type Read<T> = Result<T, &'static str>;

/// No two points of the globe are further apart.
const MAX_COORDINATE: f64 = 2.1e7;

pub(super) fn read(body: &[u8]) -> Read<Town> {
    let mut input = Reader(body);
    let plan = input.plan()?;
    let distances = input.distances(plan.places.len())?;
    require(input.0.is_empty(), "there are bytes after its end")?;
    Ok(Town { plan, distances })
}

fn require(holds: bool, fault: &'static str) -> Read<()> {
    if holds { Ok(()) } else { Err(fault) }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn bytes(&mut self, count: usize) -> Read<&'a [u8]> {
        self.0.split_off(..count).ok_or("it ends too soon")
    }

    fn array<const N: usize>(&mut self) -> Read<[u8; N]> {
        Ok(self.bytes(N)?.as_chunks().0[0])
    }

    fn whole(&mut self) -> Read<usize> {
        Ok(u32::from_le_bytes(self.array()?) as usize)
    }

    fn index(&mut self, count: usize) -> Read<u32> {
        let index = self.whole()?;
        require(index < count, "an index is out of range").map(|()| index as u32)
    }

    fn pair(&mut self, limits: [f64; 2]) -> Read<Point> {
        let pair = [f64::from_le_bytes(self.array()?), f64::from_le_bytes(self.array()?)];
        require(pair[0].abs() <= limits[0] && pair[1].abs() <= limits[1], "a coordinate is out of range").map(|()| pair)
    }

    fn text(&mut self) -> Read<String> {
        let length = self.whole()?;
        str::from_utf8(self.bytes(length)?).map(String::from).map_err(|_| "a text is not UTF-8")
    }

    /// Memory grows with the items that are really there, not with the count that is claimed.
    fn list<T>(&mut self, most: usize, read: impl Fn(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let count = self.whole()?;
        require(count <= most, "a list is too long")?;
        (0..count).map(|_| read(self)).collect()
    }

    fn plan(&mut self) -> Read<Plan> {
        let types = self.list(u16::MAX.into(), Self::text)?;
        let (known, own) = types.split_at(types.len().min(PLACE_TYPES.len()));
        let are_own = own.is_sorted_by(|one, next| one < next) && !own.iter().any(|name| known.contains(name));
        require(known == PLACE_TYPES && are_own, "its types of place are wrong")?;
        let places = self.list(MAX_PLACES, |input| {
            let id = input.text()?;
            let name = input.text()?;
            let kind = input.index(types.len())? as u16;
            Ok(Place { id, name, kind, at: input.pair([MAX_COORDINATE; 2])? })
        })?;
        let ids: foldhash::HashSet<&str> = places.iter().map(|place| &*place.id).collect();
        require(ids.len() == places.len(), "two places have the same id")?;
        let streets = self.streets()?;
        let projection =
            self.list(1, |input| input.pair([90.0, 360.0]))?.pop().map(|[lat, lon]| Projection { lat, lon });
        let credit = self.list(1, Self::text)?.pop();
        let details = self.list(u16::MAX.into(), |input| Ok((input.text()?, input.text()?)))?;
        let warnings = self.list(u16::MAX.into(), Self::text)?;
        Ok(Plan { types, places, streets, projection, credit, details, warnings })
    }

    fn streets(&mut self) -> Read<Streets> {
        let points = self.list(usize::MAX, |input| input.pair([MAX_COORDINATE; 2]))?;
        let roads = self.list(usize::MAX, |input| {
            let class = ROAD_CLASSES[input.index(ROAD_CLASSES.len())? as usize];
            let points = input.list(usize::MAX, |input| input.index(points.len()))?;
            require(points.len() >= 2, "a road has fewer than two points").map(|()| Road { points, class })
        })?;
        Ok(Streets { points, roads })
    }

    fn distances(&mut self, places: usize) -> Read<Distances> {
        let zone_of = self.list(places, |input| input.index(places))?;
        let zones = self.whole()?;
        require(zones <= MAX_ZONES, "it has too many zones")?;
        let mut is_used = vec![false; zones];
        for &zone in &zone_of {
            *is_used.get_mut(zone as usize).ok_or("an index is out of range")? = true;
        }
        require(zone_of.len() == places && !is_used.contains(&false), "its zones do not match its places")?;

        let mut triangle = self.bytes(zones * (zones + 1) / 2 * 4)?.as_chunks().0.iter();
        let mut metres = vec![0.0; zones * zones];
        for row in 0..zones {
            for (column, &bytes) in (0..=row).zip(&mut triangle) {
                let value = f32::from_le_bytes(bytes);
                require((1.0..f32::INFINITY).contains(&value), "a distance is out of range")?;
                metres[row * zones + column] = value;
                metres[column * zones + row] = value;
            }
        }
        Ok(Distances { zone_of, zones, metres })
    }
}
