//! Python lists as arrays. igraph hands over nothing else, and NumPy reads lists slowly.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyType};

use super::arrays::Array;

/// How many items are read between two looks for Ctrl-C.
const BETWEEN_SIGNALS: usize = 1 << 16;

/// Calls `visit` with the position and value of every item.
pub(super) fn each<'py>(
    list: &Bound<'py, PyList>,
    mut visit: impl FnMut(usize, Bound<'py, PyAny>) -> PyResult<()>,
) -> PyResult<()> {
    for (position, item) in list.iter().enumerate() {
        if (position + 1) % BETWEEN_SIGNALS == 0 {
            list.py().check_signals()?;
        }
        visit(position, item)?;
    }
    Ok(())
}

/// The array of what `read` makes of every item.
fn collect<'py, T: numpy::Element>(
    list: &Bound<'py, PyList>,
    read: impl Fn(Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Array<'py, T>> {
    let mut values = Vec::with_capacity(list.len());
    each(list, |_, item| read(item).map(|value| values.push(value)))?;
    Ok(values.into_pyarray(list.py()))
}

#[pyfunction]
pub(super) fn types_in<'py>(values: &Bound<'py, PyList>) -> Vec<Bound<'py, PyType>> {
    let mut types: Vec<Bound<'py, PyType>> = Vec::new();
    for value in values {
        let kind = value.get_type_ptr();
        if types.iter().all(|seen| seen.as_type_ptr() != kind) {
            types.push(value.get_type());
        }
    }
    types
}

#[pyfunction]
pub(super) fn integers<'py>(values: &Bound<'py, PyList>) -> PyResult<Array<'py, i64>> {
    collect(values, |value| value.extract())
}

#[pyfunction]
pub(super) fn floats<'py>(values: &Bound<'py, PyList>) -> PyResult<Array<'py, f64>> {
    collect(values, |value| value.extract())
}

#[pyfunction]
pub(super) fn unzip<'py>(
    edges: &Bound<'py, PyList>,
) -> PyResult<(Array<'py, u32>, Array<'py, u32>)> {
    let mut targets = Vec::with_capacity(edges.len());
    let mut sources = Vec::with_capacity(edges.len());
    each(edges, |_, edge| {
        let (source, target): (u32, u32) = edge.extract()?;
        sources.push(source);
        targets.push(target);
        Ok(())
    })?;
    let py = edges.py();
    Ok((sources.into_pyarray(py), targets.into_pyarray(py)))
}

#[pyfunction]
pub(super) fn owners<'py>(incident: &Bound<'py, PyAny>, edges: usize) -> PyResult<Array<'py, u32>> {
    let changed = || PyValueError::new_err("the graph changed while it was read.");
    let mut owner = vec![0; edges];
    for (own, vertex) in incident.try_iter()?.zip(0..=u32::MAX) {
        incident.py().check_signals()?;
        for edge in own?.cast::<PyList>()? {
            let edge: u32 = edge.extract()?;
            *owner.get_mut(edge as usize).ok_or_else(changed)? = vertex;
        }
    }
    Ok(owner.into_pyarray(incident.py()))
}
