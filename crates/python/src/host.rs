//! Python's models, route rules and executors, as passus calls them from its own threads.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use passus::embedding::{self, Done, Fork, Layout, Parameter, Plugin, Scenery, Service, Workers, id_of};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::arrays::{floats, integers, read, vectors};
use crate::errors::exception;

/// What one call of the package shares with the threads that work for it.
#[derive(Default)]
pub struct Link {
    /// The first that Python code raised. The caller gets it as it is, with its traceback.
    raised: Mutex<Option<PyErr>>,
    /// A Ctrl-C that Python heard in the middle of a model, which is then asked again.
    pub deferred: Mutex<Option<PyErr>>,
    pub is_stopping: AtomicBool,
    /// The caller has gone on, so its interpreter may be shutting down.
    pub is_abandoned: AtomicBool,
}

impl Link {
    fn note(&self, error: PyErr) -> String {
        let words = error.to_string();
        self.raised.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        self.is_stopping.store(true, Ordering::Relaxed);
        words
    }

    fn patiently<T>(&self, py: Python, code: impl Fn(Python) -> PyResult<T>) -> PyResult<T> {
        code(py).or_else(|error| match self.deferred.lock().ok().filter(|deferred| deferred.is_none()) {
            Some(mut deferred) if error.is_instance_of::<PyKeyboardInterrupt>(py) => {
                *deferred = Some(error);
                drop(deferred);
                code(py)
            }
            _ => Err(error),
        })
    }

    fn call<T>(&self, code: impl Fn(Python) -> PyResult<T>) -> Result<T, String> {
        let has_raised = self.raised.lock().unwrap_or_else(PoisonError::into_inner).is_some();
        let is_wanted = !has_raised && !self.is_abandoned.load(Ordering::Relaxed);
        let outcome =
            is_wanted.then(|| Python::try_attach(|py| self.patiently(py, code).map_err(|error| self.note(error))));
        outcome.flatten().unwrap_or_else(|| Err("was not called, as the run had been given up".into()))
    }
}

#[pyclass(frozen)]
pub struct Host {
    pub lent: embedding::Host,
    pub link: Arc<Link>,
}

#[pymethods]
impl Host {
    #[new]
    fn new(plugins: Vec<Bound<PyAny>>, workers: Option<Py<PyAny>>) -> PyResult<Self> {
        let link = Arc::new(Link::default());
        let plugins: Vec<_> = plugins.iter().map(|own| plugin(own, link.clone())).collect::<PyResult<_>>()?;
        let workers = workers.map(|object| Box::new(Executor { object, link: link.clone() }) as Box<dyn Workers>);
        Ok(Self { lent: embedding::Host::new(plugins, workers), link })
    }
}

impl Host {
    /// An exception of Python code comes before the error that it has led to.
    pub fn outcome<T>(&self, result: Result<T, passus::Error>) -> PyResult<T> {
        let raised = self.link.raised.lock().unwrap_or_else(PoisonError::into_inner).take();
        raised.map_or_else(|| result.map_err(exception), Err)
    }
}

fn plugin(object: &Bound<PyAny>, link: Arc<Link>) -> PyResult<Plugin> {
    let name: String = object.getattr("name")?.extract()?;
    let listed: Vec<(String, f64, Option<[f64; 2]>)> = object.call_method0("_listed")?.extract()?;
    let parameters = listed.into_iter().map(|(key, value, bounds)| Parameter { key, value, bounds }).collect();
    let (number, own) = (|key: &str| object.getattr(key)?.extract::<f64>(), object.clone().unbind());
    let is_model = object.hasattr("time_step")?;
    let title = format!("the {} {name:?}", if is_model { "model" } else { "route rule" });
    let ask = move |arrays: &dyn Fn(&Bound<PyDict>) -> PyResult<()>, values: &[f64]| {
        let answer = link.call(|py| {
            let filled = PyDict::new(py);
            arrays(&filled)?;
            Ok(own.bind(py).call_method1("_answer", (filled, values))?.cast_into::<PyBytes>()?.as_bytes().to_vec())
        });
        answer.map_err(|words| format!("{title} failed: {words}"))
    };
    let service = if is_model {
        let velocities = move |scenery: &Scenery, values: &[f64]| {
            Ok(read(&ask(&|arrays| show_scenery(scenery, arrays), values)?, f64::from_ne_bytes).as_chunks().0.to_vec())
        };
        Service::MovesAll { time_step: number("time_step")?, reach: number("reach")?, velocities: Box::new(velocities) }
    } else {
        let choices = move |fork: &Fork, layout: &Layout, values: &[f64]| {
            Ok(read(&ask(&|arrays| show_fork(fork, layout, arrays), values)?, |bytes| {
                i64::from_ne_bytes(bytes) as usize
            }))
        };
        Service::ChoosesRoutes { interval: number("interval")?, choices: Box::new(choices) }
    };
    Ok(Plugin { name, parameters, service })
}

fn show_scenery(Scenery { floor, time, seconds, people }: &Scenery, arrays: &Bound<PyDict>) -> PyResult<()> {
    let (py, each, neighbours) = (arrays.py(), || people.iter(), || people.iter().flat_map(|own| &own.neighbours));
    let owners =
        |counts: Vec<usize>| integers(py, (0..).zip(counts).flat_map(|(row, count)| std::iter::repeat_n(row, count)));
    arrays.set_item("floor", floor)?;
    arrays.set_item("time", time)?;
    arrays.set_item("seconds", seconds)?;
    let columns = [
        ("ids", integers(py, each().map(|own| own.id.into()))),
        ("positions", vectors(py, each().map(|own| own.position))),
        ("velocities", vectors(py, each().map(|own| own.velocity))),
        ("free_speeds", floats(py, each().map(|own| own.free_speed))),
        ("radii", floats(py, each().map(|own| own.radius))),
        ("ways", vectors(py, each().map(|own| own.way))),
        ("neighbour_rows", owners(each().map(|own| own.neighbours.len()).collect())),
        ("neighbour_offsets", vectors(py, neighbours().map(|own| own.offset))),
        ("neighbour_velocities", vectors(py, neighbours().map(|own| own.velocity))),
        ("neighbour_radii", floats(py, neighbours().map(|own| own.radius))),
        ("wall_rows", owners(each().map(|own| own.walls.len()).collect())),
        ("wall_offsets", vectors(py, each().flat_map(|own| own.walls.iter().copied()))),
    ];
    columns.into_iter().try_for_each(|(key, column)| arrays.set_item(key, column))
}

fn show_fork(Fork { time, options, people, seconds }: &Fork, layout: &Layout, arrays: &Bound<PyDict>) -> PyResult<()> {
    let (py, each) = (arrays.py(), || people.iter());
    arrays.set_item("time", time)?;
    arrays.set_item("options", options.iter().map(|&stop| id_of(layout, stop)).collect::<Vec<_>>())?;
    arrays.set_item("floors", each().map(|own| layout.floors[own.floor].id.as_str()).collect::<Vec<_>>())?;
    let columns = [
        ("ids", integers(py, each().map(|own| own.id.into()))),
        ("positions", vectors(py, each().map(|own| own.position.into()))),
        ("free_speeds", floats(py, each().map(|own| own.speed))),
        ("current", integers(py, each().map(|own| own.current as i64))),
        ("seconds", floats(py, seconds.iter().copied())),
    ];
    columns.into_iter().try_for_each(|(key, column)| arrays.set_item(key, column))
}

struct Executor {
    object: Py<PyAny>,
    link: Arc<Link>,
}

/// What Python calls with a task's answer or its exception.
#[pyclass(frozen)]
struct Receipt {
    done: Arc<Mutex<Option<Done>>>,
    link: Arc<Link>,
}

fn finish(done: &Mutex<Option<Done>>, answer: Result<String, String>) {
    if let Some(done) = done.lock().unwrap_or_else(PoisonError::into_inner).take() {
        done(answer);
    }
}

#[pymethods]
impl Receipt {
    /// None is for a task that was cancelled.
    fn __call__(&self, answer: &Bound<PyAny>) {
        let failed = |_| {
            if answer.is_none() { "it was cancelled".into() } else { self.link.note(PyErr::from_value(answer.clone())) }
        };
        finish(&self.done, answer.extract::<String>().map_err(failed));
    }
}

impl Workers for Executor {
    fn submit(&self, task: String, done: Done) {
        let done = Arc::new(Mutex::new(Some(done)));
        let receipt = || Receipt { done: done.clone(), link: self.link.clone() };
        if let Err(words) = self.link.call(|py| self.object.call_method1(py, "submit", (&task, receipt())).map(drop)) {
            finish(&done, Err(words));
        }
    }

    fn cancel(&self) {
        let _ = self.link.call(|py| self.object.call_method0(py, "cancel").map(drop));
    }
}
