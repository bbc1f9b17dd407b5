//! Arrays as the bytes that `numpy.frombuffer` takes, so that no build depends on NumPy.

use crate::calls::InputError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

pub type Array<'py> = Bound<'py, PyByteArray>;

pub fn floats(py: Python<'_>, values: impl IntoIterator<Item = f64>) -> Array<'_> {
    PyByteArray::new(py, Vec::from_iter(values.into_iter().map(f64::to_ne_bytes)).as_flattened())
}

/// As 64-bit integers, with -1 for none.
pub fn indices<Index: Into<Option<usize>>>(
    py: Python<'_>,
    values: impl IntoIterator<Item = Index>,
) -> Array<'_> {
    let bytes = |index: Index| index.into().map_or(-1, |it| it as i64).to_ne_bytes();
    PyByteArray::new(py, Vec::from_iter(values.into_iter().map(bytes)).as_flattened())
}

/// The rows of a sparse matrix, in SciPy's compressed form.
pub struct Rows<Value> {
    pub starts: Vec<usize>,
    pub columns: Vec<usize>,
    pub values: Vec<Value>,
}

impl<Value, Row: IntoIterator<Item = (usize, Value)>> FromIterator<Row> for Rows<Value> {
    fn from_iter<All: IntoIterator<Item = Row>>(rows: All) -> Self {
        let (mut starts, mut entries) = (vec![0], (Vec::new(), Vec::new()));
        for row in rows {
            entries.extend(row);
            starts.push(entries.0.len());
        }
        Self { starts, columns: entries.0, values: entries.1 }
    }
}

/// Refuses an index that is not that of one of `count` sites.
pub fn place(index: i64, count: usize, kind: &str) -> PyResult<usize> {
    usize::try_from(index).ok().filter(|&place| place < count).ok_or_else(|| {
        InputError::new_err(format!(
            "there is no {kind} {index}: the instance has {count}, counted from 0"
        ))
    })
}
