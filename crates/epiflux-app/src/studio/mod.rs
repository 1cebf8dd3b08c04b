//! Answers the questions of the studio's page. A transport carries each question to its [`Route`], and the messages
//! of the answer back through a [`Reply`].
//!
//! The page holds all that the user has chosen, and sends it whole with each question. The [`Backend`] only keeps what
//! makes the next answer quick, and the files that were dropped in. So tabs do not disturb each other, and a question
//! that the page gives up can simply be cancelled.

mod answers;
mod commands;
mod files;
mod limits;
mod live;
mod lru;
mod reply;
mod setup;
mod sources;
mod spelling;

pub use answers::{Pace, Route};
pub use reply::Reply;
pub use setup::Backend;
pub use sources::ExampleFiles;
pub use spelling::Controls;
