//! The values that a dotted path names: by keys, by the numbers or ids of a list's items, and by `*` for all.

use serde_json::{Map, Value};

use crate::layout::populations::{BUILT_IN, DEFAULT};
use crate::problem::{likely_meant, quoted};
use crate::shape::Fault;

const MOST_PARTS: usize = 16;
const ALL: &str = "*";
/// Marks an id that would be taken for a number, or for all.
const ID: &str = "id:";

/// Keys, and the numbers of items.
pub type Keys = Vec<String>;

#[derive(Debug, Default)]
pub struct Found {
    /// The values need not exist yet.
    pub places: Vec<Keys>,
    /// Where a number may have been meant as an id.
    pub doubts: Vec<Fault>,
}

/// At least one place, or else a cause and a remedy.
pub fn find(root: &Value, path: &str) -> Result<Found, Fault> {
    let (parts, mut found): (Vec<_>, _) = (path.split('.').collect(), Found::default());
    if parts.len() > MOST_PARTS {
        return Err(("the path is too long".into(), "write it like sources.0.count".into()));
    }
    found.follow(root, &parts, &mut Vec::new())?;
    if found.places.is_empty() {
        let holder = path.rsplit_once(ALL).map_or("", |(holder, _)| holder.trim_end_matches('.'));
        return Err((
            format!("* matches nothing, as {holder:?} has no items"),
            "check the path, or add an item".into(),
        ));
    }
    found.doubts.dedup();
    Ok(found)
}

impl Found {
    fn follow(&mut self, value: &Value, parts: &[&str], above: &mut Keys) -> Result<(), Fault> {
        let Some(&first) = parts.first() else {
            self.places.push(above.clone());
            return Ok(());
        };
        let (keys, used): (Keys, usize) = match value {
            Value::Array(items) if first == ALL => ((0..items.len()).map(|index| index.to_string()).collect(), 1),
            Value::Array(items) => {
                self.item(items, parts, above).map(|(index, used)| (vec![index.to_string()], used))?
            }
            Value::Object(members) if first == ALL && !members.contains_key(ALL) => {
                (members.iter().filter(|(_, member)| !member.is_null()).map(|(key, _)| key.clone()).collect(), 1)
            }
            Value::Object(members) => {
                let known = spellings(parts).find(|(key, _)| members.contains_key(key));
                known.map_or((vec![first.into()], 1), |(key, used)| (vec![key], used))
            }
            _ if first == ALL => (Vec::new(), 1),
            _ => (vec![first.into()], 1),
        };
        for key in keys {
            let inner = key.parse().ok().and_then(|index: usize| value.get(index)).unwrap_or(&value[&key]);
            above.push(key);
            self.follow(inner, &parts[used..], above)?;
            above.pop();
        }
        Ok(())
    }

    /// The item that the first parts name, and how many they are. A number is a position wherever the list has one.
    fn item(&mut self, items: &[Value], parts: &[&str], above: &Keys) -> Result<(usize, usize), Fault> {
        let (list, first) = (above.last().map_or("", String::as_str), parts[0]);
        let ids: Vec<_> =
            items.iter().enumerate().filter_map(|(index, own)| Some((id_of(own, list, index)?, index))).collect();
        let names: Vec<_> = ids.iter().map(|(id, _)| id.as_str()).collect();
        let named = |name: &str| {
            let exact = |name: &str| ids.iter().find(|(id, _)| id == name).map(|(_, index)| *index);
            exact(name).or_else(|| exact(passus_text::only_alike(name, &names)?))
        };
        let by_id = spellings(parts)
            .find_map(|(name, used)| Some((named(&name).or_else(|| named(name.strip_prefix(ID)?))?, used)));
        match (first.parse::<usize>().ok().filter(|&index| index < items.len()), by_id) {
            (Some(index), Some((other, 1))) if other != index => {
                self.doubts.push((
                    format!(
                        "{first} is taken as a position in {list:?}, counted from 0, and not as the id of item {other}"
                    ),
                    format!("write {ID}{first} for the item with that id"),
                ));
                Ok((index, 1))
            }
            (_, Some(found)) => Ok(found),
            (Some(index), None) => Ok((index, 1)),
            (None, None) => {
                let numbers = format!("items are numbered from 0, and there are {}", items.len());
                let meant = |(name, _): (String, usize)| likely_meant(name.trim_start_matches(ID), &names);
                let remedy = match spellings(parts).rev().find_map(meant).filter(|_| first.parse::<usize>().is_err()) {
                    Some(meant) => format!("did you mean {meant:?}?"),
                    None if names.is_empty() => numbers,
                    None => format!("{numbers}; their ids are {}", quoted(&names)),
                };
                Err((format!("the list has no item {first}"), remedy))
            }
        }
    }
}

/// An id or a key may hold dots. These are the names that the first parts can spell, the longest first.
fn spellings(parts: &[&str]) -> impl DoubleEndedIterator<Item = (String, usize)> {
    (1..=parts.len()).rev().map(|used| (parts[..used].join("."), used))
}

/// An item's own id, or the one that results give it, such as `door-2`. A study's models have names instead.
fn id_of(item: &Value, list: &str, index: usize) -> Option<String> {
    let is_numbered = ["floors", "sources", "zones", "diversions"].contains(&list)
        || crate::FacilityKind::LISTS.iter().any(|(key, _)| *key == list);
    let own = item["id"].as_str().or(item["name"].as_str()).filter(|id| !id.is_empty()).map(String::from);
    own.or_else(|| is_numbered.then(|| format!("{}-{}", list.trim_end_matches('s').replace('_', "-"), index + 1)))
}

/// The value at a place that was found, made if need be.
pub(crate) fn slot<'a>(root: &'a mut Value, keys: &Keys) -> &'a mut Value {
    keys.iter().fold(root, |value, key| match value {
        Value::Array(items) => &mut items[key.parse::<usize>().expect("items are found as numbers")],
        Value::Object(members) => members.entry(key).or_insert(Value::Null),
        _ => {
            *value = Value::Object(Map::new());
            &mut value[key]
        }
    })
}

/// Writes out the built-in populations that a scenario uses without listing them, so that `populations.*` holds everybody.
pub(crate) fn list_populations(root: &mut Value) {
    let items = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let mut mixes: Vec<_> = items(&root["sources"]).iter().map(|source| source["population"].clone()).collect();
    for demand in items(&root["demand"]) {
        let trips = items(&demand["trips"]);
        mixes.extend(trips.iter().map(|trip| trip.get("population").unwrap_or(&demand["population"]).clone()));
        mixes.extend((trips.is_empty() || demand.get("matrix").is_some()).then(|| demand["population"].clone()));
    }
    let is_used = |name: &str| mixes.iter().any(|mix| *mix == name || mix.get(name).is_some());
    let built_in = BUILT_IN.iter().filter(|(name, _)| is_used(name));
    let mut implied: Vec<_> = built_in.map(|(name, base)| (*name, serde_json::json!({"base": base}))).collect();
    if is_used(DEFAULT) || mixes.contains(&Value::Null) {
        implied.push((DEFAULT, Map::new().into()));
    }
    for (name, population) in implied {
        if root["populations"].is_object() || root["populations"].is_null() {
            let own = slot(root, &vec!["populations".into(), name.into()]);
            *own = if own.is_null() { population } else { own.take() };
        }
    }
}
