//! The report of a comparison, after Seer's tables 6.1 to 6.8, his appendix A and his figures 6.6 to 6.8.

use passus_report::{Page, Table};
use passus_run::wording::figure;
use rayon::prelude::*;

use super::comparison::{Comparison, ParameterSet};
use super::cross_fit::Work;
use super::data::Data;
use super::format::Purpose;
use super::plots;
use crate::calibration::{Excerpt, Replayed};

type Case = [String; 2];

fn short(measure: &str) -> &'static str {
    match measure {
        "fundamental-diagram" => "FD",
        "walking-times" => "WT",
        _ => "TS",
    }
}

fn label([data, measure]: &Case) -> String {
    format!("{data}, {}", short(measure))
}

fn table(page: &mut Page, columns: Vec<String>, rows: Vec<Vec<String>>) {
    page.table(&Table { columns: &columns.iter().map(String::as_str).collect::<Vec<_>>(), rows, words: &[0] });
}

pub fn of(work: &Work, comparison: &Comparison) -> String {
    let mut page = Page::new(&format!("Models compared on {}", comparison.name));
    page.verdict(&comparison.verdict(), false);
    comparison.warnings.iter().for_each(|warning| page.warning(warning));
    page.note(
        "Recorded people are simulated from where and when they appeared. TS is their mean distance from the recorded place, in m. \
        WT is the area between the two distributions of walking times, from 0 to 2. FD is the sum of the squared errors of the \
        fundamental diagram's flow. Less is better, and a star marks the least of a row.",
    );
    for (validation, people) in [(true, "The people who were kept aside"), (false, "The fitted people")] {
        page.heading(people);
        overview(&mut page, comparison, "Before calibration", validation, &|case| {
            comparison.models().map(|set| set.misfit(case, validation)).collect()
        });
        overview(&mut page, comparison, "After calibration to that row", validation, &|case| {
            comparison.after(case, validation)
        });
    }
    let is_shown = |data: &&Data| {
        data.purpose == Purpose::Validation || work.data.iter().filter(|other| other.id == data.id).count() == 1
    };
    for (data, excerpt) in work.data.iter().filter(is_shown).filter_map(|data| Some((data, data.excerpt()?))) {
        page.heading(&format!(
            "{}: {} people who {}",
            data.id,
            excerpt.people(),
            if data.purpose == Purpose::Validation { "were kept aside" } else { "were fitted" }
        ));
        replays(&mut page, work, comparison, &data.id, excerpt);
    }
    for model in comparison.models() {
        page.heading(&model.model);
        cross_validation(
            &mut page,
            comparison,
            &comparison.sets.iter().filter(|set| set.model == model.model).collect::<Vec<_>>(),
        );
    }
    page.heading("Inputs");
    page.listing(Some("The study"), &format!("{:#}", work.file.stored()));
    page.into_html(&format!("Made by passus {}, with passus compare.", comparison.passus))
}

fn overview(
    page: &mut Page,
    comparison: &Comparison,
    title: &str,
    validation: bool,
    misfits: &dyn Fn(&Case) -> Vec<Option<f64>>,
) {
    let row = |case: &Case| {
        let misfits = misfits(case);
        let least = misfits.iter().flatten().copied().reduce(f64::min)?;
        let cell = |&misfit: &Option<f64>| {
            format!("{}{}", if misfit == Some(least) { "★\u{a0}" } else { "" }, figure(misfit, 3))
        };
        Some([label(case)].into_iter().chain(misfits.iter().map(cell)).collect())
    };
    let columns = [title.into()].into_iter().chain(comparison.models().map(|set| set.model.clone())).collect();
    table(page, columns, comparison.cases(validation).iter().filter_map(row).collect());
}

/// All models side by side: with their own values, and after each calibration to this recording.
fn replays(page: &mut Page, work: &Work, comparison: &Comparison, id: &str, excerpt: &Excerpt) {
    for case in [None].into_iter().chain(comparison.cases(false).into_iter().filter(|case| case[0] == id).map(Some)) {
        let sets = comparison.sets.par_iter().filter(|set| set.fitted_to == case);
        let replays: Vec<(&str, Replayed)> = sets
            .filter_map(|set| {
                let (tunable, values) = work.values_of(set);
                Some((set.model.as_str(), tunable.with(&values).replay(excerpt, work.fresh_seeds().first).ok()?))
            })
            .collect();
        let fitted = case.as_ref().map(|[_, measure]| short(measure));
        plots::distributions(
            page,
            &fitted.map_or(", before".into(), |measure| format!(", fitted to {measure}")),
            excerpt,
            &replays,
        );
        for (name, replayed) in replays.iter().filter(|_| fitted == Some("TS")) {
            plots::paths(page, &format!("{name}, fitted to TS"), excerpt, replayed);
        }
    }
}

/// One model's values, and how each set of them does on everything.
fn cross_validation(page: &mut Page, comparison: &Comparison, sets: &[&ParameterSet]) {
    let name = |set: &ParameterSet| set.fitted_to.as_ref().map_or("Nothing".into(), label);
    let columns =
        ["Fitted to".into()].into_iter().chain(sets[0].parameters.keys().map(|key| key.replace('_', " "))).collect();
    table(
        page,
        columns,
        sets.iter()
            .map(|set| [name(set)].into_iter().chain(set.parameters.values().map(f64::to_string)).collect())
            .collect(),
    );
    for (validation, people) in [(true, "those kept aside"), (false, "the fitted people")] {
        let cases = comparison.cases(validation);
        let row = |set: &&ParameterSet| {
            [name(set)].into_iter().chain(cases.iter().map(|case| figure(set.misfit(case, validation), 3))).collect()
        };
        let columns =
            [format!("Fitted to, and judged on {people}")].into_iter().chain(cases.iter().map(label)).collect();
        table(page, columns, sets.iter().filter(|_| !cases.is_empty()).map(row).collect());
    }
}
