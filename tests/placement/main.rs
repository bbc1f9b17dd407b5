//! The model, the verifier and the methods, through the public interface.

mod brute_force;
mod certificates;
mod commands;
mod costs;
mod edge_cases;
mod edge_problems;
mod edge_sweep;
mod heuristics;
mod integer_programs;
mod literal_model;
mod literal_router;
mod real_network;
mod regions;
mod required;
mod self_routing;
mod shared_channel;
mod support;
mod tradeoff;
mod verifier;
mod wrong_optima;
