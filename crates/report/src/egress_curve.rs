//! The number of people who have arrived, against time, as SVG.

const WIDTH: f64 = 920.0;
const HEIGHT: f64 = 300.0;
const LEFT: f64 = 72.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 22.0;
const BOTTOM: f64 = HEIGHT - 46.0;
/// More corners than this would not show.
const MOST_CORNERS: usize = 1500;

/// Multiples of a round step, from 0 up to `end`.
fn ticks(end: f64, least_step: f64) -> impl Iterator<Item = f64> {
    let rough = (end / 7.0).max(least_step);
    let decade = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|factor| factor * decade).find(|&step| step >= rough).unwrap_or(10.0 * decade);
    (0..=(end / step + 1e-9) as u32).map(move |tick| (f64::from(tick) * step * 1e6).round() / 1e6)
}

/// `arrivals` are in order, and `people` is how many there are in all.
pub fn svg(arrivals: &[f64], people: u64, end_time: f64) -> String {
    let (end_time, people) = (end_time.max(0.1), people.max(1) as f64);
    let x = |time: f64| LEFT + (RIGHT - LEFT) * time / end_time;
    let y = |count: f64| BOTTOM - (BOTTOM - TOP) * count / people;
    let mut svg = format!(
        r#"<svg class="chart" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="People arrived against time">"#
    );
    for count in ticks(people, 1.0) {
        let y = y(count);
        svg += &format!(
            r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/><text x="{}" y="{:.1}" text-anchor="end">{count}</text>"#,
            LEFT - 8.0,
            y + 4.0
        );
    }
    for time in ticks(end_time, 0.01) {
        let x = x(time);
        svg += &format!(
            r#"<path class="axis" d="M{x:.1} {BOTTOM}v5"/><text x="{x:.1}" y="{}" text-anchor="middle">{time}</text>"#,
            BOTTOM + 20.0
        );
    }
    let stride = arrivals.len().div_ceil(MOST_CORNERS).max(1);
    let shown = arrivals.iter().zip(1..).filter(|(_, count)| count % stride == 0 || *count == arrivals.len());
    let stairs: String = shown.map(|(&time, count)| format!("H{:.1}V{:.1}", x(time), y(count as f64))).collect();
    let (middle_x, middle_y) = (f64::midpoint(LEFT, RIGHT), f64::midpoint(TOP, BOTTOM));
    svg + &format!(
        r#"<path class="fill" d="M{LEFT} {BOTTOM}{stairs}H{RIGHT}V{BOTTOM}z"/><path class="curve" d="M{LEFT} {BOTTOM}{stairs}H{RIGHT}"/>
<path class="everybody" d="M{LEFT} {TOP}H{RIGHT}"/><text x="{LEFT}" y="{}">everybody: {people}</text><path class="axis" d="M{LEFT} {BOTTOM}H{RIGHT}"/>
<text x="{middle_x}" y="{}" text-anchor="middle">Time (s)</text>
<text transform="translate(14 {middle_y}) rotate(-90)" text-anchor="middle">People arrived</text></svg>"#,
        TOP - 7.0,
        HEIGHT - 6.0
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        assert_eq!(ticks(64.3, 0.01).collect::<Vec<_>>(), [0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0]);
        assert_eq!(ticks(2.0, 1.0).collect::<Vec<_>>(), [0.0, 1.0, 2.0]);
    }

    #[test]
    fn the_curve_rises_by_one_at_each_arrival() {
        // Half of the width and of the height, then the upper right corner.
        assert!(svg(&[5.0, 10.0], 2, 10.0).contains("M72 254H486.0V138.0H900.0V22.0"));
    }
}
