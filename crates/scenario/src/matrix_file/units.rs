//! The units that a sheet gives its counts and times in.

const PEOPLE: &str = "people person persons pers p ped peds pedestrian pedestrians pax passenger passengers trip trips \
    count counts number no n # 1 personen anzahl";

/// The words and signs of a label, in lower case and without brackets.
fn words(label: &str) -> Vec<String> {
    let label = label.to_lowercase().replace('/', " / ");
    let is_gap = |character: char| character.is_whitespace() || "()[]_.,;:\"".contains(character);
    label.split(is_gap).filter(|word| !word.is_empty()).map(String::from).collect()
}

fn seconds_in_word(word: &str) -> Option<f64> {
    Some(match word {
        "s" | "sec" | "secs" | "second" | "seconds" | "sekunde" | "sekunden" => 1.0,
        "min" | "mins" | "minute" | "minutes" | "minuten" => 60.0,
        "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunde" | "stunden" => 3600.0,
        "day" | "days" | "tag" => 86_400.0,
        _ => return None,
    })
}

/// The seconds in a unit of time, such as `[min]` or `in hours`.
pub fn seconds_in(unit: &str) -> Option<f64> {
    match &words(unit).iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [word] | ["in", word] => seconds_in_word(word),
        _ => None,
    }
}

/// The seconds that a rate such as `p/h` or `per 15 min` refers to, wherever it stands in a text.
pub fn rate_in(text: &str) -> Option<f64> {
    let words = words(text);
    (0..words.len()).find_map(|place| match words[place].as_str() {
        "pph" | "hourly" | "h-1" | "h⁻¹" => Some(3600.0),
        "/" | "per" | "pro" | "je" => {
            let rest = words[place + 1..].iter().take(2).map(String::as_str).collect::<Vec<_>>();
            let digits = rest.first()?.bytes().take_while(u8::is_ascii_digit).count();
            let (number, attached) = rest[0].split_at(digits);
            let unit = if attached.is_empty() { rest.get(1)? } else { attached.trim_start_matches('-') };
            Some(number.parse().unwrap_or(1.0) * seconds_in_word(unit)?).filter(|&seconds| seconds > 0.0)
        }
        _ => None,
    })
}

/// Whether a text says that numbers are shares or multiples.
pub fn has_factor(text: &str) -> bool {
    words(text).iter().any(|word| ["%", "percent", "thousand", "thousands", "1000s"].contains(&word.as_str()))
}

/// What a count stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Count {
    People,
    /// People in this many seconds.
    Rate(f64),
}

impl Count {
    /// None if a word in it is not known, as that may be a factor such as `thousands`.
    pub fn named(unit: &str) -> Option<Self> {
        let (words, rate) = (words(unit), rate_in(unit));
        let is_link =
            |word: &&String| ["/", "per", "pro", "je", "pph", "hourly", "h-1", "h⁻¹"].contains(&word.as_str());
        let is_people =
            |word: &String| ["in", "of"].contains(&word.as_str()) || PEOPLE.split(' ').any(|own| own == word);
        let links = words.iter().filter(is_link).count();
        let is_known = !words.is_empty() && words.iter().take_while(|word| !is_link(word)).all(is_people);
        (is_known && links == usize::from(rate.is_some())).then(|| rate.map_or(Self::People, Self::Rate))
    }
}

/// A column's name and what follows it, from `start (s)`, `people/h` or `trips per hour`.
pub fn split(label: &str) -> (&str, &str) {
    let end = label.find(['(', '[', '/', ' ', '_']).unwrap_or(label.len());
    (&label[..end], label[end..].trim())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_is_told_from_a_count_and_from_what_is_neither() {
        for unit in ["people", "[pax]", "(Pers.)", "number of trips"] {
            assert_eq!(Count::named(unit), Some(Count::People), "{unit}");
        }
        for (unit, seconds) in [("P/h", 3600.0), ("[1/s]", 1.0), ("pax per 15 min", 900.0), ("ped/5min", 300.0)] {
            assert_eq!(Count::named(unit), Some(Count::Rate(seconds)), "{unit}");
        }
        for unit in ["%", "thousands", "1000 people", "people/train", "p/m/s", "veh/h", ""] {
            assert_eq!(Count::named(unit), None, "{unit}");
        }
        assert_eq!(["O/D", "from/to", "Peak hour"].map(rate_in), [None; 3]);
    }
}
