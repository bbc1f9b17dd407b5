//! Meters and poles.

use crate::arrays::{Array, floats, indices};
use crate::calls::long;
use dapbench::{PoleIndex, Site};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;

#[pyclass(frozen, module = "dapbench._core")]
pub struct Instance(pub Arc<dapbench::Instance>);

#[pymethods]
impl Instance {
    #[staticmethod]
    fn load(py: Python<'_>, source: PathBuf, name: Option<String>) -> PyResult<Self> {
        let loaded = long(py, 1, |_| dapbench::Instance::load(source))?;
        Ok(Self(Arc::new(name.into_iter().fold(loaded, dapbench::Instance::with_name))))
    }

    #[staticmethod]
    fn load_stored(py: Python<'_>, file: PathBuf, name: String) -> PyResult<Self> {
        long(py, 1, move |_| dapbench::Instance::load_stored(file, &name)).map(Arc::new).map(Self)
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        let instance = Arc::clone(&self.0);
        long(py, 1, move |_| instance.save(folder))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn credit(&self) -> Option<&str> {
        self.0.credit()
    }

    fn counts(&self) -> (usize, usize) {
        (self.0.meters().len(), self.0.poles().len())
    }

    fn ids(&self, of_poles: bool) -> Vec<&str> {
        self.sites(of_poles).iter().map(|site| site.id.as_str()).collect()
    }

    fn positions<'py>(&self, py: Python<'py>, of_poles: bool) -> Array<'py> {
        floats(py, self.sites(of_poles).iter().flat_map(|it| [it.position.x, it.position.y]))
    }

    fn costs<'py>(&self, py: Python<'py>) -> Array<'py> {
        floats(py, self.details().map(|pole| if pole.existing { 0.0 } else { pole.cost }))
    }

    fn heights<'py>(&self, py: Python<'py>) -> Array<'py> {
        floats(py, self.details().map(|pole| pole.height_m.unwrap_or(f64::NAN)))
    }

    fn existing<'py>(&self, py: Python<'py>) -> Array<'py> {
        indices(py, self.0.existing_daps().map(PoleIndex::get))
    }
}

impl Instance {
    fn sites(&self, of_poles: bool) -> &[Site] {
        if of_poles { self.0.poles() } else { self.0.meters() }
    }

    fn details(&self) -> impl Iterator<Item = dapbench::PoleDetails> {
        (0..self.0.poles().len()).map(|place| self.0.pole_details(PoleIndex::new(place)))
    }
}
