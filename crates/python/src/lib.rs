//! Internal to passus: the compiled half of the Python package, whose other half is in `package/`.
//!
//! Options and results cross as JSON, and arrays as bytes. `calls` has one function for each command, and `simulation`
//! wraps a session that Python steps and steers. `host` lends Python's models, route rules and workers to passus.
//! Long work goes through `waiting`, so that Python can show its progress and interrupt it.

mod arrays;
mod calls;
mod errors;
mod host;
mod simulation;
mod waiting;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `passus` command, and gives its exit code.
#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| passus::embedding::command_line(arguments))
}

#[pyfunction]
fn templates() -> Vec<(&'static str, &'static str)> {
    passus::templates().iter().map(|template| (template.name, template.text)).collect()
}

/// Does one task of a study on a worker.
#[pyfunction]
fn work(py: Python, task: &str, host: &host::Host) -> PyResult<String> {
    host.outcome(py.detach(|| passus::embedding::work(task, &host.lent)))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<host::Host>()?;
    module.add_class::<simulation::Simulation>()?;
    module.add_function(wrap_pyfunction!(calls::call, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(templates, module)?)?;
    module.add_function(wrap_pyfunction!(work, module)?)
}
