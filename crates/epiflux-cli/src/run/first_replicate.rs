//! The outputs that show single agents. They come from stepping through the first replicate on its own.

use std::num::NonZero;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use epiflux::{Control, Model, Result, Simulation};
use epiflux_app::files::write_failure;
use epiflux_app::pictures::{FramePlan, Gif, Scene};
use epiflux_app::run::{Run, write_places};
use epiflux_core::{csv, internal};

use super::files::Files;
use super::options::{Moment, Options};
use crate::progress::Progress;
use crate::terminal;

/// Writes those that were asked for. Cancelled, it leaves them unfinished.
pub fn write(options: &Options, run: &Run, control: &Control, files: &mut Files) -> Result<()> {
    let flags = [
        ("--network-out", &options.network_out),
        ("--agents-out", &options.agents_out),
        ("--positions", &options.positions),
        ("--places-out", &options.places_out),
        ("--snapshot", &options.snapshot),
        ("--animation", &options.animation),
    ];
    let flags: Vec<&str> = flags.iter().filter(|(_, path)| path.is_some()).map(|(flag, _)| *flag).collect();
    if flags.is_empty() {
        return Ok(());
    }
    let model = run.model();
    let number = run.ensemble().first_replicate;
    let mut alone = run.ensemble().clone();
    alone.events = false;
    if alone.replicates > 1 {
        let verb = if flags.len() == 1 { "shows" } else { "show" };
        terminal::note(&format!("note: {} {verb} only the first replicate, number {number}", flags.join(", ")));
    }
    let changing = internal::changing_links(model);
    if options.network_out.is_some() && options.network_step.is_none() && !changing.is_empty() {
        terminal::note(&format!(
            "note: --network-out shows the links of step 0, and those of `{}` change; --network-step last shows the end",
            changing.join("`, `")
        ));
    }
    let scene = Scene::of(model)?;
    let plan = options.animation.as_ref().map(|_| plan_frames(options, model, &scene)).transpose()?;
    let step = AtomicU64::new(0);
    let progress = Progress {
        label: "Recording the first replicate",
        total: model.steps().into(),
        done: &|| step.load(Relaxed),
        control,
        prints: files.use_standard_output(),
    };
    let goes_on = |simulation: &Simulation| {
        step.store(simulation.current_step().into(), Relaxed);
        !control.is_cancelled()
    };
    progress.show_during(|| {
        let mut simulation = alone.simulation(model, number)?;
        record(&mut simulation, &scene, options, plan, files, goes_on)?;
        files
            .places
            .as_mut()
            .zip(internal::town(model))
            .map_or(Ok(()), |(out, town)| write_places(&simulation, &town.plan, &run.provenance_of_first(), out))
    })
}

fn plan_frames(options: &Options, model: &Model, scene: &Scene) -> Result<FramePlan> {
    let every = options.animation_every.map_or(1, NonZero::get);
    let plan = scene.plan(model, every)?;
    if let Some(message) = plan.message() {
        terminal::note(&format!("note: {message}"));
    }
    Ok(plan)
}

fn record(
    simulation: &mut Simulation,
    scene: &Scene,
    options: &Options,
    plan: Option<FramePlan>,
    files: &mut Files,
    goes_on: impl Fn(&Simulation) -> bool,
) -> Result<()> {
    let in_town = internal::town(simulation.model()).is_some();
    let first_states = simulation.states().to_vec();
    if let Some(positions) = &mut files.positions {
        positions.rows.put(if in_town { csv::WHEREABOUTS_HEADER } else { csv::POSITIONS_HEADER }.as_bytes())?;
        simulation.watch_outings();
    }
    let mut animation = files.animation.as_mut().map(|out| scene.gif(simulation, out)).transpose()?;
    let needs_end = files.agents.is_some() || files.places.is_some();
    let mut snapshot = files.snapshot.as_mut();
    let mut network = files.network.as_mut();
    loop {
        let step = simulation.current_step();
        let is_last = simulation.is_over();
        let mut positions = files.positions.as_mut().filter(|positions| !positions.rows.is_closed());
        if let Some(positions) = &mut positions {
            let write = if in_town { csv::write_whereabouts } else { csv::write_positions };
            write(simulation, &mut positions.rows).map_err(write_failure)?;
        }
        if let Some(out) = snapshot.take_if(|_| options.snapshot_step.unwrap_or(Moment::Last).has_come(simulation)) {
            scene.snapshot(simulation, out)?;
        }
        if let Some(table) = network.take_if(|_| options.network_step.unwrap_or(Moment::Step(0)).has_come(simulation)) {
            csv::write_network(simulation.world(), &mut table.rows).map_err(write_failure)?;
            files.network_step = step;
        }
        if let Some(animation) = animation.as_mut().filter(|_| is_last || plan.is_some_and(|plan| plan.includes(step)))
        {
            animation.add(simulation)?;
        }
        let needs_more =
            positions.is_some() || snapshot.is_some() || network.is_some() || animation.is_some() || needs_end;
        if is_last || !needs_more {
            break;
        }
        if !goes_on(simulation) {
            return Ok(());
        }
        simulation.step()?;
    }
    options.check_moments(simulation.current_step())?;
    animation.map(Gif::finish).transpose()?;
    if let Some(agents) = &mut files.agents {
        csv::write_agents(simulation, &first_states, &mut agents.rows).map_err(write_failure)?;
    }
    Ok(())
}
