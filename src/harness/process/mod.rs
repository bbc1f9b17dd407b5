//! Making one run in processes of its own: a supervisor, and below it a worker.
//!
//! The three talk through a scratch folder. The harness writes an order there, and the worker
//! keeps a journal. A second worker does what must not be measured: it judges a program's answers,
//! or verifies the last plan of a worker that did not finish.

mod call;
mod clock;
mod ending;
mod history;
mod journal;
mod launcher;
mod order;
mod output;
mod second_look;
mod sightings;
mod supervisor;
mod times;
mod verdict;
mod worker;

pub(super) use launcher::{Attempt, Launcher};
pub(crate) use order::Stage;
pub(crate) use supervisor::supervise;
pub(crate) use worker::work;
