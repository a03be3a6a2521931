//! What is wrong with a scenario, where, and what to do about it.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub severity: Severity,
    /// The value concerned, as `--set` names it: `sources.0.count`.
    pub path: String,
    /// A byte offset in the file, where the path does not say enough.
    pub offset: Option<usize>,
    pub cause: String,
    pub remedy: String,
}

impl Problem {
    pub(crate) fn error(path: impl Into<String>, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { severity: Severity::Error, path: path.into(), offset: None, cause: cause.into(), remedy: remedy.into() }
    }
}

#[derive(Debug, Default)]
pub struct Problems {
    list: Vec<Problem>,
    /// The paths of errors, in order, so that those below one path lie together.
    faulty: std::collections::BTreeSet<String>,
}

impl Problems {
    /// Notes an error, unless it only follows from one at the same value or above it.
    pub fn error(&mut self, path: impl Into<String>, cause: impl Into<String>, remedy: impl Into<String>) {
        let path = path.into();
        if !self.has_error_at_or_above(&path) {
            self.push(Problem::error(path, cause, remedy));
        }
    }

    pub fn warning(&mut self, path: impl Into<String>, cause: impl Into<String>, remedy: impl Into<String>) {
        self.push(Problem { severity: Severity::Warning, ..Problem::error(path, cause, remedy) });
    }

    pub(crate) fn push(&mut self, problem: Problem) {
        if problem.severity == Severity::Error && problem.offset.is_none() {
            self.faulty.insert(problem.path.clone());
        }
        self.list.push(problem);
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().any(|problem| problem.severity == Severity::Error)
    }

    /// Whether the value at `path`, or a part of it, is faulty and so only a stand-in.
    pub fn has_error_at(&self, path: &str) -> bool {
        let below = format!("{path}.");
        self.has_error_at_or_above(path)
            || self.faulty.range(below.clone()..).next().is_some_and(|next| next.starts_with(&below))
    }

    fn has_error_at_or_above(&self, path: &str) -> bool {
        ancestors(path).any(|path| self.faulty.contains(path))
    }

    /// The cause and the remedy of the first error, if there is one.
    pub fn first_error(self) -> Option<(String, String)> {
        self.list
            .into_iter()
            .find(|problem| problem.severity == Severity::Error)
            .map(|problem| (problem.cause, problem.remedy))
    }

    pub fn into_list(self) -> Vec<Problem> {
        self.list
    }
}

pub(crate) fn child(path: &str, key: impl std::fmt::Display) -> String {
    if path.is_empty() { key.to_string() } else { format!("{path}.{key}") }
}

/// The path itself, then each one above it up to the empty path of the whole file.
pub(crate) fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| {
        (!path.is_empty()).then(|| path.rsplit_once('.').map_or("", |(above, _)| above))
    })
}

/// The valid name that `name` is most likely a slip for.
pub(crate) fn likely_meant<'a>(name: &str, valid: &[&'a str]) -> Option<&'a str> {
    let name = name.trim().to_lowercase();
    let distance = |valid: &str| strsim::damerau_levenshtein(&name, &valid.to_lowercase());
    let nearest = valid.iter().copied().min_by_key(|valid| distance(valid))?;
    (distance(nearest) <= (nearest.len().max(name.len()) / 3).max(1)).then_some(nearest)
}

/// The remedy for a name that is not among the valid ones.
pub fn nearest_name(name: &str, valid: &[&str]) -> String {
    match likely_meant(name, valid) {
        Some(meant) => format!("did you mean {meant:?}?"),
        None => format!("use one of {}", quoted(valid)),
    }
}

pub(crate) fn quoted(names: &[&str]) -> String {
    const MOST: usize = 24;
    let shown: Vec<_> = names.iter().take(MOST).map(|name| format!("{name:?}")).collect();
    shown.join(", ") + if names.len() > MOST { ", …" } else { "" }
}

/// Goes through the list at `path`, and gives each item with its own path.
pub(crate) fn each<'a, T>(path: &'a str, items: &'a mut [T]) -> impl Iterator<Item = (String, &'a mut T)> {
    items.iter_mut().enumerate().map(move |(index, item)| (format!("{path}.{index}"), item))
}
