//! The draws that a change of state needs: which branch it takes, and when the new state's timers run out.

use crate::context::Context;
use crate::disease::{Outcome, SpontaneousTransition, branch_fault};
use crate::error::Result;
use crate::formula::Subject;
use crate::random::Key;
use crate::rows::LANES;

/// The state to which an outcome leads. `stay` is the key of the stay that it ends.
pub(crate) fn choose_branch(context: &Context<'_>, outcome: &Outcome, subject: Subject, stay: Key) -> Result<u8> {
    let luck = stay.salted(outcome.salt).unit(0);
    let mut total = 0.0;
    let mut chosen = outcome.branches[0].0;
    for &(state, chance) in &outcome.branches {
        let own = context.value_or_one(chance, subject)?;
        if own > 0.0 && luck >= total {
            chosen = state;
        }
        total += chance.map_or(0.0, |_| own);
    }
    branch_fault(outcome, total).map_or(Ok(chosen), Err)
}

/// [`choose_branch`] for at most [`LANES`] agents.
pub(crate) fn choose_branches(
    context: &Context<'_>,
    outcome: &Outcome,
    agents: &[u32],
    stays: &[Key],
    chosen: &mut [u8],
) -> Result<()> {
    let [lucks, totals, chances] = &mut [[0.0; LANES]; 3];
    let chances = &mut chances[..agents.len()];
    lucks.iter_mut().zip(stays).for_each(|(luck, stay)| *luck = stay.salted(outcome.salt).unit(0));
    chosen.fill(outcome.branches[0].0);
    for &(state, chance) in &outcome.branches {
        match chance {
            Some(chance) => context.draw_all(chance, agents, &[], chances)?,
            None => chances.fill(1.0),
        }
        for (((chosen, total), &own), &luck) in chosen.iter_mut().zip(&mut *totals).zip(&*chances).zip(&*lucks) {
            *chosen = std::hint::select_unpredictable((own > 0.0) & (luck >= *total), state, *chosen);
            *total += chance.map_or(0.0, |_| own);
        }
    }
    totals[..agents.len()].iter().find_map(|&total| branch_fault(outcome, total)).map_or(Ok(()), Err)
}

/// The step in which a timer runs out, for at most [`LANES`] agents who have just entered its state. `stays` are the
/// keys of their new stays, which last at least one step.
#[inline(always)]
pub(crate) fn draw_due_steps(
    context: &Context<'_>,
    timer: &SpontaneousTransition,
    agents: &[u32],
    stays: &[Key],
    due: &mut [u32],
) -> Result<()> {
    let clock = context.clock;
    let after = |steps: u32| clock.entry_step().saturating_add(steps.max(1));
    if let [agent] = *agents {
        due[0] = after(context.draw_steps(timer.amount, agent, stays[0].salted(timer.salt))?);
        return Ok(());
    }
    let keys = &mut [Key::default(); LANES][..agents.len()];
    let days = &mut [0.0; LANES][..agents.len()];
    keys.iter_mut().zip(stays).for_each(|(key, stay)| *key = stay.salted(timer.salt));
    if let Some(amount) = timer.amount {
        context.draw_all(amount, agents, keys, days)?;
    }
    for ((due, &days), &key) in due.iter_mut().zip(&*days).zip(&*keys) {
        *due = after(clock.fair_steps(days, key));
    }
    Ok(())
}
