//! What a report says of the scenario that it is about: the inputs that were in effect.

use passus_models::OffPreset;
use passus_report::{Page, Table};
use passus_run::Origin;
use passus_run::wording::{count, figure};
use passus_scenario::{Action, FacilityKind, Layout, Leg, Pace, Quantity, Scenario, Schedule, SourcePlan, Stop, Way};
use serde_json::{Map, Value, json};

/// `more` are further rows of the first table.
pub fn inputs(page: &mut Page, complete: &Scenario, layout: &Layout, origin: &Origin, more: Vec<Vec<String>>) {
    overview(page, complete, layout, origin, more);
    let row = |own: &OffPreset| vec![own.path.clone(), spelled_value(&own.value), spelled_value(&own.of_preset)];
    let columns = &["Differs from the preset", "In effect", "Preset"];
    page.table(&Table { columns, rows: origin.off_preset.iter().map(row).collect(), words: &[0, 1, 2] });
    if origin.off_preset.is_empty() {
        page.note("All values of the model, and the free speeds and bodies, are those of the preset.");
    }
    sources(page, layout);
    populations(page, complete, layout);
    facilities(page, layout);
    places(page, layout);
    events(page, layout);
}

fn overview(page: &mut Page, complete: &Scenario, layout: &Layout, origin: &Origin, more: Vec<Vec<String>>) {
    let named = |model: &Map<String, Value>| {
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
    let rows = [
        ("Scenario file", Some(origin.file.clone().unwrap_or("none: a program made the scenario".into()))),
        ("Imported from", complete.imported.as_ref().map(|imported| imported.from.join(", "))),
        ("Set from outside the file", (!origin.settings.is_empty()).then(|| origin.settings.join("; "))),
        ("Walkable area", Some(format!("{area:.0} m²"))),
        ("Duration", layout.duration.map(|duration| format!("{duration} s"))),
        ("Model", Some(named(&complete.model))),
    ];
    let rows = rows.into_iter().filter_map(|(name, value)| Some(vec![name.into(), value?]));
    page.table(&Table { columns: &["Input", "Value"], rows: rows.chain(others).chain(more).collect(), words: &[0, 1] });
}

fn sources(page: &mut Page, layout: &Layout) {
    let row = |source: &SourcePlan| {
        let when = match source.schedule {
            Schedule::AtOnce(start) => format!("{start} s"),
            Schedule::Steady { start, rate } => format!("{start} s, {rate} a second"),
            Schedule::Times(_) => {
                format!("{:.0} to {:.0} s", source.schedule.due(0), source.schedule.due(source.count - 1))
            }
        };
        let people = match layout.kept_away(source) {
            0 => source.count.to_string(),
            absent => format!("{} of {}", source.count - absent, source.count),
        };
        let premovement = match (&source.way, layout.premovements_overruled(source)[0]) {
            (_, cut_short) if cut_short == source.count => "the alarm's, instead of the source's".into(),
            (Way::Route(legs), _) if legs.is_empty() && layout.alarm().is_some() => "the alarm's".into(),
            (_, 0) => spelled(&source.premovement),
            (_, cut_short) => format!("{}, which the alarm cuts short for {cut_short}", spelled(&source.premovement)),
        };
        let route = match &source.way {
            Way::Route(legs) if legs.is_empty() => "none".into(),
            Way::Route(legs) => legs.iter().map(|leg| spelled_leg(layout, leg)).collect::<Vec<_>>().join(" → "),
            Way::Heading(heading) => spelled_value(&json!(heading)),
        };
        vec![source.id.clone(), source.people.name.clone(), people, when, premovement, route]
    };
    let columns = &["Source", "Population", "People", "Start", "Pre-movement (s)", "Route"];
    let rows = layout.sources.iter().filter(|source| source.count > 0).map(row).collect();
    page.table(&Table { columns, rows, words: &[0, 1, 3, 4, 5] });
}

fn populations(page: &mut Page, complete: &Scenario, layout: &Layout) {
    let rows = complete.populations.iter().filter_map(|(name, given)| {
        let people = &layout.sources.iter().find(|source| source.people.name == *name && source.count > 0)?.people;
        let usual = people.usual_speeds();
        let speed = given.speed.as_ref().map_or_else(|| format!("by group, {:.2} on average", usual.level), spelled);
        let has_stairs =
            layout.facilities.passages.iter().any(|own| own.pace == Pace::Treads && !people.avoids[own.facility]);
        let on_stairs = if has_stairs { format!("{:.2} up, {:.2} down", usual.up, usual.down) } else { "–".into() };
        let avoids =
            given.avoids.as_ref().filter(|names| !names.is_empty()).map_or("–".into(), |names| names.join(", "));
        Some(vec![
            name.clone(),
            speed,
            on_stairs,
            spelled(&people.radius),
            spelled_value(&json!(people.route_choice)),
            avoids,
        ])
    });
    let columns = &["Population", "Free speed (m/s)", "Mean on stairs (m/s)", "Radius (m)", "Route choice", "Avoids"];
    page.table(&Table { columns, rows: rows.collect(), words: &[0, 1, 2, 3, 4, 5] });
}

fn facilities(page: &mut Page, layout: &Layout) {
    let all = &layout.facilities;
    let mut rows: Vec<_> = all.all.iter().map(|own| vec![own.id.clone(), own.kind.noun()]).collect();
    let mut describe = |facility: usize, entrance: usize, flow: Option<f64>, more: Vec<Option<String>>| {
        let more = more.into_iter().flatten().collect::<Vec<_>>().join(", ");
        // A stair has a passage for each flight, and all are alike.
        rows[facility].truncate(2);
        rows[facility].extend([figure(Some(all.entrances[entrance].width), 2), figure(flow, 2), more]);
    };
    // Every kind has a width, and those below say more.
    for (index, entrance) in all.entrances.iter().enumerate().rev() {
        describe(entrance.facility, index, None, Vec::new());
    }
    for passage in &all.passages {
        let counters: Vec<_> = layout.targets.iter().filter(|own| own.counter_of == Some(passage.facility)).collect();
        let more = vec![
            if let Pace::Belt(speed) = passage.pace { Some(format!("{speed} m/s")) } else { None },
            (passage.one_way && all.all[passage.facility].kind != FacilityKind::ServicePoint).then(|| "one way".into()),
            passage.flow.is_none().then(|| match counters.first() {
                Some(first) => format!("{}, each {} s", count(counters.len() as u64, "counter"), spelled(&first.wait)),
                None => "flow by Weidmann's curve".into(),
            }),
        ];
        describe(passage.facility, passage.entrances[0], passage.flow, more);
    }
    for lift in &all.lifts {
        let (places, speed) = (count(lift.places.len() as u64, "place"), lift.speed);
        let more = format!("{places}, {speed} m/s, doors {} s, dwell {} s", lift.door_time, lift.dwell);
        describe(lift.facility, lift.entrances[0], Some(lift.flow), vec![Some(more)]);
    }
    for vehicle in &all.vehicles {
        let (doors, places) =
            (count(vehicle.entrances.len() as u64, "such door"), count(vehicle.room.into(), "free place"));
        let times =
            (0..2).filter_map(|number| Some(format!("{} s", vehicle.due(number)?))).collect::<Vec<_>>().join(", ");
        let later = if vehicle.due(2).is_some() { " and later" } else { "" };
        let more = format!("{doors}, {places}, dwell {} s, due at {times}{later}", vehicle.dwell);
        describe(
            vehicle.facility,
            vehicle.entrances[0],
            vehicle.cabin.is_none().then_some(vehicle.flow),
            vec![Some(more)],
        );
    }
    let columns = &["Facility", "Kind", "Clear width (m)", "Flow limit (1/s)", "Other values"];
    page.table(&Table { columns, rows, words: &[0, 1, 4] });
}

/// The targets and zones that hold people up.
fn places(page: &mut Page, layout: &Layout) {
    let targets = layout.targets.iter().filter(|target| target.counter_of.is_none()).map(|target| {
        let effects = [
            (target.wait != Quantity::Fixed(0.0)).then(|| format!("a wait of {} s", spelled(&target.wait))),
            target.capacity.map(|capacity| format!("room for {capacity}")),
            target.flow.map(|flow| format!("at most {flow} people a second")),
            target.signal.map(|signal| format!("{} s of green and {} s of red", signal.green, signal.red)),
        ];
        (format!("target {:?}", target.id), effects.to_vec())
    });
    let zones = layout.zones.iter().map(|zone| {
        let effects =
            [Some(format!("speeds times {}", zone.speed_factor)), zone.tread.map(|own| format!("treads of {own} m"))];
        (format!("zone {:?}", zone.id), effects.to_vec())
    });
    let diversions = layout.diversions.areas.iter().map(|diversion| {
        let way = |&(chance, way): &(f64, usize)| {
            let legs: Vec<_> = layout.way(way).legs().iter().map(|leg| spelled_leg(layout, leg)).collect();
            Some(format!("{:.0}% go to {}", 100.0 * chance, legs.join(" → ")))
        };
        (format!("diversion {:?}", diversion.id), diversion.ways.iter().map(way).collect())
    });
    let rows = targets.chain(zones).chain(diversions).filter_map(|(name, effects)| {
        let effects: Vec<_> = effects.into_iter().flatten().collect();
        (!effects.is_empty()).then(|| vec![name, effects.join(", ")])
    });
    page.table(&Table { columns: &["Place", "Effect"], rows: rows.collect(), words: &[0, 1] });
}

fn events(page: &mut Page, layout: &Layout) {
    let events = layout.events.iter().map(|event| {
        let what = match &event.action {
            Action::Shut(stop) => format!("{} shuts", layout.name_of(*stop)),
            Action::Open(stop) => format!("{} opens", layout.name_of(*stop)),
            Action::Halt(facility) => format!("{} stops", layout.facilities.all[*facility].name()),
            Action::Obstruct(floor) => format!("an obstacle appears on floor {:?}", layout.floors[*floor].id),
            Action::Alarm { premovement, exits } => format!(
                "alarm, with a pre-movement time of {} s; people leave by {}",
                spelled(premovement),
                spelled_leg(layout, exits)
            ),
        };
        vec![format!("{} s", event.time), what]
    });
    page.table(&Table { columns: &["Time", "Event"], rows: events.collect(), words: &[0, 1] });
}

fn spelled_leg(layout: &Layout, leg: &Leg) -> String {
    let id = |stop: Stop| match stop {
        Stop::Target(index) => layout.targets[index].id.as_str(),
        Stop::Facility(index) => layout.facilities.all[index].id.as_str(),
    };
    let places = leg.stops().map(id).collect::<Vec<_>>().join(if leg.search.is_some() { " and " } else { " or " });
    let more = [
        leg.search.as_ref().map(|_| "searched".into()),
        leg.dwell.as_ref().map(|dwell| format!("for {} s", spelled(dwell))),
        (leg.chance < 1.0).then(|| format!("by {:.0}%", 100.0 * leg.chance)),
    ];
    let more: Vec<_> = more.into_iter().flatten().collect();
    if more.is_empty() { places } else { format!("{places} ({})", more.join(", ")) }
}

fn spelled(quantity: &Quantity) -> String {
    spelled_value(&json!(quantity))
}

/// A number, a word, or a distribution as the scenario spells it without the punctuation of JSON.
fn spelled_value(value: &Value) -> String {
    let json = if value.is_null() { "none".into() } else { value.to_string() };
    json.replace('"', "")
        .replace(":{", " (")
        .replace("}}", ")")
        .replace(['{', '}'], "")
        .replace(':', " ")
        .replace(',', ", ")
}
