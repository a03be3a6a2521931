//! How a run's exits, facilities and floors were used.

use passus_engine::Tally;
use passus_report::{Chart, Colour, MOST_ROWS, Mark, Picture, Table, Width};
use passus_run::wording::figure;
use passus_run::{Departure, Summary, times_through};
use passus_scenario::{FacilityKind, Layout, Stop};

use super::draft::Report;
use super::run::sorted;
use crate::pictures::charts::{MOST_SERIES, cumulative};

impl Report<'_> {
    /// Every place that ends a route, the busiest first. One that nobody took is a finding too.
    pub(super) fn exits(&mut self, layout: &Layout, summary: &Summary, tally: &Tally) {
        // A program that steers the run may send people anywhere.
        let at_targets = (0..layout.targets.len()).filter(|&index| !tally.arrivals_at[index].is_empty());
        let through = (0..layout.facilities.all.len()).filter(|&index| !tally.arrivals_through[index].is_empty());
        let mut stops = layout.exits();
        stops.extend(at_targets.map(Stop::Target).chain(through.map(Stop::Facility)));
        stops.sort_unstable();
        stops.dedup();
        let exit = |stop: Stop| match stop {
            Stop::Target(index) => {
                let id = &layout.targets[index].id;
                (id, sorted(&tally.arrivals_at[index]), [summary.targets[id].mean_wait, summary.targets[id].max_wait])
            }
            Stop::Facility(index) => {
                let id = &layout.facilities.all[index].id;
                (
                    id,
                    sorted(&tally.arrivals_through[index]),
                    [summary.facilities[id].mean_wait, summary.facilities[id].max_wait],
                )
            }
        };
        let mut exits: Vec<_> = stops.into_iter().map(exit).collect();
        exits.sort_by_key(|(_, times, _)| std::cmp::Reverse(times.len()));
        // However many exits there are, the table adds up to everybody who arrived.
        let (named, others) = exits.split_at(if exits.len() > MOST_ROWS { MOST_ROWS - 1 } else { exits.len() });
        let label = format!("{} other exits", others.len());
        let times: Vec<_> = others.iter().flat_map(|(_, times, _)| times).copied().collect();
        let others = (!others.is_empty()).then(|| (&label, sorted(&times), [None; 2]));
        let rows = named.iter().chain(&others).map(|(id, times, [mean, longest])| {
            let flow = passus_measure::Flow::of(times);
            let share = format!("{:.0}%", 100.0 * times.len() as f64 / tally.arrivals.len().max(1) as f64);
            let values = [(flow.first, 1), (flow.last, 1), (flow.flow, 2), (*mean, 1), (*longest, 1)];
            [id.to_string(), times.len().to_string(), share]
                .into_iter()
                .chain(values.map(|(value, decimals)| figure(value, decimals)))
                .collect()
        });
        let columns =
            &["Exit", "People", "Share", "First (s)", "Last (s)", "Flow (1/s)", "Mean wait (s)", "Longest wait (s)"];
        self.page.heading("Exits");
        self.page.table(&Table { columns, rows: rows.collect(), words: &[0] });
        self.counts("exits", "People arrived", exits.into_iter().map(|(id, times, _)| (id, times)).collect());
    }

    /// A chart of the first of these, if there are several to compare.
    fn counts(&mut self, what: &str, label: &'static str, mut series: Vec<(&String, Vec<f64>)>) {
        series.retain(|(_, times)| !times.is_empty());
        if series.len() > 1 {
            let title = format!("Use of the {}{what}", if series.len() > MOST_SERIES { "busiest " } else { "" });
            let mut chart = Chart::new(title, "Time (s)", label, self.span);
            for (index, (id, times)) in series.iter().take(MOST_SERIES).enumerate() {
                chart.add(id, Mark::Steps, Colour::series(index), cumulative(times, self.span));
            }
            self.page.picture(&Picture { svg: chart.draw(Width::Full), caption: String::new() });
        }
    }

    pub(super) fn facilities(&mut self, layout: &Layout, summary: &Summary, tally: &Tally) {
        let all = &layout.facilities.all;
        if all.is_empty() {
            return;
        }
        let rows = all.iter().map(|plan| {
            let own = &summary.facilities[&plan.id];
            let values = [
                (own.first, 1),
                (own.last, 1),
                (own.flow, 2),
                (own.flow_limit, 2),
                (own.mean_wait, 1),
                (own.max_wait, 1),
            ];
            let values = values.map(|(value, decimals)| figure(value, decimals));
            [plan.id.clone(), own.kind.clone(), own.people.to_string(), own.most_inside.to_string()]
                .into_iter()
                .chain(values)
                .collect()
        });
        let columns = &[
            "Facility",
            "Kind",
            "People",
            "Most inside",
            "First (s)",
            "Last (s)",
            "Flow (1/s)",
            "Limit (1/s)",
            "Mean wait (s)",
            "Longest wait (s)",
        ];
        self.page.heading("Facilities");
        self.page.table(&Table { columns, rows: rows.collect(), words: &[0, 1] });
        self.page.note("A wait is how much longer somebody took than alone, since their previous target or facility. A limit is an input, and so is a flow that reaches it.");
        let mut series: Vec<_> =
            all.iter().enumerate().map(|(index, plan)| (&plan.id, times_through(tally, index))).collect();
        series.sort_by_key(|(_, times)| std::cmp::Reverse(times.len()));
        self.counts("facilities", "People through", series);

        let vehicles = all.iter().filter(|plan| plan.kind == FacilityKind::Vehicle);
        let mut departures: Vec<_> = vehicles
            .flat_map(|plan| summary.facilities[&plan.id].departures.iter().map(|own| (&plan.id, own)))
            .collect();
        departures.sort_by(|a, b| a.1.time.total_cmp(&b.1.time));
        let rows = departures.iter().map(|&(id, own)| {
            let counts = [own.alighted, own.boarded, own.left_behind].map(|count| count.to_string());
            let exchanges = [&own.alighting, &own.boarding].map(Option::as_ref);
            let times = exchanges.map(|own| figure(own.map(|own| own.time_95), 1));
            let flows = exchanges.map(|own| figure(own.and_then(|own| own.specific_flow), 2));
            [id.clone(), figure(Some(own.time), 0)].into_iter().chain(counts).chain(times).chain(flows).collect()
        });
        let columns = &[
            "Vehicle",
            "Left at (s)",
            "Alighted",
            "Boarded",
            "Left behind",
            "95% out (s)",
            "95% in (s)",
            "Flow out",
            "Flow in",
        ];
        self.page.table(&Table { columns, rows: rows.collect(), words: &[0] });
        departures.iter().max_by_key(|(_, own)| own.alighted + own.boarded).inspect(|(id, own)| self.exchange(id, own));
    }

    fn exchange(&mut self, id: &str, departure: &Departure) {
        let title = format!("Flow through the doors of “{id}”, which left at {:.0} s", departure.time);
        let (mut chart, mut has_series) =
            (Chart::new(title, "Share of the people (%)", "Flow (1/s)", [0.0, 100.0]), false);
        for (index, (name, own)) in
            [("Alighting", &departure.alighting), ("Boarding", &departure.boarding)].iter().enumerate()
        {
            let flows = (0..).zip(own.iter().flat_map(|own| &own.flow_by_decile));
            let points: Vec<_> =
                flows.filter_map(|(tenth, flow)| Some([5.0 + 10.0 * f64::from(tenth), (*flow)?])).collect();
            if !points.is_empty() {
                chart.add(name, Mark::Line, Colour::series(index), points);
                has_series = true;
            }
        }
        self.page.note("Times count from the doors' opening. Flows are per metre of door and second, for the middle half of the people.");
        if has_series {
            let caption = "The busiest vehicle, for each tenth of its people.".into();
            self.page.picture(&Picture { svg: chart.draw(Width::Full), caption });
        }
    }

    /// Of many floors, the chart takes some at even steps.
    pub(super) fn floors(&mut self, tally: &Tally) {
        let is_used = |&floor: &usize| tally.on_floors.iter().any(|(_, counts)| counts[floor] > 0);
        let used: Vec<_> = (0..self.scene.floors.len()).filter(is_used).collect();
        if used.is_empty() {
            return;
        }
        self.page.heading("Floors");
        let mut chart = Chart::new("People on each floor", "Time (s)", "People", self.span);
        for (index, &floor) in used.iter().step_by(used.len().div_ceil(MOST_SERIES)).enumerate() {
            let points =
                tally.on_floors.iter().map(|(time, counts)| [time.min(self.span[1]), f64::from(counts[floor])]);
            chart.add(&self.scene.floors[floor].id, Mark::Line, Colour::series(index), points);
        }
        let caption = "Counted every 5 s. Each half of a stair counts for the floor that it is nearer to.".into();
        self.page.picture(&Picture { svg: chart.draw(Width::Full), caption });
    }
}
