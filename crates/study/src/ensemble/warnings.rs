//! The warnings of many runs, with those that differ only in their figures taken as one.

/// A warning without the digits that stand outside its quoted names.
fn kind_of(warning: &str) -> String {
    let mut is_in_name = false;
    let counts = |character: &char| {
        is_in_name ^= *character == '"';
        is_in_name || !character.is_ascii_digit()
    };
    warning.chars().filter(counts).collect()
}

/// One warning of each kind, the most frequent first. `runs` gives each run's warnings.
pub fn of_runs<'a>(runs: impl Iterator<Item = &'a [String]>) -> Vec<String> {
    let (mut kinds, mut total) = (Vec::<(String, &String, usize)>::new(), 0);
    for warnings in runs {
        total += 1;
        for warning in warnings {
            let kind = kind_of(warning);
            match kinds.iter_mut().find(|(known, ..)| *known == kind) {
                Some((.., count)) => *count += 1,
                None => kinds.push((kind, warning, 1)),
            }
        }
    }
    kinds.sort_by_key(|(.., count)| std::cmp::Reverse(*count));
    let word =
        |(_, first, count)| format!("in at least one run, {first} (this or the like in {count} of {total} runs)");
    kinds.into_iter().map(word).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rare_warning_is_not_lost_among_frequent_ones() {
        let run = |wait: u32| vec![format!("people waited {wait} s for door \"d{}\"", u8::from(wait == 37))];
        let runs: Vec<_> = (30..60).map(run).collect();
        let found = of_runs(runs.iter().map(Vec::as_slice));
        assert!(found.len() == 2 && found[0].contains("29 of 30 runs"), "{found:?}");
        assert!(found[1].contains("37 s for door \"d1\"") && found[1].contains("1 of 30 runs"), "{found:?}");
    }
}
