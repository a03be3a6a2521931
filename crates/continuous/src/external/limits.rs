//! The limits within which a supplied model's time step and reach are kept.

pub fn limited_time_step(seconds: f64) -> f64 {
    within(seconds, 0.001, 1.0)
}

pub fn limited_reach(metres: f64) -> f64 {
    within(metres, 0.1, 20.0)
}

fn within(value: f64, least: f64, most: f64) -> f64 {
    if value.is_nan() { least } else { value.clamp(least, most) }
}
