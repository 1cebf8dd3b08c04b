//! Chooses the place of an outing in constant time, from a table for each zone that an agent can start in.
//!
//! A table is built when it is first needed, and all replicates share it. Where the weight reads a trait, the table
//! holds its upper bound, and the engine keeps each pick with the agent's share of that.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::destinations::Destinations;
use super::fields::ENERGY;
use super::given::OutingWeights;
use super::reach::Reach;
use crate::formula::{Bounds, Expr, Field, Variable};
use crate::random::Key;

/// One column of Walker's alias table: a cluster, and the one that fills the rest of the column.
#[derive(Clone, Copy, Debug)]
struct Column {
    keep: u32,
    own: u16,
    other: u16,
}

#[derive(Debug)]
enum Row {
    Nowhere,
    Table(Box<[Column]>),
    /// The weights have no finite bound, or may be invalid.
    Unbounded,
}

/// What comes of one attempt to choose.
pub(crate) enum Pick {
    /// No place is in range, or none has any weight.
    Nowhere,
    Place(u32),
    /// To be kept with the agent's weight at this distance over `bound`.
    Proposal {
        place: u32,
        metres: f64,
        bound: f64,
    },
    /// The agent's own weights must be gone through one by one.
    Unknown,
}

/// All that the tables of an outing depend on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Terms {
    pub weight: Expr,
    /// A caller's weights. With them, `weight` is 1.
    pub given: Option<OutingWeights>,
    pub range: f64,
    /// The fields that the weight reads, with their bounds.
    pub fields: Vec<(Field, Bounds)>,
}

#[derive(Debug)]
pub(crate) struct Choices {
    destinations: Arc<Destinations>,
    pub terms: Terms,
    /// The fields that have a table for each of their values: the least value, and how many there are.
    pub classes: Vec<(Field, u32, u32)>,
    /// Whether the tables hold the weights themselves, and not their bounds.
    pub exact: bool,
    /// A quicker way, where all places in range are equally likely.
    pub reach: Option<Reach>,
    /// For each class.
    weights: Vec<Expr>,
    rows: Vec<OnceLock<Row>>,
}

impl Choices {
    /// Each costs a table of zones by zones.
    const MOST_CLASSES: f64 = 16.0;

    fn new(destinations: &Arc<Destinations>, terms: Terms) -> Self {
        let mut classes = Vec::new();
        let mut count = 1.0;
        let mut exact = true;
        for &(field, bounds) in &terms.fields {
            let values = bounds.high - bounds.low + 1.0;
            if matches!(field, Field::OfLayer(_, ENERGY) | Field::State) && count * values <= Self::MOST_CLASSES {
                classes.push((field, bounds.low as u32, values as u32));
                count *= values;
            } else {
                exact &= bounds.only().is_some();
            }
        }
        let distances = &destinations.town.distances;
        let is_flat = terms.weight.constant().is_some_and(|weight| weight > 0.0 && weight.is_finite());
        let reach = (is_flat && terms.given.is_none()).then(|| Reach::new(destinations, terms.range)).flatten();
        let rows = std::iter::repeat_with(OnceLock::new).take(count as usize * 2 * distances.zones).collect();
        let mut choices =
            Self { destinations: Arc::clone(destinations), terms, classes, exact, reach, weights: Vec::new(), rows };
        choices.weights = (0..count as u32).map(|class| choices.weight_of(class)).collect();
        choices
    }

    /// The bounds of a field over the agents of a class.
    fn field(&self, class: u32, field: Field) -> Bounds {
        let mut rest = class;
        for &(classed, least, count) in self.classes.iter().rev() {
            if classed == field {
                return Bounds::point((least + rest % count).into());
            }
            rest /= count;
        }
        self.terms.fields.iter().find(|(read, _)| *read == field).map_or(Bounds::UNKNOWN, |(_, bounds)| *bounds)
    }

    /// The weight, with all that the agents of a class have in common filled in.
    fn weight_of(&self, class: u32) -> Expr {
        self.terms.weight.fold(&|variable| {
            if let Variable::Agent(_, field) = variable { self.field(class, field).only() } else { None }
        })
    }

    /// The greatest weight at this distance of an agent in this class. NaN if it may be invalid.
    fn greatest(&self, class: u32, metres: f64) -> f64 {
        let read = |variable| match variable {
            Variable::Agent(_, field) => self.field(class, field),
            _ => Bounds::point(metres),
        };
        let bounds = self.weights[class as usize].bounds(&read);
        if bounds.low >= 0.0 { bounds.high } else { f64::NAN }
    }

    /// Vose's way to fill an alias table (1991).
    #[cold]
    fn build_row(&self, class: u32, origin: u32) -> Row {
        let zone = origin / 2;
        let is_alone = origin % 2 == 1;
        let mut masses: Vec<(u16, f64)> = Vec::with_capacity(self.destinations.clusters.len());
        for (index, &cluster) in (0..=u16::MAX).zip(&self.destinations.clusters) {
            let metres = self.destinations.metres(zone, cluster);
            if metres <= self.terms.range && !(is_alone && cluster.zone == zone) {
                let weight = if let Some(given) = &self.terms.given {
                    given.of(origin, index)
                } else if self.exact {
                    self.weights[class as usize].evaluate(&|_| metres, Key::default())
                } else {
                    self.greatest(class, metres)
                };
                masses.push((index, if weight >= 0.0 { weight * f64::from(cluster.count) } else { f64::NAN }));
            }
        }
        masses.retain(|&(_, mass)| mass != 0.0);
        let total: f64 = masses.iter().map(|(_, mass)| mass).sum();
        if masses.is_empty() || !total.is_finite() {
            return if masses.is_empty() { Row::Nowhere } else { Row::Unbounded };
        }
        let mut columns: Vec<Column> =
            masses.iter().map(|&(own, _)| Column { keep: u32::MAX, own, other: own }).collect();
        let mut heights: Vec<f64> = masses.iter().map(|(_, mass)| mass / total * masses.len() as f64).collect();
        let (mut short, mut tall): (Vec<usize>, Vec<usize>) =
            (0..heights.len()).partition(|&index| heights[index] < 1.0);
        while let (Some(low), Some(&high)) = (short.pop(), tall.last()) {
            columns[low].keep = (heights[low] * (1_u64 << 32) as f64) as u32;
            columns[low].other = columns[high].own;
            heights[high] -= 1.0 - heights[low];
            if heights[high] < 1.0 {
                short.extend(tall.pop());
            }
        }
        Row::Table(columns.into())
    }

    #[inline(always)]
    fn row(&self, class: u32, from: u32) -> &Row {
        let origin = self.destinations.origins[from as usize];
        self.rows[class as usize * 2 * self.destinations.town.distances.zones + origin as usize]
            .get_or_init(|| self.build_row(class, origin))
    }

    /// Asks for the part of the table that [`Choices::pick`] will read.
    #[inline(always)]
    pub fn prefetch(&self, class: u32, from: u32, bits: u32) {
        if let Row::Table(columns) = self.row(class, from) {
            crate::prefetch::prefetch(columns, ((u64::from(bits) * columns.len() as u64) >> 32) as u32);
        }
    }

    /// One attempt, with two sets of random bits. It may give `from` itself, and must then be made again.
    #[inline(always)]
    pub fn pick(&self, class: u32, from: u32, bits: [u32; 2]) -> Pick {
        let scaled = |bits: u32, count: usize| u64::from(bits) * count as u64;
        let destinations = &*self.destinations;
        let columns = match self.row(class, from) {
            Row::Nowhere => return Pick::Nowhere,
            Row::Unbounded => return Pick::Unknown,
            Row::Table(columns) => columns,
        };
        // The whole part picks the column, and the fraction is the coin.
        let spot = scaled(bits[0], columns.len());
        let column = columns[(spot >> 32) as usize];
        let chosen = std::hint::select_unpredictable((spot as u32) < column.keep, column.own, column.other);
        let cluster = destinations.clusters[usize::from(chosen)];
        let place =
            destinations.places[cluster.start as usize + (scaled(bits[1], cluster.count as usize) >> 32) as usize];
        if self.exact {
            return Pick::Place(place);
        }
        let metres = destinations.metres(destinations.origins[from as usize] / 2, cluster);
        Pick::Proposal { place, metres, bound: self.greatest(class, metres) }
    }
}

/// The tables of one outing under the terms used most recently.
#[derive(Debug, Default)]
pub(crate) struct Cache(Mutex<Vec<Arc<Choices>>>);

impl Cache {
    const KEPT: usize = 2;

    pub fn choices(&self, destinations: &Arc<Destinations>, terms: Terms) -> Arc<Choices> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept.iter().position(|choices| choices.terms == terms).map(|index| kept.remove(index));
        let choices = known.unwrap_or_else(|| Arc::new(Choices::new(destinations, terms)));
        kept.insert(0, Arc::clone(&choices));
        kept.truncate(Self::KEPT);
        choices
    }
}
