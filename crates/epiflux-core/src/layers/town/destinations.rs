//! The places that an outing or a priority can lead to.

use std::sync::Arc;

use epiflux_data::town::Town;

/// The places of some types in one zone.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cluster {
    pub zone: u32,
    pub start: u32,
    pub count: u32,
}

/// The places of some types.
#[derive(Debug)]
pub(crate) struct Destinations {
    pub(super) town: Arc<Town>,
    /// Zone by zone.
    pub(super) places: Vec<u32>,
    pub(super) clusters: Vec<Cluster>,
    /// For each place: twice its zone, plus 1 if it is itself the only destination there.
    pub(super) origins: Vec<u32>,
}

impl Destinations {
    /// `wanted` has a flag for each type.
    pub(super) fn new(town: &Arc<Town>, wanted: &[bool]) -> Self {
        let zone_of = &town.distances.zone_of;
        let mut places: Vec<u32> = (0..)
            .zip(&town.plan.places)
            .filter(|(_, place)| wanted[usize::from(place.kind)])
            .map(|(index, _)| index)
            .collect();
        places.sort_by_key(|&place| zone_of[place as usize]);
        let mut origins: Vec<u32> = zone_of.iter().map(|zone| 2 * zone).collect();
        let mut clusters = Vec::new();
        let mut start = 0;
        for cluster in places.chunk_by(|&one, &other| zone_of[one as usize] == zone_of[other as usize]) {
            clusters.push(Cluster { zone: zone_of[cluster[0] as usize], start, count: cluster.len() as u32 });
            origins[cluster[0] as usize] += u32::from(cluster.len() == 1);
            start += cluster.len() as u32;
        }
        Self { town: Arc::clone(town), places, clusters, origins }
    }

    pub(super) fn metres(&self, from_zone: u32, cluster: Cluster) -> f64 {
        let distances = &self.town.distances;
        distances.metres[from_zone as usize * distances.zones + cluster.zone as usize].into()
    }

    pub(super) fn members(&self, cluster: Cluster) -> &[u32] {
        &self.places[cluster.start as usize..][..cluster.count as usize]
    }

    /// The destinations other than `from` itself, in groups that are equally far from it.
    pub fn around(&self, from: u32) -> impl Iterator<Item = (f64, impl Iterator<Item = u32> + Clone)> {
        let zone = self.origins[from as usize] / 2;
        self.clusters.iter().map(move |&cluster| {
            (self.metres(zone, cluster), self.members(cluster).iter().copied().filter(move |&place| place != from))
        })
    }

    /// For each place, the nearest destination. Within a zone, and between equals, a straight line decides.
    pub(super) fn nearest(&self) -> Option<Vec<u32>> {
        let plan = &self.town.plan;
        let distances = &self.town.distances;
        let closest = |zone: u32| {
            let least = self.clusters.iter().map(|&cluster| self.metres(zone, cluster)).fold(f64::INFINITY, f64::min);
            let near =
                self.clusters.iter().filter(|&&cluster| cluster.zone == zone || self.metres(zone, cluster) == least);
            near.flat_map(|&cluster| self.members(cluster)).copied().collect()
        };
        let by_zone: Vec<Vec<u32>> = (0..distances.zones as u32).map(closest).collect();
        let nearest = |(from, zone): (u32, &u32)| {
            let [x, y] = plan.places[from as usize].at;
            let apart = |&to: &u32| {
                let [to_x, to_y] = plan.places[to as usize].at;
                (to != from, ((to_x - x) * (to_x - x) + (to_y - y) * (to_y - y)).to_bits())
            };
            by_zone[*zone as usize].iter().copied().min_by_key(apart)
        };
        (0..).zip(&distances.zone_of).map(nearest).collect()
    }
}
