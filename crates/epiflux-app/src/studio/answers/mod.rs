//! The questions that the page can ask. `answers.d.ts`, among the page's files, gives the shape of each answer.

mod compare;
mod curves;
mod export;
mod gallery;
mod model;
mod reproduction;
mod rewrite;
mod sweep;
mod upload;

use std::panic::{AssertUnwindSafe, catch_unwind};

use bytes::Bytes;
use epiflux::{Error, Result};
use serde::de::DeserializeOwned;

use super::{Backend, Reply, limits, live};

/// How long an answer takes, by which a transport can keep quick ones from waiting behind long ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// It runs one replicate at most.
    Quick,
    /// It runs many replicates.
    Long,
}

type Work = Box<dyn FnOnce(&Backend, Bytes, &dyn Reply) -> Result<()> + Send>;

/// One kind of question.
pub struct Route {
    /// How long its answer takes.
    pub pace: Pace,
    /// A transport refuses a longer question unread.
    pub most_bytes: usize,
    work: Work,
}

impl Route {
    /// The route of this name, if there is one.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "gallery" => Self::from_json(Pace::Quick, gallery::answer),
            "model" => Self::from_json(Pace::Quick, model::answer),
            "scene" => Self::from_json(Pace::Quick, live::scene),
            "frame" => Self::from_json(Pace::Quick, live::frame),
            "inspect" => Self::from_json(Pace::Quick, live::inspect),
            "curves" => Self::from_json(Pace::Long, curves::answer),
            "reproduction" => Self::from_json(Pace::Long, reproduction::answer),
            "compare" => Self::from_json(Pace::Long, compare::answer),
            "sweep" => Self::from_json(Pace::Long, sweep::answer),
            "export" => Self::from_json(Pace::Long, export::answer),
            "upload" => Self {
                pace: Pace::Quick,
                most_bytes: limits::FILE_BYTES + upload::NAME_BYTES,
                work: Box::new(upload::answer),
            },
            _ => return None,
        })
    }

    /// Works on this thread until the last message is sent. An error, and even a panic, becomes a message too.
    pub fn answer(self, backend: &Backend, question: Bytes, reply: &dyn Reply) {
        let work = AssertUnwindSafe(|| (self.work)(backend, question, reply));
        let outcome = catch_unwind(work).unwrap_or_else(|_| Err(Error::failure("epiflux met a fault of its own")));
        if let Err(error) = outcome {
            reply.refuse(&error);
        }
    }

    fn from_json<Q: DeserializeOwned + 'static>(pace: Pace, answer: fn(&Backend, Q, &dyn Reply) -> Result<()>) -> Self {
        let work = move |backend: &Backend, bytes: Bytes, reply: &dyn Reply| {
            let fault = |cause| Error::bad_input(format!("the studio cannot read this question: {cause}"));
            answer(backend, serde_json::from_slice(&bytes).map_err(fault)?, reply)
        };
        Self { pace, most_bytes: limits::QUESTION_BYTES, work: Box::new(work) }
    }
}
