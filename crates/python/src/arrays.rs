//! Numbers as bytes that NumPy reads without a copy.

use pyo3::prelude::*;
use pyo3::types::PyByteArray;

fn bytes(py: Python, numbers: impl Iterator<Item = [u8; 8]>) -> Bound<PyAny> {
    PyByteArray::new(py, numbers.collect::<Vec<_>>().as_flattened()).into_any()
}

pub fn floats(py: Python, values: impl Iterator<Item = f64>) -> Bound<PyAny> {
    bytes(py, values.map(f64::to_ne_bytes))
}

pub fn vectors(py: Python, values: impl Iterator<Item = [f64; 2]>) -> Bound<PyAny> {
    PyByteArray::new(
        py,
        values.map(|pair| pair.map(f64::to_ne_bytes)).collect::<Vec<_>>().as_flattened().as_flattened(),
    )
    .into_any()
}

pub fn integers(py: Python, values: impl Iterator<Item = i64>) -> Bound<PyAny> {
    bytes(py, values.map(i64::to_ne_bytes))
}

pub fn read<T>(bytes: &[u8], number: fn([u8; 8]) -> T) -> Vec<T> {
    bytes.as_chunks().0.iter().copied().map(number).collect()
}
