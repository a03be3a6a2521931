//! An assignment in words, for the terminal and for the report.

use std::fmt;

use passus_run::Status;
use passus_run::wording::{count, people, time};

use super::results::{Assignment, Change, Goal, Outcome, Stopped};

/// A larger gap is worth a warning.
const WIDE_GAP: f64 = 0.1;

impl Change {
    pub(super) fn action(&self) -> String {
        let (place, at) = (&self.place, self.at.as_ref().map_or(String::new(), |at| format!(" at {at}")));
        match self.width {
            0.0 => format!("Closing “{place}”{at}"),
            width => format!("Narrowing “{place}”{at} to {width} m"),
        }
    }

    pub(super) fn finding(&self) -> String {
        match (self.mean_travel_time, &self.refusal) {
            (Some(seconds), _) if self.confirmed => format!("helps: the equilibrium then takes {}", time(seconds)),
            (Some(seconds), _) => format!("does not clearly help: the equilibrium then takes {}", time(seconds)),
            (None, cause) => {
                format!("could not be tried, as {}", cause.as_deref().unwrap_or("its scenario was refused"))
            }
        }
    }
}

impl Assignment {
    pub(super) fn outcomes(&self) -> impl Iterator<Item = (Goal, &Outcome)> {
        Goal::ALL.into_iter().zip([&self.nash, &self.system]).filter_map(|(goal, own)| Some((goal, own.as_ref()?)))
    }

    /// One or two sentences for each finding.
    pub(super) fn verdicts(&self) -> Vec<String> {
        if self.status == Status::Interrupted {
            return vec!["The assignment was interrupted.".into()];
        } else if let Some((_, only)) = self.outcomes().find(|(_, outcome)| outcome.stopped == Stopped::OneRoute) {
            let mean = time(only.figures.mean_travel_time);
            return vec![format!(
                "There is only one route for each person, so there is nothing to assign. The mean travel time is {mean}."
            )];
        }
        let verdict = |(goal, outcome): (Goal, &Outcome)| {
            let rounds = count(outcome.rounds.len() as u64, "round");
            let end = match outcome.stopped {
                Stopped::Settled => format!("It settled after {rounds}"),
                Stopped::FixedPoint | Stopped::OneRoute => format!("After {rounds} nobody found a better way"),
                Stopped::RoundLimit => format!("It had not settled after {rounds}"),
            };
            let [first, last] = [outcome.rounds[0], outcome.figures].map(|round| time(round.mean_travel_time));
            let gap = 100.0 * outcome.figures.gap;
            format!(
                "{}: the mean travel time is {last}, from {first} in the first round. {end}, with a gap of {gap:.1}%.",
                goal.task()
            )
        };
        let is_settled = self.outcomes().all(|(_, outcome)| outcome.stopped != Stopped::RoundLimit);
        let price = self.price_of_anarchy.map(|price| match is_settled {
            true => format!("The price of anarchy is {price:.2}."),
            false => format!("So far the price of anarchy is {price:.2}, which means little until both have settled."),
        });
        let changes = self.changes.iter().map(|change| format!("{} {}.", change.action(), change.finding()));
        self.outcomes().map(verdict).chain(price).chain(changes).collect()
    }

    pub(super) fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        for (goal, Outcome { stopped, figures, .. }) in self.outcomes() {
            let (task, left) = (goal.task().to_lowercase(), people(figures.remaining));
            if figures.stuck {
                doubts.push(format!("under the {task}'s final plans {left} never arrived, so its travel time is too short; run them to see who is stuck"));
            } else if figures.egress_time.is_none() {
                doubts.push(format!("the run of the {task} stopped with {left} under way, and perhaps others yet to start, so its travel time is too short; lengthen or remove \"duration\""));
            }
            if *stopped == Stopped::RoundLimit {
                doubts.push(format!("the search for the {task} has not settled; give more --rounds to go on with it"));
            } else if goal == Goal::Nash && figures.gap > WIDE_GAP {
                doubts.push("the plans are still far from an equilibrium, as people keep changing sides; take its figures as rough".into());
            }
        }
        if self.price_of_anarchy.is_some_and(|price| price < 0.99) {
            doubts.push("the search for the optimum ended above the equilibrium, so the price of anarchy says only that no gain was found".into());
        }
        doubts
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.verdicts().join("\n"))
    }
}
