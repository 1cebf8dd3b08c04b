//! The keys of `[policies.NAME]`: those of the trigger, the target, and each action.

use super::actions::ACTIONS;
use super::target::TargetSpec;
use super::trigger::TriggerSpec;
use crate::error::Result;
use crate::spec::{Entry, Item, KeySet, Keys, Readable, Section, Shape, TableShape, keys};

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

const SHARED_KEYS: [KeySet; 2] = [TriggerSpec::SET, WhomSpec::SET];

impl Readable for PolicySpec {
    fn read(item: &Item) -> Result<Self> {
        let names = KeySet::names_of(SHARED_KEYS.into_iter().chain(ACTIONS.iter().map(|action| action.keys)));
        let section = item.section("a policy", &names)?;
        Ok(Self { trigger: TriggerSpec::read_from(&section)?, target: WhomSpec::read_from(&section)?.whom, section })
    }

    fn shape() -> Shape {
        let of_actions = ACTIONS.iter().map(|action| (action.keys.table)().all_optional());
        Shape::Table(of_actions.fold(KeySet::table_of(SHARED_KEYS), TableShape::and))
    }

    fn read_entry(entry: &Entry) -> Result<Self> {
        entry.check_label("policy", "policies")?;
        Self::read(&entry.item)
    }
}
