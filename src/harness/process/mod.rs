//! Making one run in processes of its own: a supervisor, and below it a worker.
//!
//! The three talk through a scratch folder. The harness writes an order there, and the worker
//! keeps a journal. If the worker does not finish, a second one verifies its last plan.
//! Work that must not be measured is done in the same way.

mod journal;
mod launcher;
mod order;
mod second_look;
mod supervisor;
mod worker;

pub(super) use launcher::{Attempt, Launcher};
pub(crate) use order::Stage;
pub(super) use order::this_program;
pub(crate) use supervisor::supervise;
pub(crate) use worker::work;
