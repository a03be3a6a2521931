//! passus's errors as the package's exceptions.

use passus::Error;
use pyo3::prelude::*;

pub fn exception(error: Error) -> PyErr {
    let (class, problems) = match &error {
        Error::Input(problems) => ("InputError", &problems[..]),
        Error::Output { .. } => ("OutputError", &[][..]),
        _ => ("Error", &[][..]),
    };
    Python::attach(|py| {
        let problems = py.import("json")?.call_method1("loads", (serde_json::json!(problems).to_string(),))?;
        py.import("passus._errors")?.call_method1(class, (error.to_string(), problems)).map(PyErr::from_value)
    })
    .unwrap_or_else(|other| other)
}

/// For options that do not have the type that they must.
pub fn misuse(error: serde_json::Error) -> PyErr {
    let text = error.to_string();
    pyo3::exceptions::PyTypeError::new_err(text.split(" at line ").next().unwrap_or(&text).to_owned())
}
