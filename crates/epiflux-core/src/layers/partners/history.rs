//! Whom an agent with named partners has met.
//!
//! A history keeps only the meetings that something could come of. The others are drawn when they are asked for.

use super::Partners;
use super::contacts::Contacts;
use crate::disease::StateRules;
use crate::error::Result;
use crate::history::Recall;
use crate::layers::{LayerModel, Occasion, Turn};

/// Whether anything can come of the contacts that an agent in this state makes.
pub(super) fn contacts_matter(layer: &LayerModel, rules: &StateRules) -> bool {
    match (layer.at_infectious_turn, layer.at_susceptible_turn) {
        (true, true) => true,
        (true, false) => rules.transmits,
        _ => !rules.infections.is_empty(),
    }
}

pub(super) fn list_meetings(
    occasion: &Occasion<'_>,
    partners: Partners<'_>,
    turn: Turn,
    pairs: &mut Vec<[u32; 2]>,
) -> Result<()> {
    let key = turn.contact_key(occasion.context());
    let contacts = Contacts::draw(occasion, partners, turn.agent, key, occasion.restriction().cap)?;
    pairs.extend((0..contacts.count).map(|number| [turn.agent, contacts.partner(occasion, partners, number).0]));
    Ok(())
}

pub(super) fn recall(occasion: &Occasion<'_>, partners: Partners<'_>, recall: &mut Recall<'_>) -> Result<()> {
    let layer = occasion.model;
    recall.note_pairs();
    if layer.meetings.is_none() {
        recall.note_neighbours(layer.is_crowd.then_some(layer.recalled), layer.salts.recall);
    } else if !contacts_matter(layer, recall.rules()) {
        let partners = recall.links().map_or(partners, |links| Partners::Neighbours(links));
        let key = recall.step_key().child(recall.agent().into());
        let contacts = Contacts::draw(occasion, partners, recall.agent(), key, recall.restriction().cap)?;
        (0..contacts.count).for_each(|number| recall.note(contacts.partner(occasion, partners, number).0, None));
    }
    Ok(())
}
