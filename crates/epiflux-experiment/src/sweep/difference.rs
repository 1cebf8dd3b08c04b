//! Whether the sweep in a folder is the one that is asked for.

use epiflux_data::spelling::option;

use super::{Factor, Layout, design_name};
use crate::{Account, Setting};

impl Layout {
    /// The first way in which `other` could give different rows. The names of files do not count.
    pub(super) fn difference(&self, other: &Self) -> Option<String> {
        let ours = &self.account;
        let theirs = &other.account;
        let differ = |what: &str, ours: String, theirs: String| {
            (ours != theirs).then(|| format!("{what}: {ours}, not {theirs}"))
        };
        let varied = |layout: &Self| {
            let factors = layout.factors.iter().map(|factor| format!("{}={}", factor.name, factor.written));
            factors.collect::<Vec<_>>().join(" and ")
        };
        let design = |layout: &Self| match layout.design.samples() {
            Some(samples) => format!("{} with {samples} samples", design_name(layout.design)),
            None => design_name(layout.design).into(),
        };
        let measures = |layout: &Self| {
            let all: Vec<_> = layout.measures.iter().map(|each| format!("{}={}", each.name, each.formula)).collect();
            if all.is_empty() { "none".into() } else { all.join(" and ") }
        };
        let or_own = |value: Option<String>| value.unwrap_or_else(|| "the scenario's".into());
        let steps = |layout: &Self| or_own(layout.steps.map(|steps| steps.to_string()));
        let stop = |layout: &Self| or_own(layout.stop_when_clear.map(|stop| stop.to_string()));
        let checksum = |account: &Account, index: usize| account.inputs.get(index).map(|input| input.sha256.clone());
        let input = |index: usize| {
            let name = &theirs.inputs.get(index).or(ours.inputs.get(index))?.name;
            let what = if index == 0 { "another scenario" } else { "another input file" };
            (checksum(ours, index) != checksum(theirs, index)).then(|| format!("{what}: {name} is not as it was"))
        };
        let same_values =
            |(ours, theirs): (&Factor, &Factor)| (&ours.name, &ours.values) == (&theirs.name, &theirs.values);
        let same_factors =
            self.factors.len() == other.factors.len() && self.factors.iter().zip(&other.factors).all(same_values);
        if ours.draws_version != theirs.draws_version {
            let release = |account: &Account| format!("{} (draws_version {})", account.version, account.draws_version);
            let ours = release(ours);
            let theirs = release(theirs);
            return Some(format!("another version of epiflux, which draws differently: {ours}, not {theirs}"));
        }
        let another = |name| format!("another {}", option(name));
        input(0)
            .or_else(|| {
                (!same_factors).then(|| format!("other values to vary: {}, not {}", varied(self), varied(other)))
            })
            .or_else(|| differ("another design", design(self), design(other)))
            .or_else(|| {
                differ("another number of replicates", self.replicates.to_string(), other.replicates.to_string())
            })
            .or_else(|| differ("another seed", self.seed.to_string(), other.seed.to_string()))
            .or_else(|| differ(&another("same_world"), self.same_world.to_string(), other.same_world.to_string()))
            .or_else(|| differ("other measures", measures(self), measures(other)))
            .or_else(|| differ("another number of steps", steps(self), steps(other)))
            .or_else(|| differ(&another("stop_when_clear"), stop(self), stop(other)))
            .or_else(|| {
                // A varied one has its value at the first point that compiled, which can depend on the free memory.
                let is_fixed = |ours: &Setting| self.factors.iter().all(|factor| factor.name != ours.name);
                ours.parameters.iter().zip(&theirs.parameters).filter(|(ours, _)| is_fixed(ours)).find_map(
                    |(ours, theirs)| {
                        differ(&format!("another `{}`", ours.name), ours.value.to_string(), theirs.value.to_string())
                    },
                )
            })
            .or_else(|| (1..ours.inputs.len().max(theirs.inputs.len())).find_map(input))
            .or_else(|| (self.columns != other.columns).then(|| "other columns".into()))
    }
}
