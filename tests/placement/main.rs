//! The model, the verifier and the methods, through the public interface.

mod brute_force;
mod commands;
mod costs;
mod edge_cases;
mod heuristics;
mod integer_programs;
mod literal_model;
mod real_network;
mod regions;
mod required;
mod shared_channel;
mod support;
mod verifier;
mod wrong_optima;
