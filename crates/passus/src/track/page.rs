//! The report of a tracking.

use passus_geometry::Bounds;
use passus_report::{Chart, Colour, Mark, Page, Picture, Table, Width};
use passus_run::Status;
use passus_run::wording::figure;
use passus_tracking::{Rig, Walk};

use super::results::{SensorFigures, Tracked};

/// A chart of full width is about this many times as wide as it is high.
const ASPECT: f64 = 2.6;

/// One frame with its detections.
pub struct SensorView {
    pub png: Vec<u8>,
    pub time: f64,
    pub heights: Vec<f64>,
}

fn overview(rig: &Rig, walks: &[Walk]) -> Chart {
    let height = rig.file.detection.min_height.midpoint(rig.file.detection.max_height);
    let views: Vec<_> = rig.sensors.iter().map(|sensor| sensor.camera.footprint(height)).collect();
    let bounds = Bounds::of(views.iter().flatten().copied()).expect("there is a sensor").grown(0.3);
    let (middle, half) = (bounds.min.midpoint(bounds.max), bounds.size().x.max(ASPECT * bounds.size().y) / 2.0);
    let title = format!("The first {} tracks, and each sensor's view at a height of {height:.1} m", walks.len());
    let y_range = Some([middle.y - half / ASPECT, middle.y + half / ASPECT]);
    let mut chart = Chart { y_range, ..Chart::new(title, "x (m)", "y (m)", [middle.x - half, middle.x + half]) };
    let places =
        walks.iter().flat_map(|walk| walk.places.iter().map(|place| place.to_array()).chain([[middle.x, f64::NAN]]));
    chart.add("Tracks", Mark::Line, Colour::BACKGROUND, places);
    for (index, (sensor, view)) in rig.sensors.iter().zip(views).enumerate() {
        chart.add(
            &format!("Sensor {}", sensor.file.id),
            Mark::Line,
            Colour::series(index),
            view.iter().chain(&view[..1]).map(|own| own.to_array()),
        );
    }
    chart
}

pub fn of(rig: &Rig, tracked: &Tracked, views: &[Option<SensorView>], walks: &[Walk]) -> String {
    let mut page = Page::new(&tracked.name);
    page.verdict(&tracked.verdict(), tracked.people == 0 || tracked.status == Status::Interrupted);
    tracked.warnings.iter().for_each(|warning| page.warning(warning));
    page.picture(&Picture { svg: overview(rig, walks).draw(Width::Full), caption: String::new() });
    page.heading("Sensors");
    let row = |SensorFigures { pose, frames, damaged, missing, detections }: &SensorFigures| {
        let ([x, y, z], residual) = (pose.position, figure(pose.residual.map(|metres| 1000.0 * metres), 0));
        let counts = [frames, damaged, missing, detections].map(usize::to_string);
        [pose.id.clone(), format!("{x:.2}, {y:.2}, {z:.2}"), residual].into_iter().chain(counts).collect()
    };
    let columns = &["Sensor", "Position (m)", "Residual (mm)", "Frames", "Damaged", "Missing", "Detections"];
    page.table(&Table { columns, rows: tracked.sensors.iter().map(row).collect(), words: &[0, 1] });
    page.note(
        "Grey is the background, blue is cut off, and yellow is within the heights that count. Each red ring is a head. \
         Black has no measurement, as a floor beyond the sensor's range.",
    );
    for (sensor, SensorView { png, time, heights }) in
        tracked.sensors.iter().zip(views).filter_map(|(own, view)| Some((own, view.as_ref()?)))
    {
        let heights: Vec<_> = heights.iter().map(|height| format!("{height:.2}")).collect();
        let found = if heights.is_empty() { "nobody".into() } else { format!("heads at {} m", heights.join(", ")) };
        page.png(png, &format!("Sensor {} at {time:.2} s: {found}", sensor.pose.id));
    }
    page.heading("Inputs");
    page.listing(Some("The rig, with every default"), &format!("{:#}", serde_json::json!(rig.file)));
    page.into_html(&format!("Made by passus {}, with passus track.", tracked.passus))
}
