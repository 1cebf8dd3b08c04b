//! What is known at the start of a step: the formulas with the step and the counts filled in, and a ceiling on each
//! chance. A draw at or above its ceiling fails whoever the agents are, so most draws need no formula.

use super::Simulation;
use super::policies::Measures;
use super::values::Subject;
use crate::clock::Order;
use crate::compiler::FormulaId;
use crate::disease::{Competing, InfectionTransition, SpontaneousTransition};
use crate::formula::{Bounds, Expr, Field, Party, Variable};
use crate::layers::town::fields::{ENERGY, OUTING, PLACE_TYPE};
use crate::layers::{Shape, Strength};
use crate::limits;
use crate::model::Model;
use crate::random::{Salt, Tally, chance_of, threshold};

/// An upper bound on a chance.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Odds {
    pub most: f64,
    /// The threshold of `most`.
    pub ceiling: u32,
    /// Whether the chance is `most` for everyone.
    pub exact: bool,
    /// Whether its condition holds for no one.
    pub closed: bool,
}

impl Odds {
    const CLOSED: Self = Self { most: 0.0, ceiling: 0, exact: true, closed: true };

    /// `chance` is unknown if the formula can leave its range. Every draw then reaches it, and finds the error.
    fn new(condition: Bounds, chance: Bounds) -> Self {
        let exact = condition.truth() == Some(true) && chance.only().is_some();
        let most = match condition.truth() {
            Some(false) => return Self::CLOSED,
            _ if chance.high.is_nan() => 1.0,
            _ if exact => chance.high,
            // The library's functions are monotonic only to within rounding.
            _ => (chance.high * (1.0 + 1e-12)).min(1.0),
        };
        Self { most, ceiling: threshold(most), exact, closed: false }
    }

    /// A bound on each of several.
    pub fn over(all: impl Iterator<Item = Self>) -> Self {
        let larger = |one: Self, other: Self| Self {
            exact: one.exact && other.exact,
            ..if one.most < other.most { other } else { one }
        };
        all.fold(Self::CLOSED, larger)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct LayerOutlook {
    pub measures: Measures,
    /// For each route.
    pub routes: Vec<Odds>,
    /// For each route, the greatest product of all but the source's infectiousness. NaN if it is unknown.
    pub besides_source: Vec<f64>,
    /// For each state: that an agent in it infects one whom it meets, and that it is infected by one.
    pub giving: Vec<Odds>,
    pub catching: Vec<Odds>,
    /// A fast way to draw the number of meetings, where it is alike for all.
    pub tally: Option<Tally>,
}

#[derive(Clone, Debug)]
pub(super) struct Outlook {
    formulas: Vec<Expr>,
    /// Those that read the step or the counts, as they are before these are filled in.
    varying: Vec<(usize, Expr)>,
    /// The number in each state and the living, as they were when the step began.
    census: (Vec<u32>, u32),
    /// Whether the odds must be worked out again.
    pub stale: bool,
    /// For each state, for each of its ways out.
    pub ways: Vec<Vec<(Salt, Odds)>>,
    pub layers: Vec<LayerOutlook>,
    /// For each of the town's types of place. Empty if there is no policy.
    pub place_types: Vec<Measures>,
    /// Whether a policy may lower the chance of some contacts and not of others.
    pub damped: bool,
    /// For each state, whether any layer can infect an agent in it.
    pub open: Vec<bool>,
}

impl Outlook {
    /// `formulas` are the model's, with the parameters filled in.
    pub fn new(model: &Model, formulas: Vec<Expr>) -> Self {
        let varies = |formula: &Expr| {
            formula.reads(|read| matches!(read, Variable::Step | Variable::Count(_) | Variable::Living))
        };
        Self {
            varying: formulas
                .iter()
                .enumerate()
                .filter(|(_, formula)| varies(formula))
                .map(|(index, formula)| (index, formula.clone()))
                .collect(),
            formulas,
            census: Default::default(),
            stale: true,
            ways: Vec::new(),
            layers: vec![LayerOutlook::default(); model.layers.len()],
            place_types: Vec::new(),
            damped: false,
            open: Vec::new(),
        }
    }

    /// Takes other formulas between two steps. They read the same counts as those that they replace.
    pub fn rebind(&mut self, model: &Model, formulas: Vec<Expr>, step: u32) {
        *self = Self { census: std::mem::take(&mut self.census), ..Self::new(model, formulas) };
        self.fill_in(step);
    }

    fn fill_in(&mut self, step: u32) {
        let (counts, living) = &self.census;
        let known = |variable| match variable {
            Variable::Step => Some(f64::from(step)),
            Variable::Count(state) => Some(f64::from(counts[usize::from(state)])),
            Variable::Living => Some(f64::from(*living)),
            _ => None,
        };
        for (index, formula) in &self.varying {
            self.formulas[*index] = formula.fold(&known);
            self.stale = true;
        }
    }

    #[inline(always)]
    pub fn formula(&self, id: FormulaId) -> &Expr {
        &self.formulas[id.0 as usize]
    }

    /// A fast way to draw a whole number from a formula, where it is alike for all.
    pub fn tally(&self, id: FormulaId) -> Option<Tally> {
        match self.formula(id) {
            Expr::Constant(count) if (0.0..=f64::from(limits::MEETINGS)).contains(count) => {
                Some(Tally::rounding(*count))
            }
            Expr::Sample(sampler, salt) => Tally::sampling(sampler, *salt),
            _ => None,
        }
    }

    pub fn formulas(&self) -> &[Expr] {
        &self.formulas
    }
}

/// The chance of a contact, from the product of the layer's chance or rate and all its factors.
#[inline(always)]
pub(super) fn contact_chance(model: &Model, strength: Strength, product: f64) -> f64 {
    match strength {
        Strength::Chance(_) => product.min(1.0),
        Strength::Rate(_) => chance_of(product * model.dt),
    }
}

/// The chance that one of these rates fires in a step or at a turn.
pub(super) fn rates_chance(model: &Model, total: f64) -> f64 {
    // Sampled turns come as a Poisson process, which thinned by rate × dt has exactly that rate.
    if model.order == Order::Sampled { total * model.dt } else { chance_of(total * model.dt) }
}

/// What is known of those whom a formula will be asked about.
#[derive(Clone, Copy)]
pub(super) struct Known {
    pub own: Option<u32>,
    pub source: Option<u32>,
    /// As in [`Subject`], if it is known.
    pub measure: Option<f64>,
    pub place: Option<u32>,
}

impl Known {
    pub const NOTHING: Self = Self { own: None, source: None, measure: None, place: None };

    pub fn all_but_source(subject: Subject) -> Self {
        Self { own: Some(subject.own), source: None, measure: Some(subject.measure), place: None }
    }
}

impl Simulation {
    pub(super) fn fill_in_formulas(&mut self) {
        self.outlook.census.0.clone_from(&self.counts);
        self.outlook.census.1 = self.living;
        self.outlook.fill_in(self.step);
    }

    pub(super) fn update_odds(&mut self, model: &Model) {
        if !std::mem::take(&mut self.outlook.stale) {
            return;
        }
        let ways = |(state, rules): (usize, &crate::disease::StateRules)| {
            rules.spontaneous.iter().map(|way| (way.salt(), self.way_odds(model, state as u8, way))).collect()
        };
        self.outlook.ways = model.disease.rules.iter().enumerate().map(ways).collect();
        for (index, layer) in model.layers.iter().enumerate() {
            let routes: Vec<Odds> = model
                .disease
                .infections
                .iter()
                .map(|route| self.route_odds(model, index, route, Known::NOTHING))
                .collect();
            let by_state = |end: fn(&InfectionTransition) -> u8| {
                let of_state = |state| {
                    Odds::over(
                        model
                            .disease
                            .infections
                            .iter()
                            .zip(&routes)
                            .filter(|(route, _)| end(route) == state)
                            .map(|(_, odds)| *odds),
                    )
                };
                (0..model.disease.rules.len() as u8).map(of_state).collect()
            };
            let tally = layer.meetings.and_then(|meetings| self.outlook.tally(meetings));
            let (giving, catching) = (by_state(|route| route.source), by_state(|route| route.from));
            let measures = self.outlook.layers[index].measures;
            let besides_source = model.disease.infections.iter().map(|route| {
                let [strength, susceptibility, _] = self.factor_bounds(model, index, route, Known::NOTHING);
                measures.scale * strength.high * susceptibility.high
            });
            self.outlook.layers[index] =
                LayerOutlook { measures, besides_source: besides_source.collect(), routes, giving, catching, tally };
        }
        self.outlook.open = (0..model.disease.rules.len())
            .map(|state| self.outlook.layers.iter().any(|layer| layer.catching[state].most > 0.0))
            .collect();
    }

    /// The range of a field over all agents who are in `state` at any time in this step.
    pub(super) fn field_bounds(&self, model: &Model, state: u8, field: Field, known: Known) -> Bounds {
        let days = f64::from(model.steps()) * model.dt;
        match field {
            // Where agents take turns, a transition can take a trait past its bounds within the step.
            // Bounds for a known agent are used at once, and cannot go stale.
            Field::Trait(index)
                if model.order != Order::Synchronous
                    && known.own.is_none()
                    && model.population.traits[usize::from(index)].set_by_transition =>
            {
                Bounds::FINITE
            }
            Field::Trait(index) => self.world.trait_bounds(index.into()),
            Field::State => Bounds::point(state.into()),
            Field::DaysSinceInfection if !model.disease.rules[usize::from(state)].infected => {
                Bounds::new(0.0, f64::INFINITY)
            }
            Field::DaysInState | Field::DaysSinceInfection => Bounds::new(0.0, days),
            Field::OfLayer(_, ENERGY) => {
                let most = model
                    .day()
                    .and_then(|(_, day)| self.outlook.tally(day.energy?))
                    .map_or(u32::MAX, |tally| tally.most());
                Bounds::new(1.0, most.saturating_sub(self.day.outing.unwrap_or(0) as u32).max(1).into())
            }
            Field::OfLayer(_, PLACE_TYPE) => match model.day().zip(known.place) {
                Some(((_, day), place)) => Bounds::point(day.type_words[place as usize].into()),
                None => Bounds::new(0.0, model.words().len() as f64),
            },
            Field::Degree(layer) => self.world.degree_bounds(layer),
            Field::Under(_) | Field::Protection(_) => Bounds::new(0.0, 1.0),
            Field::Times(_) => Bounds::new(0.0, u32::MAX.into()),
            Field::DaysSince(_) => Bounds::new(0.0, f64::INFINITY),
            Field::OfLayer(_, OUTING) => Bounds::point(self.outing_word(model)),
            Field::OfLayer(..) => Bounds::UNKNOWN,
            Field::X | Field::Y => {
                let (width, height) = model.grid_size().unwrap_or((1, 1));
                Bounds::new(0.0, f64::from(if field == Field::X { width } else { height } - 1))
            }
        }
    }

    /// Unknown unless every value is one that the formula may take. `states` are those of the two parties.
    pub(super) fn bounds(
        &self,
        model: &Model,
        id: Option<FormulaId>,
        states: (u8, u8),
        known: Known,
        measure: Bounds,
    ) -> Bounds {
        let Some(id) = id else { return Bounds::point(1.0) };
        let bounds = self.outlook.formula(id).bounds(&|variable| {
            let Variable::Agent(party, field) = variable else { return known.measure.map_or(measure, Bounds::point) };
            match if party == Party::Own { (known.own, states.0) } else { (known.source, states.1) } {
                (Some(agent), _) => Bounds::point(self.field(agent, field)),
                (None, state) => self.field_bounds(model, state, field, known),
            }
        });
        let need = model.formula(id).need;
        if need.allows(bounds.low) && need.allows(bounds.high) { bounds } else { Bounds::UNKNOWN }
    }

    fn way_odds(&self, model: &Model, state: u8, way: &Competing) -> Odds {
        let bounds = |id| self.bounds(model, id, (state, state), Known::NOTHING, Bounds::UNKNOWN);
        let rate = |exit: &SpontaneousTransition| match bounds(exit.when).truth() {
            Some(true) => bounds(exit.amount),
            Some(false) => Bounds::point(0.0),
            None => bounds(exit.amount).join(Bounds::point(0.0)),
        };
        match way {
            Competing::Chance(exit) => Odds::new(bounds(exit.when), bounds(exit.amount)),
            Competing::Rates(exits) => {
                let (low, high) =
                    exits.iter().map(rate).fold((0.0, 0.0), |sum, rate| (sum.0 + rate.low, sum.1 + rate.high));
                let chance = Bounds::new(rates_chance(model, low), rates_chance(model, high));
                Odds::new(Bounds::point(1.0), if chance.within(0.0, 1.0) { chance } else { Bounds::UNKNOWN })
            }
            Competing::Timers(_) => Odds::new(Bounds::UNKNOWN, Bounds::UNKNOWN),
        }
    }

    /// The bounds of the layer's chance or rate, the susceptibility and the infectiousness.
    fn factor_bounds(&self, model: &Model, layer: usize, route: &InfectionTransition, known: Known) -> [Bounds; 3] {
        let measure = match model.layers[layer].shape {
            Shape::Links => self.world.spaces[layer].links.measure_bounds(),
            Shape::Everyone | Shape::Cells | Shape::Places => Bounds::new(2.0, self.world.agents().into()),
        };
        let bounds = |id| self.bounds(model, id, (route.from, route.source), known, measure);
        [Some(model.layers[layer].strength.formula()), route.susceptibility, route.infectiousness].map(bounds)
    }

    pub(super) fn route_odds(&self, model: &Model, layer: usize, route: &InfectionTransition, known: Known) -> Odds {
        let (strength, scale) = (model.layers[layer].strength, self.outlook.layers[layer].measures.scale);
        let factors = self.factor_bounds(model, layer, route, known);
        let (low, high) =
            factors.iter().fold((scale, scale), |product, factor| (product.0 * factor.low, product.1 * factor.high));
        let chance = if high.is_nan() {
            Bounds::UNKNOWN
        } else {
            Bounds::new(contact_chance(model, strength, low), contact_chance(model, strength, high))
        };
        Odds::new(self.bounds(model, route.when, (route.from, route.source), known, Bounds::UNKNOWN), chance)
    }
}
