//! Where it jammed and for how long: the part of the answer that all reports share.

use passus_measure::{MapKind, Maps};
use passus_report::{Chart, Figure, Picture, Plan, Table, Width};
use passus_run::wording::figure;
use passus_trajectory::Error;

use super::draft::Report;
use crate::analysis::about_jams;
use crate::pictures::{maps, moments};

impl<'a> Report<'a> {
    pub(super) fn maps_found(&self) -> Option<&'a Maps> {
        self.frames?.1.findings.maps.as_ref()
    }

    /// A sentence or two, with a space before them.
    pub(super) fn about_jams(&self) -> String {
        let Some((jams, maps)) = self.frames.and_then(|(_, sampled)| sampled.jams(self.scene)).zip(self.maps_found())
        else {
            return String::new();
        };
        let landmark = maps.jams.first().and_then(|jam| self.scene.landmark(jam.floor, jam.place));
        format!(" {}", about_jams(&jams, self.scene.floors.len() > 1, landmark))
    }

    pub(super) fn longest_jam(&self) -> Option<Figure> {
        let longest =
            self.maps_found().filter(|maps| maps.sees_most())?.jams.iter().map(|jam| jam.seconds).reduce(f64::max);
        let (value, unit) = longest.map_or(("none".into(), ""), |seconds| (figure(Some(seconds), 0), "s"));
        Some(Figure { label: "Longest jam", value, unit })
    }

    /// A chart, the floor of the worst jam at its peak and over the whole time, and all jams.
    pub(super) fn overview(&mut self, chart: Option<Chart>) -> Result<(), Error> {
        let Some(((subject, sampled), maps)) = self.frames.zip(self.maps_found()) else {
            chart
                .into_iter()
                .for_each(|chart| self.page.picture(&Picture { svg: chart.draw(Width::Full), caption: String::new() }));
            return Ok(());
        };
        let worst = maps.jams.first();
        let fullest = sampled
            .findings
            .present
            .iter()
            .rev()
            .max_by_key(|(_, people)| people)
            .map(|&(frame, _)| sampled.clock.time_of(frame));
        let time = worst.map(|jam| jam.peak_time).or(fullest).unwrap_or(self.span[0]);
        let frame = moments::frame_at(subject, time)?;
        let by_people =
            (0..self.drawings.len()).rev().max_by_key(|&floor| moments::people(subject, frame.as_ref(), floor).len());
        let floor = worst.map(|jam| jam.floor).or(by_people).unwrap_or(0);
        let (plan, place) = (Plan::on_page(&self.drawings[floor]), self.on_floor(floor));
        if let Some(mut chart) = chart {
            let width = if worst.is_none() { plan.width() } else { Width::Full };
            chart.height = Some(if width == Width::Half { plan.height().max(280.0) } else { 270.0 });
            self.page.picture(&Picture { svg: chart.draw(width), caption: String::new() });
        }
        let title =
            format!("{}{place}", if worst.is_some() { "The worst jam at its peak" } else { "The fullest moment" });
        let svg = plan.snapshot(&title, time, &moments::people(subject, frame.as_ref(), floor));
        self.page.picture(&Picture { svg, caption: String::new() });
        if worst.is_some() {
            self.page.picture(&maps::draw(maps, floor, MapKind::Congestion, &plan, &place, None).0);
        }
        let jams = sampled.jams(self.scene).unwrap_or_default();
        let rows = (1..).zip(jams.iter().zip(&maps.jams)).map(|(number, (jam, found)): (u32, _)| {
            let near =
                self.scene.landmark(found.floor, found.place).map_or(String::new(), |name| format!(", near {name}"));
            let place = format!("({:.1}, {:.1}){}{near}", jam.x, jam.y, self.on_floor(found.floor));
            let [first, last, duration, area] =
                [jam.first, jam.last, jam.duration, jam.area].map(|value| figure(Some(value), 0));
            vec![number.to_string(), place, first, last, duration, jam.most_people.to_string(), area]
        });
        let columns = &["Jam", "Place (m)", "From (s)", "To (s)", "Lasted (s)", "Most people", "Area (m²)"];
        self.page.table(&Table { columns, rows: rows.collect(), words: &[0, 1] });
        let settings = maps.settings;
        let precision = if maps.clock.rate < 1.0 {
            format!(" Its times are known to {:.0} s.", 1.0 / maps.clock.rate)
        } else {
            String::new()
        };
        self.page.note(&format!(
            "A jam is a place where at least 4 people at once, for at least 3 s, had a density of {} per m² or more and a speed of {} m/s or less.{precision}",
            settings.jam_density, settings.jam_speed
        ));
        Ok(())
    }

    /// The rows of the inputs that say how the frames were measured.
    pub(super) fn method(&self) -> Vec<Vec<String>> {
        let Some(((_, sampled), maps)) = self.frames.zip(self.maps_found()) else { return Vec::new() };
        let ([from, to], clock) = (sampled.clock.span(), &sampled.clock);
        let cutoff = sampled
            .settings
            .cutoff
            .map_or(format!("in maps only, to {} m", maps.cutoff()), |radius| format!("to {radius} m"));
        let frames = format!(
            "{} a second, from {from:.1} s to {to:.1} s, for areas' curves, maps and jams",
            (clock.rate * 1000.0).round() / 1000.0
        );
        vec![
            vec!["Frames".into(), frames],
            vec!["Speeds".into(), format!("from the way covered in {:.2} s", clock.speed_window())],
            vec!["Voronoi cells".into(), format!("cut by walls, and {cutoff}")],
        ]
    }
}
