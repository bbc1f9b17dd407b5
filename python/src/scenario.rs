//! Settings.

use crate::calls::exception;
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "dapbench._core")]
pub struct Scenario(pub dapbench::Scenario);

#[pymethods]
impl Scenario {
    #[staticmethod]
    fn load(source: PathBuf) -> PyResult<Self> {
        dapbench::Scenario::load(source).map(Self).map_err(exception)
    }

    fn changed(&self, changes: Vec<String>) -> PyResult<Self> {
        self.0.clone().with(changes).map(Self).map_err(exception)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    /// Python 3.10 reads no TOML.
    fn to_json(&self) -> String {
        let table: toml::Table = self.0.to_toml().parse().expect("the library wrote it");
        serde_json::to_string(&table).expect("plain data")
    }
}
