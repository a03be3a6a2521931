//! What a report says of the scenario that it is about.

use passus_report::{Page, Table};
use passus_scenario::{Action, Layout, Quantity, Scenario, Schedule};

/// `more` are further rows of the first table.
pub fn inputs(page: &mut Page, complete: &Scenario, layout: &Layout, more: Vec<Vec<String>>) {
    let model = &complete.model;
    let named = |model: &serde_json::Map<String, serde_json::Value>| {
        let word = |key: &str| model.get(key).and_then(|word| word.as_str());
        word("name").map_or_else(
            || format!("{}, from the preset {}", word("type").unwrap_or_default(), word("preset").unwrap_or_default()),
            |name| format!("{name}, which is not a part of passus"),
        )
    };
    let others = complete.floors.iter().flat_map(|floor| {
        let regions = (1..).zip(&floor.regions).map(|(number, region): (u32, _)| {
            vec![format!("Model in region {number} of {}", floor.id), named(&region.model)]
        });
        floor.model.iter().map(|model| vec![format!("Model on {}", floor.id), named(model)]).chain(regions)
    });
    let area: f64 = layout.floors.iter().map(|floor| floor.walkable.area()).sum();
    let rows = [("Model", named(model)), ("Walkable area", format!("{area:.0} m²"))];
    let rows = rows.into_iter().map(|(name, value)| vec![name.into(), value]).chain(others).chain(more).collect();
    page.table(&Table { columns: &["Input", "Value"], rows, words: &[0, 1] });
    let sources = layout.sources.iter().filter(|source| source.count > 0).map(|source| {
        let when = match source.schedule {
            Schedule::AtOnce(start) => format!("{start} s"),
            Schedule::Steady { start, rate } => format!("{start} s, {rate} a second"),
            Schedule::Times(_) => {
                format!("{:.0} to {:.0} s", source.schedule.due(0), source.schedule.due(source.count - 1))
            }
        };
        let speed = complete.populations[&source.people.name].speed.as_ref();
        let speed =
            speed.map_or_else(|| format!("by group, {:.2} on average", source.people.usual_speeds().level), spelled);
        let [premovement, radius] = [&source.premovement, &source.people.radius].map(spelled);
        vec![source.id.clone(), source.people.name.clone(), source.count.to_string(), when, premovement, speed, radius]
    });
    let columns = &["Source", "Population", "People", "Start", "Pre-movement (s)", "Free speed (m/s)", "Radius (m)"];
    page.table(&Table { columns, rows: sources.collect(), words: &[0, 1, 3, 4, 5, 6] });
    let events = layout.events.iter().map(|event| {
        let what = match &event.action {
            Action::Shut(stop) => format!("{} shuts", layout.name_of(*stop)),
            Action::Open(stop) => format!("{} opens", layout.name_of(*stop)),
            Action::Halt(facility) => format!("{} stops", layout.facilities.all[*facility].name()),
            Action::Obstruct(floor) => format!("an obstacle appears on floor {:?}", layout.floors[*floor].id),
            Action::Alarm { premovement, .. } => {
                format!("alarm, with a pre-movement time of {} s", spelled(premovement))
            }
        };
        vec![format!("{} s", event.time), what]
    });
    page.table(&Table { columns: &["Time", "Event"], rows: events.collect(), words: &[0, 1] });
}

/// A number, or a distribution as the scenario spells it without the punctuation of JSON.
fn spelled(quantity: &Quantity) -> String {
    let json = serde_json::to_string(quantity).expect("plain data");
    json.replace('"', "")
        .replace(":{", " (")
        .replace("}}", ")")
        .replace(['{', '}'], "")
        .replace(':', " ")
        .replace(',', ", ")
}
