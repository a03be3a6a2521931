//! Round numbers for the ticks of axes and the classes of scales.

/// The least of 1, 2 or 5 times a power of ten that is at least `rough`.
pub fn round_step(rough: f64) -> f64 {
    let decade: f64 = format!("1e{}", rough.log10().floor()).parse().unwrap_or(1.0);
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * decade)
        .find(|&step| step >= rough * (1.0 - 1e-9))
        .unwrap_or(10.0 * decade)
}

/// Rounds away the noise in the last digits.
pub fn tidy(value: f64) -> f64 {
    if value.abs() < 1e-12 { 0.0 } else { format!("{value:.12e}").parse().unwrap_or(value) }
}

/// The multiples of a round step within a range.
pub fn ticks([from, to]: [f64; 2], least_step: f64) -> impl Iterator<Item = f64> {
    let step = round_step(least_step);
    ((from / step - 1e-9).ceil() as i64..=(to / step + 1e-9).floor() as i64)
        .take(50)
        .map(move |tick| tidy(tick as f64 * step))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        assert_eq!(ticks([0.0, 64.3], 9.0).collect::<Vec<_>>(), [0.0, 10.0, 20.0, 30.0, 40.0, 50.0, 60.0]);
        assert_eq!(ticks([-0.25, 0.3], 0.1).collect::<Vec<_>>(), [-0.2, -0.1, 0.0, 0.1, 0.2, 0.3]);
    }
}
