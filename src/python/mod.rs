//! The extension module `agony_rs._core`: arrays in, arrays out, no logic.

mod general;
mod network;
mod run;

use pyo3::prelude::*;

#[pymodule(name = "_core")]
fn extension(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<network::PyNetwork>()?;
    module.add_class::<network::PyOptimum>()?;
    module.add_function(wrap_pyfunction!(general::gen_agony, module)?)?;
    Ok(())
}
