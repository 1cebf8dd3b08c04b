//! The keys of `[policies.NAME]`: those of the trigger, the target, and each action.

use super::actions::ACTIONS;
use super::target::TargetSpec;
use super::trigger::TriggerSpec;
use crate::error::Result;
use crate::spec::{Entry, Item, Keys, Readable, Section, Shape, TableShape, keys};

keys! {
    /// Whom a policy picks.
    struct WhomSpec {
        /// Whom it picks in each step. By default all the living.
        whom: Option<TargetSpec> = optional(),
    }
}

/// Each action reads its own keys from the section.
#[derive(Clone, Debug)]
pub(crate) struct PolicySpec {
    pub(super) trigger: TriggerSpec,
    pub(super) target: Option<TargetSpec>,
    pub(super) section: Section,
}

impl PolicySpec {
    fn table() -> TableShape {
        let shared = TriggerSpec::table().and(WhomSpec::table());
        ACTIONS.iter().fold(shared, |table, action| table.and((action.keys)().all_optional()))
    }
}

impl Readable for PolicySpec {
    fn read(item: &Item) -> Result<Self> {
        let of_actions = ACTIONS.iter().flat_map(|action| action.names);
        let names: Vec<&str> = TriggerSpec::NAMES.iter().chain(WhomSpec::NAMES).chain(of_actions).copied().collect();
        let section = item.section("a policy", &names)?;
        Ok(Self { trigger: TriggerSpec::read_from(&section)?, target: WhomSpec::read_from(&section)?.whom, section })
    }

    fn shape() -> Shape {
        Shape::Table(Self::table())
    }

    fn read_entry(entry: &Entry) -> Result<Self> {
        entry.check_label("policy", "policies")?;
        Self::read(&entry.item)
    }
}
