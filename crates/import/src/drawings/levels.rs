//! The level that a layer's name states, as in `EG_Wand` or `walls level 2`.

use super::words::words;

const BESIDE_A_NUMBER: [&str; 16] = [
    "level",
    "lvl",
    "floor",
    "storey",
    "story",
    "ebene",
    "etage",
    "geschoss",
    "og",
    "obergeschoss",
    "niveau",
    "planta",
    "piso",
    "piano",
    "stock",
    "verdieping",
];
const BEFORE_A_NUMBER: [&str; 3] = ["l", "f", "fl"];
const BELOW_GROUND: [&str; 11] = [
    "basement",
    "cellar",
    "ug",
    "kg",
    "untergeschoss",
    "keller",
    "kellergeschoss",
    "kelder",
    "sotano",
    "soussol",
    "interrato",
];
const ORDINAL_ENDINGS: [&str; 8] = ["st", "nd", "rd", "th", "er", "ere", "eme", "te"];
const ORDINALS: [&str; 12] = [
    "first firstfloor erstes premier primera primo eerste",
    "second secondfloor zweites deuxieme segunda secondo tweede",
    "third thirdfloor drittes troisieme tercera terzo derde",
    "fourth viertes quatrieme cuarta",
    "fifth funftes cinquieme quinta",
    "sixth sechstes",
    "seventh",
    "eighth",
    "ninth",
    "tenth",
    "eleventh",
    "twelfth",
];
const BY_ITSELF: [(&str, i32); 8] = [
    ("ground", 0),
    ("groundfloor", 0),
    ("gf", 0),
    ("eg", 0),
    ("erdgeschoss", 0),
    ("rdc", 0),
    ("og", 1),
    ("obergeschoss", 1),
];

fn ordinal(word: &str) -> Option<i32> {
    ORDINALS.iter().zip(1..).find(|(names, _)| names.split(' ').any(|name| name == word)).map(|(_, number)| number)
}

/// A single hyphen only joins words.
pub(super) fn has_minus(name: &str) -> bool {
    let name = format!(" {}", name.to_lowercase());
    let is_signed =
        |sign: &&str| name.split(sign).skip(1).any(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()));
    [" -", "_-", "--", "\u{2212}", "minus", "minus-", "minus_", "minus "].iter().any(is_signed)
}

pub(super) fn is_level_word(word: &str) -> bool {
    word.parse::<u8>().is_ok()
        || ordinal(word).is_some()
        || [&BESIDE_A_NUMBER[..], &BEFORE_A_NUMBER, &BELOW_GROUND, &ORDINAL_ENDINGS]
            .iter()
            .any(|list| list.contains(&word))
        || BY_ITSELF.iter().any(|(name, _)| *name == word)
}

/// Storeys above the ground floor.
pub(super) fn level(name: &str) -> Option<i32> {
    let mut words = words(name);
    words.retain(|word| !ORDINAL_ENDINGS.contains(&word.as_str()) && word != "minus");
    let number = |index: Option<usize>| {
        let word = words.get(index?)?;
        word.parse::<u8>().ok().map(i32::from).or(ordinal(word))
    };
    let sign = if has_minus(name) { -1 } else { 1 };
    if let Some(index) = words.iter().position(|word| BELOW_GROUND.contains(&word.as_str())) {
        let is_skipped = words.get(index + 1).is_some_and(|word| BESIDE_A_NUMBER.contains(&word.as_str()));
        let beside = number(Some(index + 1 + usize::from(is_skipped))).or(number(index.checked_sub(1)));
        return Some(-beside.unwrap_or(1));
    }
    words.iter().enumerate().find_map(|(index, word)| {
        let (after, before) = (number(Some(index + 1)), number(index.checked_sub(1)));
        match word.as_str() {
            word if BESIDE_A_NUMBER.contains(&word) && after.or(before).is_some() => Some(sign * after.or(before)?),
            word if BEFORE_A_NUMBER.contains(&word) => Some(sign * after?),
            word => BY_ITSELF.iter().find(|(name, _)| *name == word).map(|(_, level)| *level).or(ordinal(word)),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::level;

    #[test]
    fn levels_are_read_in_english_and_german() {
        let names =
            ["EG_Wand", "2.OG Wände", "UG2-Wand", "L03-walls", "walls level -1", "1st floor", "walls-2", "floor"];
        assert_eq!(names.map(level), [Some(0), Some(2), Some(-2), Some(3), Some(-1), Some(1), None, None]);
    }
}
