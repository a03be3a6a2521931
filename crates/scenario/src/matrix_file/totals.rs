//! A sheet's sums, which are no trips but say whether all of the trips are there.

const WORDS: [&str; 11] =
    ["total", "totals", "subtotal", "sum", "sums", "all", "σ", "∑", "summe", "gesamt", "insgesamt"];

/// Whether a label begins or ends like a sum's, as `Total`, `Grand total` and `West Total` do.
pub fn is_total(label: &str) -> bool {
    let label = label.to_lowercase();
    let mut words = label.split(|character: char| character.is_whitespace() || ":()-_".contains(character));
    let mut words = words.by_ref().filter(|word| !word.is_empty());
    [words.next(), words.next_back()].into_iter().flatten().any(|word| WORDS.contains(&word))
}

/// Whether a cell holds the sum of `values`. A mark in it may be a decimal one or separate thousands.
pub fn agrees(cell: &str, values: &[f64]) -> bool {
    // A sheet shows fractions rounded, and sums what it does not show.
    let tolerance = if values.iter().any(|value| value.fract() != 0.0) { 0.5 } else { 1e-6 };
    let cell = cell.replace([' ', '\u{a0}', '\u{202f}', '\''], "");
    let readings = [cell.replace(',', ""), cell.replace('.', "").replace(',', "."), cell.replace(',', ".")];
    let sum: f64 = values.iter().sum();
    readings.iter().filter_map(|reading| reading.parse::<f64>().ok()).any(|total| (total - sum).abs() <= tolerance)
}

/// What to say of a total that is not the sum of `values`.
pub fn disagreement(cell: &str, of: &str, values: &[f64]) -> String {
    let sum = (values.iter().sum::<f64>() * 1e6).round() / 1e6 + 0.0;
    format!("the total {of}is {cell}, but its cells add up to {sum}")
}
