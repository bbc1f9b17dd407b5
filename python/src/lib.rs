//! `dapbench._core`: the library's public interface in plain values. The Python package around it
//! adds NumPy, the checks on types, and the documentation.

mod arrays;
mod calls;
mod instance;
mod plan;
mod problem;
mod scenario;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::{instance::Instance, plan::Plan, problem::Problem, scenario::Scenario};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
