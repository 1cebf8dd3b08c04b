//! The first replicate of a setup, step by step, for the live view.

mod frame;
mod inspect;
mod layout;
mod playback;
mod sample;
mod scene;

use std::sync::{Arc, Mutex};

use epiflux::{Result, Simulation};

use crate::studio::lru::Lru;
use crate::studio::setup::{Backend, Prepared, Setup};
pub use frame::answer as frame;
pub use inspect::answer as inspect;
use playback::{AgentHistory, Playback};
use sample::Sample;
pub use scene::answer as scene;

type Layout = Vec<layout::Point>;

/// What is kept between questions.
pub struct LiveCache {
    runs: Lru<Setup, Run>,
    /// By the number of dots and their links, so that a network is laid out once however the sliders move.
    layouts: Lru<(usize, Vec<[u32; 2]>), Layout>,
}

impl Default for LiveCache {
    fn default() -> Self {
        Self { runs: Lru::new(2), layouts: Lru::new(4) }
    }
}

struct Run {
    prepared: Arc<Prepared>,
    start: Simulation,
    samples: Lru<String, Sample>,
    playback: Mutex<Playback>,
    history: Mutex<Option<AgentHistory>>,
}

impl Run {
    fn of(backend: &Backend, setup: &Setup) -> Result<Arc<Self>> {
        let prepared = backend.prepare(setup)?;
        backend.live.runs.get(Setup { replicates: String::new(), ..setup.clone() }, || {
            let mut start = prepared.ensemble.simulation(&prepared.model, 0)?;
            start.log_events();
            let playback = Mutex::new(Playback::new(&start)?);
            Ok(Self { prepared, start, samples: Lru::new(2), playback, history: Mutex::default() })
        })
    }

    /// Who is drawn in the view of this name, or else in the first view.
    fn sample(&self, view: &str) -> Result<Arc<Sample>> {
        self.samples.get(view.to_owned(), || Sample::new(self.start.world(), view))
    }
}
