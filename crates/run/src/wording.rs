//! Numbers, times and names as all messages spell them.

pub fn people(count: u64) -> String {
    if count == 1 { "1 person".into() } else { format!("{count} people") }
}

/// A number with its noun, such as "1 row" or "2 rows".
pub fn count(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn time(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    if whole < 120 {
        format!("{seconds:.1} s")
    } else {
        format!("{seconds:.1} s ({} min {} s)", whole / 60, whole % 60)
    }
}

/// A figure, or a dash where there is none.
pub fn figure(value: Option<f64>, decimals: usize) -> String {
    value.map_or("–".into(), |value| format!("{value:.decimals$}"))
}

/// One word for a POSIX shell.
pub fn quoted(word: &str) -> String {
    let is_safe = |character: char| character.is_ascii_alphanumeric() || "-_.,:/=".contains(character);
    if !word.is_empty() && word.chars().all(is_safe) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
