//! Splitting a layer's name into words, and matching it against patterns.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::role::NAMES;

/// Takes the letter case and the accents out of a name.
pub(super) fn fold(name: &str) -> String {
    let bare = name.trim().nfkd().filter(|&letter| !is_combining_mark(letter));
    bare.flat_map(char::to_lowercase).collect::<String>().replace('ß', "ss")
}

/// The folded words and numbers of a name: `entranceGates_2` has three.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for letter in name.nfc() {
        if (last.is_lowercase() && letter.is_uppercase()) || last.is_numeric() != letter.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        last = letter;
    }
    // Odd capitals, as in "wALLs", are not the starts of words.
    let whole = name.split(|letter: char| !letter.is_alphabetic()).map(fold);
    let mut words: Vec<String> = spaced.split_whitespace().map(fold).collect();
    let is_role =
        |word: &String| NAMES.iter().any(|(.., names)| names.split_whitespace().any(|n| n.trim_matches('*') == word));
    let more: Vec<String> = whole.filter(|word| !words.contains(word) && is_role(word)).collect();
    words.extend(more);
    words
}

pub(super) fn glob(pattern: &str, text: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(head).and_then(|text| text.strip_suffix(tail));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |text, part| Some(text.split_once(part)?.1))).is_some()
}

/// Whether a name fits one of the patterns in a list with commas.
pub(super) fn fits(patterns: &str, name: &str) -> bool {
    let (patterns, name) = (fold(patterns), fold(name));
    patterns == name || patterns.split(',').any(|pattern| glob(pattern.trim(), &name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_fit_whole_names() {
        assert!(fits("a*b*c", "A-B-C") && fits("x, tür*", "TUREN") && fits("*", ""));
        assert!(!fits("a*a", "a") && !fits("wall", "walls") && !fits("*b*c*", "cb"));
    }
}
