//! A run's record in parts, so that a long one is never held whole.

use super::Replicate;
use crate::control::Control;
use crate::error::Result;
use crate::recorder::Event;
use crate::simulation::Simulation;

/// A part ends with the step that takes it to about this size.
const PART_BYTES: usize = 256 << 10;
/// About what a row of a group takes, beside its numbers.
const GROUP_BYTES: usize = 150;

impl Replicate {
    /// About the memory that its rows and events take.
    pub(crate) fn bytes(&self) -> usize {
        let of_group = self.by_group.first().map_or(0, |row| GROUP_BYTES + 8 * row.counts.len());
        4 * (2 * self.counts.len() + self.counters.len()) + of_group * self.by_group.len() + size_of_val(&*self.events)
    }

    /// The same run with no rows yet.
    fn continued_at(&self, first_step: u32) -> Self {
        Self { figures: self.figures, ..Self::empty(self.number, first_step) }
    }
}

impl Simulation {
    /// As [`Simulation::run`], but gives only the last part of the record, which has the figures of the whole run.
    /// `take` gets the earlier parts in order. Each table of the whole record is those of the parts, end to end.
    pub(crate) fn run_in_parts(
        &mut self,
        control: &Control,
        take: &mut dyn FnMut(Replicate) -> Result<()>,
    ) -> Result<Replicate> {
        let mut record = self.begin_record()?;
        self.reserve_rows(&mut record);
        self.run_on(record, control, |simulation, record| {
            if record.bytes() + size_of_val(simulation.events()) < PART_BYTES {
                return Ok(());
            }
            let next_step = simulation.current_step() + 1;
            take(std::mem::replace(record, record.continued_at(next_step)))?;
            // One step of a large run may have many parts' worth.
            let mut parts = simulation.events().chunks(PART_BYTES / size_of::<Event>());
            parts.try_for_each(|events| take(Replicate { events: events.into(), ..record.continued_at(next_step) }))?;
            simulation.clear_events();
            Ok(())
        })
    }
}
