//! Comparing and spelling values that a stuck run may have left open.

pub fn listed(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join("; ")
}

/// A figure, or a word for one that a stuck run left open.
pub fn spelt(value: f64, decimals: usize) -> String {
    if value.is_finite() { format!("{value:.decimals$}") } else { "unknown".into() }
}

/// The least and the greatest. Neither is a number if any value is none.
pub fn span(values: &[f64]) -> [f64; 2] {
    let unknown = values.is_empty() || values.iter().any(|value| value.is_nan());
    [f64::min, f64::max].map(|pick| if unknown { f64::NAN } else { values.iter().copied().fold(values[0], pick) })
}

pub fn rises(values: &[f64]) -> bool {
    values.windows(2).all(|pair| pair[0] < pair[1])
}
