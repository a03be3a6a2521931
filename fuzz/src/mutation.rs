//! Changes of single bytes mostly break the syntax, and seldom make a number that is valid but extreme.

use std::ops::Range;

use passus_scenario::Random;
use serde_json::Value;

const EXTREMES: &str = "0 -0.0 -1 1 2 0.5 0.001 1e-9 1e-300 5e-324 360 9999 65536 1e6 1e9 1e11 2147483647 2147483648 \
    4294967295 4294967296 9223372036854775807 18446744073709551615 1e30 1e300 1.7e308 -1.7e308 NaN inf";
const ODD_VALUES: [&str; 9] = ["null", "true", "[]", "{}", "[[]]", "[0, 0]", "\"\"", "\"é\"", "-1"];

pub fn mutate_text(data: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
    let mut dice = Dice(Random::keyed(seed.into(), 0));
    let changed = match dice.below(4) {
        0 => with_another_number(&data[..size], &mut dice),
        1 => with_another_value(&data[..size], &mut dice),
        _ => None,
    };
    match changed.filter(|changed| changed.len() <= most) {
        Some(changed) => {
            data[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, most),
    }
}

struct Dice(Random);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        (self.0.uniform() * count as f64) as usize
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }
}

fn numbers_in(text: &[u8]) -> Vec<Range<usize>> {
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b".-e".contains(byte);
    let (mut numbers, mut end) = (Vec::new(), 0);
    for run in text.chunk_by(|a, b| is_numeric(a) == is_numeric(b)) {
        end += run.len();
        numbers.extend(run.iter().any(u8::is_ascii_digit).then_some(end - run.len()..end));
    }
    numbers
}

fn with_another_number(text: &[u8], dice: &mut Dice) -> Option<Vec<u8>> {
    let numbers = numbers_in(text);
    let old = dice.pick(&numbers)?;
    let new = match dice.below(3) {
        0 => &text[dice.pick(&numbers)?.clone()],
        _ => dice.pick(&EXTREMES.split(' ').collect::<Vec<_>>())?.as_bytes(),
    };
    Some([&text[..old.start], new, &text[old.end..]].concat())
}

fn list_pointers(value: &Value, own: String, all: &mut Vec<String>) {
    for (index, item) in value.as_array().into_iter().flatten().enumerate() {
        list_pointers(item, format!("{own}/{index}"), all);
    }
    for (key, member) in value.as_object().into_iter().flatten() {
        list_pointers(member, format!("{own}/{key}"), all);
    }
    all.push(own);
}

fn with_another_value(text: &[u8], dice: &mut Dice) -> Option<Vec<u8>> {
    let (mut root, mut pointers) = (serde_json::from_slice(text).ok()?, Vec::new());
    list_pointers(&root, String::new(), &mut pointers);
    let other = root.pointer(dice.pick(&pointers)?)?.clone();
    match (root.pointer_mut(dice.pick(&pointers)?)?, dice.below(4)) {
        (Value::Array(items), 0) => items.push(dice.pick(items)?.clone()),
        (Value::Array(items), 1) => drop(items.pop()),
        (Value::Object(members), 0 | 1) => {
            drop(members.remove(&members.keys().nth(dice.below(members.len()))?.clone()))
        }
        (value, 2) => *value = serde_json::from_str(dice.pick(&ODD_VALUES)?).ok()?,
        (value, _) => *value = other,
    }
    serde_json::to_vec(&root).ok()
}
