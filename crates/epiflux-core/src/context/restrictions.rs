//! What the policies now do to contacts, as the layers see it.

use super::Context;
use crate::blocks::Trial;
use crate::error::Result;
use crate::formula::{Field, Subject};
use crate::random::Lane;

/// Where a contact happens.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub layer: usize,
    pub place_type: Option<usize>,
}

/// What the policies do to single agents.
pub(crate) trait Interventions: Sync {
    /// A field that a policy keeps, such as whether the agent is under it.
    fn value(&self, context: &Context<'_>, agent: u32, field: Field) -> f64;

    /// Multiplies `factor` by each factor on this contact. None is above 1, so no bound needs to know of them.
    fn damp(&self, context: &Context<'_>, setting: Setting, pair: Subject, factor: f64) -> Result<f64>;

    /// As [`Interventions::damp`] for a column of contacts at no place. It leaves NaN where that would fail.
    fn damp_all(&self, context: &Context<'_>, layer: usize, trials: &[Trial], factors: &mut [f64]);

    /// Whether the agent is kept from the move that `lane` decides.
    fn keeps_in(&self, context: &Context<'_>, agent: u32, lane: Lane) -> Result<bool>;
}

/// What the policies do to one whole layer or type of place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Restriction {
    /// The product of their factors.
    pub scale: f64,
    /// The most others whom an agent meets.
    pub cap: u32,
    pub is_closed: bool,
}

impl Restriction {
    pub const NONE: Self = Self { scale: 1.0, cap: u32::MAX, is_closed: false };

    #[inline(always)]
    pub fn is_capped(self) -> bool {
        self.cap < u32::MAX
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Restrictions {
    layers: Vec<Restriction>,
    /// Empty if none is restricted.
    place_types: Vec<Restriction>,
    version: u64,
    damps_agents: bool,
    limits_movement: bool,
}

impl Restrictions {
    pub fn new(layers: usize) -> Self {
        Self {
            layers: vec![Restriction::NONE; layers],
            place_types: Vec::new(),
            version: 0,
            damps_agents: false,
            limits_movement: false,
        }
    }

    pub fn set_sites(&mut self, layers: &[Restriction], place_types: &[Restriction]) {
        self.version += u64::from(self.layers != layers);
        self.layers.copy_from_slice(layers);
        self.place_types.clear();
        if place_types.iter().any(|&restriction| restriction != Restriction::NONE) {
            self.place_types.extend_from_slice(place_types);
        }
    }

    pub fn set_agent_effects(&mut self, damps_agents: bool, limits_movement: bool) {
        self.damps_agents = damps_agents;
        self.limits_movement = limits_movement;
    }

    #[inline(always)]
    pub fn on_layer(&self, layer: usize) -> Restriction {
        self.layers[layer]
    }

    #[inline(always)]
    pub fn on_place_type(&self, place_type: Option<usize>) -> Restriction {
        place_type.and_then(|index| self.place_types.get(index)).copied().unwrap_or(Restriction::NONE)
    }

    /// Empty if none is restricted.
    #[inline(always)]
    pub fn place_types(&self) -> &[Restriction] {
        &self.place_types
    }

    /// It grows whenever that on a layer changes.
    #[inline(always)]
    pub fn version(&self) -> u64 {
        self.version
    }

    /// Whether [`Interventions::damp`] can change a factor.
    #[inline(always)]
    pub fn damps_agents(&self) -> bool {
        self.damps_agents
    }

    /// Whether [`Interventions::keeps_in`] can hold for anyone.
    #[inline(always)]
    pub fn limits_movement(&self) -> bool {
        self.limits_movement
    }
}
