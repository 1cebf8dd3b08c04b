//! The model that each replicate runs.

use std::fmt;
use std::sync::Arc;

use epiflux_core::{Error, Model, Result, Scenario};

type Compile = dyn Fn(u64) -> Result<Arc<Model>> + Send + Sync;

/// One model for all replicates, or one for each with parameter values of its own.
///
/// ```
/// # mod epiflux { pub use {epiflux_core::*, epiflux_experiment::*}; }
/// use epiflux::{Control, Ensemble, Models, Scenario};
///
/// let chances = [0.0, 0.2];
/// let models = Models::varying(&Scenario::open("network-sir")?, 0, move |replicate, scenario| {
///     scenario.set("transmission_prob", chances[replicate as usize % 2]).map(drop)
/// })?;
/// let mut infections = Vec::new();
/// let keep = |count| Ok(infections.push(count));
/// Ensemble::new(2).stream_models(&models, &Control::default(), |run| run.figures.infections, keep)?;
/// assert!(infections[0] == 0 && infections[1] > 0);
/// # Ok::<(), epiflux::Error>(())
/// ```
#[derive(Clone)]
pub struct Models {
    first: Arc<Model>,
    each: Option<Arc<Compile>>,
}

impl Models {
    /// The same model for all.
    pub fn fixed(model: &Arc<Model>) -> Self {
        Self { first: Arc::clone(model), each: None }
    }

    /// `adjust` makes the settings of the replicate with that number, which must follow from the number alone.
    /// Input files are read once. The replicate `first` is compiled now.
    pub fn varying(
        scenario: &Scenario,
        first: u64,
        adjust: impl Fn(u64, &mut Scenario) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let mut scenario = scenario.clone();
        scenario.keep_inputs();
        let each = move |replicate| {
            let mut own = scenario.clone();
            adjust(replicate, &mut own)?;
            Model::compile(&own)
        };
        Ok(Self { first: each(first)?, each: Some(Arc::new(each)) })
    }

    /// The model that stands for all: they share its states and its steps.
    pub fn first(&self) -> &Arc<Model> {
        &self.first
    }

    /// The model of one replicate.
    pub fn of(&self, replicate: u64) -> Result<Arc<Model>> {
        let Some(each) = &self.each else { return Ok(Arc::clone(&self.first)) };
        let model = each(replicate)?;
        if (model.steps(), model.dt()) != (self.first.steps(), self.first.dt()) {
            return Err(Error::bad_input(format!("the steps of replicate {replicate} differ from those of the first"))
                .help("give one value to each parameter that sets the number or the length of the steps"));
        }
        Ok(model)
    }

    pub(crate) fn vary(&self) -> bool {
        self.each.is_some()
    }
}

impl fmt::Debug for Models {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Models").field("first", &self.first).field("vary", &self.vary()).finish()
    }
}
