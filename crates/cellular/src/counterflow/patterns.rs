//! A value for each cell, of which few are different. Stored once each, a large floor's stay in the processor's cache.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Patterns<T> {
    different: Vec<T>,
    numbers: Vec<u32>,
}

impl<T> Patterns<T> {
    pub fn map<U>(self, change: impl FnMut(T) -> U) -> Patterns<U> {
        Patterns { different: self.different.into_iter().map(change).collect(), numbers: self.numbers }
    }

    #[inline(always)]
    pub fn get(&self, cell: u32) -> Option<&T> {
        self.numbers.get(cell as usize).map(|&number| &self.different[number as usize])
    }
}

impl<T: Clone + Eq + Hash> FromIterator<T> for Patterns<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let (mut different, mut known) = (Vec::new(), FxHashMap::default());
        let number = |value: T| {
            *known.entry(value).or_insert_with_key(|value| {
                different.push(value.clone());
                different.len() as u32 - 1
            })
        };
        let numbers = values.into_iter().map(number).collect();
        Self { different, numbers }
    }
}
