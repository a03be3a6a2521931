//! A scenario's text as a JSON value that remembers where each part came from.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use jsonc_parser::ast;
use jsonc_parser::common::Ranged;
use jsonc_parser::{CollectOptions, ParseOptions};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::paths::{self, Found};
use crate::problem::{Problem, Problems, Severity, ancestors, child};
use crate::{Scenario, conform};

#[derive(Clone, Debug)]
pub struct Document {
    text: String,
    /// The folder that the scenario's file names are relative to.
    folder: PathBuf,
    value: Option<Value>,
    offsets: HashMap<String, usize>,
    overrides: HashMap<String, String>,
    /// The paths that were set for all populations.
    settings_for_all: Vec<String>,
    problems: Vec<Problem>,
}

/// Where a problem lies.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    /// Counted from 1, with the text around the spot.
    Line { line: usize, column: usize, excerpt: String },
    /// A `PATH=VALUE` that overrode the file.
    Override(String),
}

fn parse(text: &str) -> Result<Option<ast::Value<'_>>, jsonc_parser::errors::ParseError> {
    let options =
        ParseOptions { allow_missing_commas: false, allow_hexadecimal_numbers: false, ..ParseOptions::default() };
    Ok(jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &options)?.value)
}

/// Reading takes some 300 bytes for each.
const MOST_VALUES: usize = 4_000_000;
/// Of floors, of sources and of targets.
const MOST_ITEMS: usize = 25_000;
const ALL_POPULATIONS: &str = "populations.*.";

/// By the commas outside strings, which is near enough for a limit.
fn count_values(text: &str) -> usize {
    text.replace("\\\\", "").replace("\\\"", "").split('"').step_by(2).map(|part| part.matches(',').count()).sum()
}

impl Document {
    pub fn open(path: &Path) -> std::io::Result<Self> {
        let text = passus_text::read(path)?;
        let mut document = Self::new(text.content, path.parent().unwrap_or(Path::new("")));
        if text.code_page_assumed {
            document.problems.push(Problem {
                severity: Severity::Warning,
                path: String::new(),
                offset: document.text.find(|character: char| !character.is_ascii()),
                cause: "the file is not Unicode, and was read as Windows-1252 (Western European)".into(),
                remedy: "save it as UTF-8 if names look wrong".into(),
            });
        }
        Ok(document)
    }

    pub fn new(text: String, folder: &Path) -> Self {
        let mut reader = Reader::default();
        let is_too_long = text.len() > MOST_VALUES && count_values(&text) > MOST_VALUES;
        let value = match parse(if is_too_long { "" } else { &text }) {
            _ if is_too_long => {
                let cause = format!("the file holds over {MOST_VALUES} values, which is the limit");
                reader.error(0, "", cause, "give large shapes as WKT, and crowds as an area with a count");
                None
            }
            Ok(Some(tree)) => Some(reader.value(tree, "")),
            Ok(None) => {
                reader.error(0, "", "the file is empty".into(), "`passus new` writes a scenario to start from");
                None
            }
            Err(error) => {
                let remedy = "look for a missing or extra comma, quote or bracket here or just before";
                reader.error(error.range().start, "", format!("this is not valid JSON: {}", error.kind()), remedy);
                None
            }
        };
        let Reader { offsets, problems } = reader;
        Self {
            text,
            folder: folder.to_owned(),
            value,
            offsets,
            overrides: HashMap::new(),
            settings_for_all: Vec::new(),
            problems,
        }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Overrides the values at a dotted path. `text` is JSON, or else a string.
    pub fn set(&mut self, path: &str, text: &str) {
        let Some(root) = &mut self.value else { return };
        let (mut reader, setting) = (Reader::default(), format!("{path}={text}"));
        let value = match parse(text) {
            Ok(Some(tree)) => reader.value(tree, ""),
            _ => Value::from(text),
        };
        if format!("{path}.").starts_with(ALL_POPULATIONS) {
            paths::list_populations(root);
            self.settings_for_all.push(path.into());
        }
        let found = paths::find(root, path).and_then(|found| match reader.problems.pop() {
            Some(problem) => Err((problem.cause, problem.remedy)),
            None => Ok(found),
        });
        let Found { places, doubts } = found.unwrap_or_else(|(cause, remedy)| {
            self.problems.push(Problem::error(path, cause, remedy));
            Found::default()
        });
        let doubtful = |(cause, remedy)| Problem { severity: Severity::Warning, ..Problem::error(path, cause, remedy) };
        self.problems.extend(doubts.into_iter().map(doubtful));
        for keys in &places {
            let place = keys.join(".");
            // A name stays a name, even if it looks like a number.
            let is_name = value.is_number() && (place == "name" || place.ends_with(".id"));
            *paths::slot(root, keys) = if is_name { text.into() } else { value.clone() };
            for made in ancestors(&place).filter(|above| !self.offsets.contains_key(*above)) {
                self.overrides.entry(made.into()).or_insert_with(|| setting.clone());
            }
            self.overrides.insert(place, setting.clone());
        }
        self.overrides.insert(path.into(), setting);
    }

    /// The places that [`Self::set`] would write for a path.
    pub fn find(&self, path: &str) -> Result<Found, (String, String)> {
        paths::find(self.value.as_ref().unwrap_or(&Value::Null), path)
    }

    /// Notes the populations of the `complete` scenario that a `*` has missed, such as those that only a file of trips names.
    pub fn check_populations(&self, complete: &Scenario, problems: &mut Problems) {
        for path in &self.settings_for_all {
            let is_missed = |name: &&String| !self.is_overridden(&path.replacen('*', name, 1));
            for name in complete.populations.keys().filter(is_missed).filter(|_| path.matches('*').count() == 1) {
                let cause = format!("* does not cover population {name:?}, which the scenario did not name then");
                problems.warning(path, cause, "list it under \"populations\"");
            }
        }
    }

    pub fn is_overridden(&self, path: &str) -> bool {
        self.overrides.contains_key(path)
    }

    /// The value of a key at the top, if there is one.
    pub fn section(&mut self, key: &str) -> Option<&mut Value> {
        self.value.as_mut()?.get_mut(key)
    }

    /// The JSON as it stands, unless it is not valid.
    pub fn value(&self, problems: &mut Problems) -> Option<Value> {
        self.problems.iter().cloned().for_each(|problem| problems.push(problem));
        self.value.clone()
    }

    /// The scenario, with stand-ins for whatever `problems` then lists as faulty.
    pub fn scenario(&self, problems: &mut Problems) -> Option<Scenario> {
        static SCHEMA: LazyLock<Value> = LazyLock::new(Scenario::schema);
        for key in ["floors", "sources", "targets"] {
            let count = self.value.as_ref().and_then(|value| value[key].as_array()).map_or(0, Vec::len);
            if count > MOST_ITEMS {
                problems.error(
                    key,
                    format!("there are {count} {key}, and the limit is {MOST_ITEMS}"),
                    "merge some of them",
                );
                return None;
            }
        }
        self.read_as(&SCHEMA, problems)
    }

    /// Like [`Self::scenario`], for a file of any type with this schema.
    pub fn read_as<T: DeserializeOwned>(&self, schema: &Value, problems: &mut Problems) -> Option<T> {
        let mut value = self.value(problems)?;
        conform(&mut value, schema, "", problems);
        serde_json::from_value(value)
            .map_err(|error| problems.error("", error.to_string(), "compare the file with `passus schema`"))
            .ok()
    }

    pub fn place_of(&self, problem: &Problem) -> Place {
        let offset = match (problem.offset, ancestors(&problem.path).find_map(|path| self.overrides.get(path))) {
            (Some(offset), _) => offset,
            (None, Some(setting)) => return Place::Override(setting.clone()),
            (None, None) => ancestors(&problem.path).find_map(|path| self.offsets.get(path).copied()).unwrap_or(0),
        };
        let (before, after) = self.text.split_at_checked(offset).unwrap_or((&self.text, ""));
        let lead = before.rsplit('\n').next().unwrap_or("");
        let column = lead.chars().count() + 1;
        let excerpt: String = (lead.chars().skip(column.saturating_sub(40)))
            .chain(after.chars().take_while(|&character| character != '\n').take(80))
            .map(|character| if character.is_control() { ' ' } else { character })
            .collect();
        Place::Line { line: before.matches('\n').count() + 1, column, excerpt: excerpt.trim().into() }
    }
}

#[derive(Default)]
struct Reader {
    offsets: HashMap<String, usize>,
    problems: Vec<Problem>,
}

impl Reader {
    fn error(&mut self, offset: usize, path: &str, cause: String, remedy: &str) {
        self.problems.push(Problem { offset: Some(offset), ..Problem::error(path, cause, remedy) });
    }

    fn value(&mut self, tree: ast::Value, path: &str) -> Value {
        self.offsets.entry(path.into()).or_insert(tree.start());
        match tree {
            ast::Value::StringLit(text) => text.value.into(),
            ast::Value::BooleanLit(flag) => flag.value.into(),
            ast::Value::NullKeyword(_) => Value::Null,
            ast::Value::NumberLit(number) => match (number.value.parse::<u64>(), number.value.parse::<f64>()) {
                (Ok(whole), _) => whole.into(),
                (_, Ok(real)) if real.is_finite() => real.into(),
                _ => {
                    let cause = format!("{} is not a finite number", number.value);
                    self.problems.push(Problem::error(path, cause, "give a number such as 1.5"));
                    1.into()
                }
            },
            ast::Value::Array(list) => list
                .elements
                .into_iter()
                .enumerate()
                .map(|(index, item)| self.value(item, &child(path, index)))
                .collect(),
            ast::Value::Object(object) => {
                let mut members = Map::new();
                for member in object.properties {
                    let (start, key) = (member.start(), member.name.into_string());
                    let path = child(path, &key);
                    if members.contains_key(&key) {
                        self.error(start, &path, format!("the key {key:?} is given twice"), "remove one of the two");
                        continue;
                    }
                    self.offsets.insert(path.clone(), start);
                    members.insert(key, self.value(member.value, &path));
                }
                Value::Object(members)
            }
        }
    }
}
