//! In which order files that are one floor each lie on top of each other.

use super::drawing::Drawing;
use super::levels::{has_minus, is_level_word, level};
use super::words::words;
use crate::Notes;

const BETWEEN: &str = "mezzanine mezz mezzanin zg zwischengeschoss entresol entreplanta entresuelo";
/// A level above any that has a number.
const TOP: f64 = 1000.0;
/// What is too loose for a layer's name, but plain among the files of one building. Longer phrases come first.
const PHRASES: [(&str, f64); 29] = [
    ("sub basement", -2.0),
    ("subbasement", -2.0),
    ("sous sol", -1.0),
    ("souterrain", -1.0),
    ("underground", -1.0),
    ("lower ground", -0.5),
    ("lg", -0.5),
    ("lgf", -0.5),
    ("upper ground", 0.25),
    ("rez", 0.0),
    ("baja", 0.0),
    ("begane", 0.0),
    ("terra", 0.0),
    ("parterre", 0.0),
    ("g", 0.0),
    ("downstairs", 0.0),
    ("upstairs", 1.0),
    ("attic", TOP),
    ("loft", TOP),
    ("top", TOP),
    ("penthouse", TOP),
    ("dg", TOP),
    ("dachgeschoss", TOP),
    ("combles", TOP),
    ("lower", -0.5),
    ("main", 0.0),
    ("upper", 0.75),
    ("roof", TOP + 1.0),
    ("dach", TOP + 1.0),
];

/// The drawings from the lowest up. Where the names say so, each comes with how many storeys it lies above the ground.
pub(super) fn stack<'a>(drawings: &'a [Drawing], notes: &mut Notes) -> Vec<(&'a Drawing, Option<f64>)> {
    let stems: Vec<&str> = drawings.iter().map(|drawing| drawing.stem.as_str()).collect();
    let as_given = || drawings.iter().map(|drawing| (drawing, None)).collect();
    if drawings.len() < 2 {
        return as_given();
    }
    let (by_names, are_sheets) = levels(&stems);
    let stated: Vec<Option<f64>> = drawings.iter().map(stated_level).collect();
    let is_stated = are_distinct(&stated);
    if !is_stated && !are_distinct(&by_names) {
        let ground = by_names.iter().position(|level| *level == Some(0.0)).unwrap_or(0);
        if !by_names.iter().flatten().is_sorted() || by_names[..ground].contains(&None) {
            notes.guess(format!(
                "the floors are stacked as given, from the lowest: {}. Their names may mean another order; give the lowest first, or name every file after its floor",
                stems.join(", ")
            ));
        }
        return as_given();
    }
    let levels = if is_stated { stated } else { by_names };
    let mut order: Vec<(&Drawing, f64)> = drawings.iter().zip(levels.iter().copied().flatten()).collect();
    // Where the first floor is at the ground, as in America, the basement is right under it and the mezzanine over it.
    let has_ground = levels.iter().flatten().any(|level| (0.0..0.5).contains(level));
    let is_first_at_ground = !is_stated && levels.contains(&Some(1.0)) && !has_ground;
    if is_first_at_ground && !are_sheets {
        order.iter_mut().filter(|own| (1.0..TOP).contains(&own.1)).for_each(|own| own.1 -= 1.0);
    }
    order.sort_by(|a, b| a.1.total_cmp(&b.1));
    let names = order.iter().map(|(drawing, _)| drawing.stem.as_str()).collect::<Vec<_>>().join(", ");
    if are_sheets && !is_stated && !levels.is_sorted() {
        notes.guess(format!(
            "the floors are stacked by the numbers in their files' names, from the lowest: {names}; if those are not their levels, rename the files"
        ));
    } else {
        notes.carry(format!("the floors by their levels, from the lowest: {names}"));
    }
    if are_sheets && !is_stated {
        return order.into_iter().map(|(drawing, _)| (drawing, None)).collect();
    }
    let mut heights = vec![0.0];
    for pair in order.windows(2) {
        // A mezzanine needs the headroom of a whole storey too.
        let rise = if pair[1].1 >= TOP { 1.0 } else { (pair[1].1 - pair[0].1).floor().max(1.0) };
        if rise > 1.0 {
            let [lower, upper] = [&pair[0].0.stem, &pair[1].0.stem];
            notes.guess(format!("{upper} is taken to be {rise} storeys above {lower}, by their levels; if it is not, change its elevation"));
        }
        heights.push(heights[heights.len() - 1] + rise);
    }
    let ground = heights[order.iter().position(|own| own.1 >= 0.0).unwrap_or(0)];
    order.into_iter().zip(heights).map(|((drawing, _), height)| (drawing, Some(height - ground))).collect()
}

fn are_distinct(levels: &[Option<f64>]) -> bool {
    levels.iter().enumerate().all(|(index, own)| own.is_some() && !levels[..index].contains(own))
}

/// The one level that all of a map's floors have as a property.
fn stated_level(drawing: &Drawing) -> Option<f64> {
    let mut levels = drawing.layers.iter().filter(|layer| layer.role.makes_floor()).map(|layer| layer.level.as_ref());
    let first = levels.next()??;
    levels.all(|own| own == Some(first)).then(|| first.parse().ok().filter(|level: &f64| level.abs() < TOP))?
}

/// The level that each name means, and whether all are bare numbers, which may only count the sheets.
fn levels(stems: &[&str]) -> (Vec<Option<f64>>, bool) {
    let mut names: Vec<Vec<String>> = stems.iter().map(|stem| words(stem)).collect();
    // The building's name may have such words in it too, as in "10 First Avenue".
    let shared = |at: fn(&[String], usize) -> Option<&String>, names: &[Vec<String>]| {
        let is_shared =
            |&index: &usize| names.iter().all(|name| name.len() > index + 1 && at(name, index) == at(&names[0], index));
        let count = (0..).take_while(is_shared).count();
        let is_kept = |index: &usize| {
            at(&names[0], *index)
                .is_some_and(|word| word.parse::<u32>().is_err() && (is_level_word(word) || word == "b"))
        };
        count - (0..count).rev().take(1).filter(is_kept).count()
    };
    let head = shared(|name, index| name.get(index), &names);
    names.iter_mut().for_each(|name| drop(name.drain(..head)));
    let tail = shared(|name, index| name.iter().nth_back(index), &names);
    names.iter_mut().for_each(|name| name.truncate(name.len() - tail));
    let meant: Vec<Option<f64>> = names.iter().zip(stems).map(|(name, stem)| meaning(name, has_minus(stem))).collect();
    let bare = |name: &[String], stem: &str| {
        let mut numbers = name.iter().filter_map(|word| word.parse::<u16>().ok());
        let is_alone = name.iter().all(|word| word.chars().count() < 2 || word.parse::<u16>().is_ok());
        let number = numbers.next().filter(|_| is_alone && numbers.next().is_none())?;
        Some(if has_minus(stem) { -f64::from(number) } else { number.into() })
    };
    let are_sheets = meant.iter().all(Option::is_none);
    let level = |index: usize| {
        // "P1" is a car park under the ground floor, or the "piso" above it.
        let is_plain = !names[index].iter().any(|word| word == "p");
        let is_level = |own: &f64| are_sheets || (is_plain && *own <= 200.0);
        meant[index].or_else(|| bare(&names[index], stems[index]).filter(is_level))
    };
    ((0..stems.len()).map(level).collect(), are_sheets)
}

fn meaning(words: &[String], is_negative: bool) -> Option<f64> {
    let spaced = format!(" {} ", words.join(" "));
    let has = |phrase: &str| spaced.contains(&format!(" {phrase} "));
    let number = words.iter().find_map(|word| word.parse::<u8>().ok()).map(f64::from);
    let numbered = level(&spaced).map(f64::from).map(|level| if is_negative { -level.abs() } else { level });
    if BETWEEN.split(' ').any(has) {
        return Some(numbered.unwrap_or(0.0) + 0.5);
    }
    let phrase = PHRASES.iter().find(|(phrase, _)| has(phrase));
    match phrase {
        Some(&("sous sol", _)) => Some(-number.unwrap_or(1.0)),
        Some(&(phrase, level)) if phrase.contains(' ') || numbered.is_none() => Some(level),
        _ if numbered.is_none() && words.len() == 2 && ["b", "u", "ss"].contains(&words[0].as_str()) => Some(-number?),
        _ => numbered,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_rise_by_their_meaning() {
        for names in [
            "B2,basement,lower ground,Ground,mezzanine,first,2,3rd floor,fourth,10,attic,roof",
            "Haus_2.UG,Haus_UG,Haus_EG,Haus_ZG,Haus_1.OG,Haus_OG2,Haus_10.OG,Haus_DG",
            "10 First Avenue second basement v2,10 First Avenue ground v2,10 First Avenue first v2",
            "level_-2,level minus 1,level-0,level-1,level-2,level-10",
            "basement 2,basement 1",
            "B2,B1,G,1F,2F",
            "sous-sol,rez-de-chaussée,1er étage,2ème étage",
            "groundfloor,firstfloor,secondfloor",
            "begane grond,eerste verdieping,tweede verdieping",
            "piano terra,primo piano,secondo piano",
            "plan-2,plan-10",
            "-1,0,1",
        ] {
            let (levels, _) = levels(&names.split(',').collect::<Vec<_>>());
            assert!(are_distinct(&levels) && levels.is_sorted(), "{names}: {levels:?}");
        }
        assert!(!are_distinct(&levels(&["hall", "gallery 2"]).0) && !are_distinct(&levels(&["east EG", "west EG"]).0));
    }
}
