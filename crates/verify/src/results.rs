//! What came of a verification: its checks, counted by what each is worth.

use std::collections::BTreeMap;
use std::fmt;

use passus_files::VERSION;
use serde::Serialize;

use crate::experiment::Kind;

/// What came of a verification.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The version that ran it.
    pub passus: String,
    /// For RiMEA's tests, the model and all else that was set, in words.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tested: Option<String>,
    /// For every kind, also one without checks.
    pub counts: BTreeMap<CheckKind, CheckCount>,
    /// In the order of the page.
    pub checks: Vec<Check>,
}

/// One published result, or one criterion, beside our figure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Such as `steps/lanes/two` or `rimea/01/time`.
    pub id: String,
    /// Where the experiment or the test was published.
    pub source: String,
    /// Whether the expectation is the source's or ours.
    pub kind: CheckKind,
    /// Why it is not a published result.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remark: Option<String>,
    /// The figure or statement, and what counts as agreeing with it.
    pub expected: String,
    /// Our figure.
    pub measured: String,
    /// Whether the result was reproduced, or the criterion met. It is false for what cannot be checked.
    pub passed: bool,
}

/// What agreement with a check is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CheckKind {
    /// A number that the source prints.
    PublishedFigure,
    /// An order, a direction or a pattern that the source states.
    PublishedTrend,
    /// It echoes an input, is not in the source, or rests on something that was chosen to fit.
    OwnExpectation,
    /// No run can decide it, so it is neither a success nor a failure.
    NotCheckable,
}

/// Of the checks of one kind.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct CheckCount {
    /// How many there are.
    pub total: usize,
    /// How many of them passed.
    pub passed: usize,
}

impl CheckKind {
    pub(super) const ALL: [Self; 4] =
        [Self::PublishedFigure, Self::PublishedTrend, Self::OwnExpectation, Self::NotCheckable];

    /// One check of this kind, and a heading for several.
    pub(super) fn names(self) -> [&'static str; 2] {
        match self {
            Self::PublishedFigure => ["Published figure", "Published figures"],
            Self::PublishedTrend => ["Published trend", "Published trends"],
            Self::OwnExpectation => ["Own expectation", "Own expectations"],
            Self::NotCheckable => ["Not checkable"; 2],
        }
    }

    fn count(self, checks: &[Check]) -> CheckCount {
        let own = || checks.iter().filter(|check| check.kind == self);
        CheckCount { total: own().count(), passed: own().filter(|check| check.passed).count() }
    }

    /// Such as "2 of 3". None if there is no check of this kind.
    pub(super) fn score(self, checks: &[Check]) -> Option<String> {
        let CheckCount { total, passed } = self.count(checks);
        (total > 0).then(|| if self == Self::NotCheckable { total.to_string() } else { format!("{passed} of {total}") })
    }
}

impl Check {
    pub(super) fn new(experiment: &str, source: &str, check: crate::experiment::Check) -> Self {
        let crate::experiment::Check { name, kind, expected, measured, passed } = check;
        let (kind, remark) = match kind {
            Kind::Figure => (CheckKind::PublishedFigure, None),
            Kind::Trend => (CheckKind::PublishedTrend, None),
            Kind::Own(why) => (CheckKind::OwnExpectation, Some(why.into())),
            Kind::NotCheckable(why) => (CheckKind::NotCheckable, Some(why.into())),
        };
        Self { id: format!("{experiment}/{name}"), source: source.into(), kind, remark, expected, measured, passed }
    }

    /// Its kind, and why it has that.
    pub(super) fn standing(&self) -> String {
        let [kind, _] = self.kind.names();
        self.remark.as_ref().map_or(kind.into(), |remark| format!("{kind}. {remark}"))
    }
}

impl Verification {
    pub(super) fn new(tested: Option<String>, checks: Vec<Check>) -> Self {
        let counts = CheckKind::ALL.map(|kind| (kind, kind.count(&checks))).into();
        Self { passus: VERSION.into(), tested, counts, checks }
    }

    /// Whether a check of any kind failed. One that cannot be checked has not.
    pub fn has_failures(&self) -> bool {
        self.checks.iter().any(|check| !check.passed && check.kind != CheckKind::NotCheckable)
    }

    pub(super) fn finding(&self, check: &Check) -> &'static str {
        let words = match check.kind {
            CheckKind::NotCheckable => ["No verdict"; 2],
            _ if self.tested.is_some() => ["Failed", "Passed"],
            CheckKind::OwnExpectation => ["Not met", "Met"],
            _ => ["Not reproduced", "Reproduced"],
        };
        words[usize::from(check.passed)]
    }

    pub(super) fn verdict(&self) -> String {
        let of_tests = self.tested.as_ref().map(|tested| {
            let tests = || self.checks.chunk_by(|a, b| a.source == b.source);
            let passed = tests().filter(|checks| checks.iter().all(|check| check.passed)).count();
            format!("{passed} of {} RiMEA tests are passed by {tested}.", tests().count())
        });
        let of_kind = |kind: CheckKind| {
            let verb = match kind {
                CheckKind::NotCheckable => "",
                CheckKind::PublishedFigure | CheckKind::PublishedTrend if self.tested.is_none() => " reproduced",
                _ => " met",
            };
            Some(format!("{}{verb}: {}.", kind.names()[1], kind.score(&self.checks)?))
        };
        of_tests.into_iter().chain(CheckKind::ALL.into_iter().filter_map(of_kind)).collect::<Vec<_>>().join(" ")
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for check @ Check { id, expected, measured, .. } in &self.checks {
            let (finding, kind) = (self.finding(check), check.standing());
            writeln!(out, "{finding}: {id}\n  Kind:   {kind}\n  Wanted: {expected}\n  passus: {measured}")?;
        }
        write!(out, "{}", self.verdict())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of(checks: &[(Kind, bool)]) -> Verification {
        let check = |&(kind, passed): &(Kind, bool)| {
            Check::new("", "", crate::experiment::Check::new("", kind, "", String::new(), passed))
        };
        Verification::new(None, checks.iter().map(check).collect())
    }

    #[test]
    fn kinds_are_counted_apart_and_what_cannot_be_checked_is_no_failure() {
        let checks =
            [(Kind::NotCheckable(""), false), (Kind::Figure, true), (Kind::Own(""), true), (Kind::Own(""), false)];
        assert_eq!(
            of(&checks).verdict(),
            "Published figures reproduced: 1 of 1. Own expectations met: 1 of 2. Not checkable: 1."
        );
        assert_eq!([of(&checks[..3]).has_failures(), of(&checks).has_failures()], [false, true]);
    }
}
