//! A packet-level check of the delay model.
