//! The extension module `agony_rs._core`: arrays in, arrays out, no logic.

mod arrays;
mod cells;
mod changes;
mod clocks;
mod distinct;
mod general;
mod lists;
mod moves;
mod network;
mod order;
mod path;
mod run;
mod solved;
mod strengths;
mod terms;

use pyo3::prelude::*;

#[pymodule(name = "_core")]
fn extension(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<network::PyNetwork>()?;
    module.add_class::<solved::PySolved>()?;
    module.add_class::<terms::PyTerms>()?;
    module.add("NoOptimum", module.py().get_type::<run::NoOptimum>())?;
    module.add_function(wrap_pyfunction!(cells::split_cells, module)?)?;
    module.add_function(wrap_pyfunction!(cells::distinct_cells, module)?)?;
    module.add_function(wrap_pyfunction!(solved::fluc, module)?)?;
    module.add_function(wrap_pyfunction!(changes::change2ranks, module)?)?;
    module.add_function(wrap_pyfunction!(changes::ranks2change, module)?)?;
    module.add_function(wrap_pyfunction!(changes::seg, module)?)?;
    module.add_function(wrap_pyfunction!(changes::seg_paper, module)?)?;
    module.add_function(wrap_pyfunction!(changes::eras, module)?)?;
    module.add_function(wrap_pyfunction!(changes::gains, module)?)?;
    module.add_function(wrap_pyfunction!(moves::moves, module)?)?;
    module.add_function(wrap_pyfunction!(general::gen_agony, module)?)?;
    module.add_function(wrap_pyfunction!(lists::types_in, module)?)?;
    module.add_function(wrap_pyfunction!(lists::integers, module)?)?;
    module.add_function(wrap_pyfunction!(lists::floats, module)?)?;
    module.add_function(wrap_pyfunction!(lists::unzip, module)?)?;
    module.add_function(wrap_pyfunction!(lists::owners, module)?)?;
    module.add_function(wrap_pyfunction!(clocks::clocks, module)?)?;
    module.add_function(wrap_pyfunction!(clocks::all_in_zone, module)?)?;
    module.add_function(wrap_pyfunction!(cells::iso_times, module)?)?;
    module.add_function(wrap_pyfunction!(distinct::distinct, module)?)?;
    module.add_function(wrap_pyfunction!(path::lambda_path, module)?)?;
    module.add_function(wrap_pyfunction!(path::piece_within, module)?)?;
    module.add_function(wrap_pyfunction!(run::set_cores_busy, module)?)?;
    order::register(module)?;
    strengths::register(module)
}
