//! Chooses evenly among the places in range, by trying destinations nearby until one is.
//!
//! The destinations lie in blocks of neighbours. Each zone lists the blocks that reach into its range, and has one bit
//! for each other zone. That stays in the cache where a table of choices does not.

use super::destinations::Destinations;

/// A destination's place, and its zone.
#[derive(Clone, Copy, Debug)]
struct Slot {
    place: u32,
    zone: u32,
}

/// What one zone can reach.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ZoneReach {
    /// Its part of `blocks`.
    first_block: u32,
    blocks: u32,
    /// Where its row of `in_range` starts.
    first_bit: u32,
}

#[derive(Debug)]
pub(crate) struct Reach {
    /// The last block is filled up with a zone that is in nobody's range.
    slots: Vec<Slot>,
    /// A block has 2 to the power of this many slots.
    block_bits: u32,
    /// It starts with the list of all, which the zones that reach most of the town share.
    blocks: Vec<u16>,
    origins: Vec<ZoneReach>,
    zone_of: Vec<u16>,
    in_range: Vec<u64>,
}

/// Near on this curve is near in the town.
fn z_order([x, y]: [f64; 2], [west, south]: [f64; 2]) -> u64 {
    let spread = |metres: f64| (0..32).fold(0, |bits, bit| bits | (u64::from(metres as u32) >> bit & 1) << (2 * bit));
    spread(x - west) | spread(y - south) << 1
}

impl Reach {
    const MOST_BLOCKS: usize = 512;
    /// From this share of hits among all destinations, a zone needs no list of its own.
    const PLENTY: f64 = 0.7;
    /// Below this share of hits, the tables are small and quicker.
    const LEAST_SHARE: f64 = 0.3;

    pub(super) fn new(destinations: &Destinations, range: f64) -> Option<Self> {
        let plan = &destinations.town.plan;
        let distances = &destinations.town.distances;
        let zones = distances.zones;
        let row_words = (distances.zones + 1).div_ceil(64);
        u16::try_from(zones).ok().filter(|_| !destinations.places.is_empty())?;
        let corner = [0, 1].map(|axis| plan.places.iter().map(|place| place.at[axis]).fold(f64::INFINITY, f64::min));
        let mut clusters = destinations.clusters.clone();
        clusters
            .sort_by_cached_key(|&cluster| z_order(plan.places[destinations.members(cluster)[0] as usize].at, corner));
        let slots = clusters.iter().flat_map(|&cluster| {
            destinations.members(cluster).iter().map(move |&place| Slot { place, zone: cluster.zone })
        });
        let mut slots: Vec<Slot> = slots.collect();
        let block = slots.len().div_ceil(Self::MOST_BLOCKS).next_power_of_two();
        slots.resize(slots.len().next_multiple_of(block), Slot { place: 0, zone: zones as u32 });
        let all = (slots.len() / block) as u32;
        let mut reach = Self {
            slots,
            block_bits: block.ilog2(),
            blocks: (0..all as u16).collect(),
            origins: Vec::new(),
            zone_of: distances.zone_of.iter().map(|&zone| zone as u16).collect(),
            in_range: vec![0; zones * row_words],
        };
        let mut shares = Vec::new();
        for (zone, metres) in distances.metres.chunks(zones).enumerate() {
            let first_block = reach.blocks.len();
            let mut start = 0;
            let mut hits = 0;
            for cluster in &clusters {
                let other = cluster.zone as usize;
                let end = start + cluster.count as usize;
                if f64::from(metres[other]) <= range {
                    reach.in_range[zone * row_words + other / 64] |= 1 << (other % 64);
                    let next = reach.blocks[first_block..].last().map_or(0, |last| last + 1);
                    reach.blocks.extend(next.max((start / block) as u16)..end.div_ceil(block) as u16);
                    hits += cluster.count;
                }
                start = end;
            }
            let mut origin =
                ZoneReach { first_block: 0, blocks: all, first_bit: u32::try_from(64 * zone * row_words).ok()? };
            if hits == 0 || f64::from(hits) >= Self::PLENTY * reach.slots.len() as f64 {
                reach.blocks.truncate(first_block);
            } else {
                origin.first_block = first_block as u32;
                origin.blocks = (reach.blocks.len() - first_block) as u32;
            }
            shares.push(f64::from(hits) / (origin.blocks as usize * block) as f64);
            reach.origins.push(origin);
        }
        let total: f64 = reach.zone_of.iter().map(|&zone| shares[usize::from(zone)]).sum();
        (total >= Self::LEAST_SHARE * reach.zone_of.len() as f64).then_some(reach)
    }

    #[inline(always)]
    pub fn of_place(&self, place: u32) -> ZoneReach {
        self.origins[usize::from(self.zone_of[place as usize])]
    }

    /// The slot that these random bits pick: `high` a block, and `low` a slot in it.
    #[inline(always)]
    pub fn slot(&self, origin: ZoneReach, high: u32, low: u32) -> u32 {
        let block =
            self.blocks[(origin.first_block + ((u64::from(high) * u64::from(origin.blocks)) >> 32) as u32) as usize];
        u32::from(block) << self.block_bits | low & ((1 << self.block_bits) - 1)
    }

    /// The slot's place, and the bit that says if it is in range.
    #[inline(always)]
    pub fn destination(&self, origin: ZoneReach, slot: u32) -> (u32, u32) {
        let Slot { place, zone } = self.slots[slot as usize];
        (place, origin.first_bit + zone)
    }

    #[inline(always)]
    pub fn is_in_range(&self, bit: u32) -> bool {
        self.in_range[bit as usize / 64] >> (bit % 64) & 1 == 1
    }
}
