use passus_geometry::{Point, Region, Segment, shapes};

use super::*;
use crate::Flow;

fn flow(instruments: &Instruments) -> Flow {
    Flow::of(&instruments.lines[0].crossings().iter().map(|crossing| crossing.time).collect::<Vec<_>>())
}

fn track(id: u32, rows: &[(f64, f64)]) -> Vec<Row> {
    rows.iter().map(|&(time, x)| Row { id, floor: 0, time, position: Point::new(x, 1.0) }).collect()
}

/// A line at x = 5, and an area of 4 m² from x = 4 to 6.
fn instruments(site: FloorFrame, during: Option<[f64; 2]>) -> Instruments {
    let area = Region::from_polygons([shapes::rect(Point::new(4.0, 0.0), Point::new(6.0, 2.0))]);
    Instruments {
        lines: vec![LineCounter::new(site, Segment::new(Point::new(5.0, 0.0), Point::new(5.0, 2.0)), false)],
        areas: vec![AreaMeter::new(site, area, during)],
        ..Instruments::default()
    }
}

#[test]
fn somebody_who_wavers_across_a_line_counts_once() {
    let mut instruments = instruments(FloorFrame::default(), None);
    instruments.record(&track(1, &[(0.0, 4.0), (2.0, 6.0), (3.0, 4.0), (4.0, 5.0), (5.0, 7.0)]));
    instruments.record(&track(2, &[(0.0, 10.0), (10.0, 0.0)]));
    let expected = Flow { crossings: 2, first: Some(1.0), last: Some(5.0), flow: Some(0.25), flow_10_90: Some(0.25) };
    assert_eq!(flow(&instruments), expected);
}

#[test]
fn the_middle_flow_leaves_out_stragglers() {
    let mut instruments = instruments(FloorFrame::default(), None);
    for id in 0..20 {
        let time = if id == 19 { 95.0 } else { f64::from(id) / 2.0 };
        instruments.record(&track(id, &[(time, 4.0), (time + 2.0, 6.0)]));
    }
    let figures = flow(&instruments);
    assert_eq!((figures.flow, figures.flow_10_90), (Some(0.2), Some(2.0)));
}

#[test]
fn an_area_weighs_people_by_their_time_in_it() {
    let mut instruments = instruments(FloorFrame::default(), Some([0.0, 10.0]));
    // 2 m in 1 s, and 1 m in 4 s before the measuring ends.
    instruments.record(&track(1, &[(0.0, 0.0), (5.0, 10.0)]));
    instruments.record(&track(2, &[(2.0, 3.0), (18.0, 7.0)]));
    let figures = instruments.areas[0].figures(18.0);
    assert!((figures.density.unwrap() - 5.0 / 10.0 / 4.0).abs() < 1e-9);
    assert!((figures.speed.unwrap() - 3.0 / 5.0).abs() < 1e-9);
}

#[test]
fn instruments_repeat_on_a_periodic_floor() {
    let mut instruments = instruments(FloorFrame { period: Some(10.0), ..FloorFrame::default() }, None);
    instruments.record(&track(1, &[(0.0, 0.0), (12.0, -12.0), (30.0, -30.0)]));
    assert_eq!(flow(&instruments).crossings, 3);
    assert!((instruments.areas[0].figures(30.0).density.unwrap() - 6.0 / 30.0 / 4.0).abs() < 1e-9);
}

#[test]
fn on_a_loop_speed_is_headway_in_either_direction() {
    let mut instruments = instruments(FloorFrame { period: Some(10.0), is_loop: true, ..FloorFrame::default() }, None);
    instruments.record(&track(1, &[(0.0, 4.5), (1.0, 5.5), (2.0, 5.0)]));
    instruments.record(&track(2, &[(0.0, 5.75), (2.0, 4.25)]));
    assert!((instruments.areas[0].figures(2.0).speed.unwrap() - (0.5 + 1.5) / 4.0).abs() < 1e-9);
}

#[test]
fn by_frames_somebody_on_the_line_counts_once_when_they_leave_it_or_if_they_never_do() {
    let line = Segment::new(Point::new(5.0, 0.0), Point::new(5.0, 2.0));
    let mut instruments =
        Instruments { lines: vec![LineCounter::new(FloorFrame::default(), line, true)], ..Instruments::default() };
    instruments.record(&track(1, &[(0.0, 4.0), (1.0, 5.0), (2.0, 5.0), (3.0, 6.0), (4.0, 4.0), (5.0, 6.0)]));
    instruments.record(&track(2, &[(0.0, 7.0), (1.0, 6.0), (2.0, 5.0), (3.0, 5.0)]));
    instruments.record(&track(3, &[(2.0, 4.0), (3.0, 5.000_001), (4.0, 5.000_001), (5.0, 6.0)]));
    instruments.record(&track(5, &[(3.0, 4.0), (4.0, 5.000_001), (5.0, 6.0)]));
    assert_eq!(instruments.lines[0].missed(), [5]);
    instruments.record(&track(4, &[(5.0, 4.0), (6.0, 6.0)]));
    let found: Vec<_> = instruments.lines[0].crossings().iter().map(|one| (one.id, one.time, one.direction)).collect();
    use Direction::{LeftToRight, RightToLeft};
    assert_eq!(found, [(2, 2.0, RightToLeft), (1, 3.0, LeftToRight), (3, 5.0, LeftToRight), (4, 6.0, LeftToRight)]);
}
