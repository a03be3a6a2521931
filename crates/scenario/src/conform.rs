//! Holds a value against a JSON Schema, as far as our schemas use the standard.
//!
//! A general validator would stop at "matches none of the forms". This one names the cause and the
//! remedy, and leaves a value that fits, so that the later checks can run on the rest of the file.

use serde_json::{Map, Value};

use crate::problem::{Problems, child, likely_meant, nearest_name, quoted};

/// Notes every way in which `value`, found at `path`, departs from `schema`, and makes it fit.
pub fn conform(value: &mut Value, schema: &Value, path: &str, problems: &mut Problems) {
    Checker { root: schema, problems }.check(value, schema, path);
}

struct Checker<'a> {
    root: &'a Value,
    problems: &'a mut Problems,
}

fn kind(form: &Value) -> &str {
    let first = form["type"].as_array().and_then(|kinds| kinds.first());
    first.unwrap_or(&form["type"]).as_str().unwrap_or("any")
}

fn has_kind(value: &Value, form: &Value) -> bool {
    match kind(form) {
        "object" => value.is_object(),
        "array" => value.is_array(),
        "string" => value.is_string(),
        "boolean" => value.is_boolean(),
        "number" | "integer" => value.is_number(),
        _ => true,
    }
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

fn keys(form: &Value) -> Vec<&str> {
    form["properties"].as_object().into_iter().flat_map(Map::keys).map(String::as_str).collect()
}

fn choices(form: &Value) -> Vec<&str> {
    form["const"].as_str().into_iter().chain(strings(&form["enum"])).collect()
}

fn describe(value: &Value) -> String {
    match value {
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        Value::String(text) => format!("the text {:?}", text.chars().take(40).collect::<String>()),
        other => other.to_string(),
    }
}

fn describe_forms(forms: &[&Value]) -> String {
    let mut names = Vec::new();
    for form in forms {
        let name = match kind(form) {
            "object" => "an object {…}",
            "array" => "a list […]",
            "string" => "a text in quotes",
            "boolean" => "true or false",
            "integer" => "a whole number",
            _ => "a number",
        };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.join(" or ")
}

/// The last key of a path, with the numbers that follow it.
fn label(path: &str) -> String {
    let numbers = path.rsplit('.').take_while(|part| part.parse::<usize>().is_ok()).count();
    match (path.rsplit('.').nth(numbers), numbers) {
        (None | Some(""), _) => "the scenario".into(),
        (Some(key), 0) => format!("{key:?}"),
        (Some(key), _) => format!("an item of {key:?}"),
    }
}

impl<'a> Checker<'a> {
    /// The plain forms that a schema allows, with references followed and unions spread out.
    fn forms(&self, schema: &'a Value) -> Vec<&'a Value> {
        if let Some(reference) = schema["$ref"].as_str() {
            return self.forms(self.root.pointer(&reference[1..]).expect("our schemas define what they refer to"));
        }
        match schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
            Some(alternatives) => alternatives.iter().flat_map(|alternative| self.forms(alternative)).collect(),
            None if kind(schema) == "null" => Vec::new(),
            None => vec![schema],
        }
    }

    fn stand_in(&self, schema: &'a Value) -> Value {
        let form = self.forms(schema)[0];
        match kind(form) {
            "object" => {
                let member = |key: &str| (key.to_owned(), self.stand_in(&form["properties"][key]));
                Value::Object(strings(&form["required"]).into_iter().map(member).collect())
            }
            "array" => (0..form["minItems"].as_u64().unwrap_or(0)).map(|_| self.stand_in(&form["items"])).collect(),
            "string" => choices(form).first().copied().unwrap_or("").into(),
            "boolean" => false.into(),
            _ => 1.into(),
        }
    }

    fn check(&mut self, value: &mut Value, schema: &'a Value, path: &str) {
        let all = self.forms(schema);
        let forms: Vec<_> = all.iter().copied().filter(|form| has_kind(value, form)).collect();
        let outcome = match &mut *value {
            _ if forms.is_empty() => {
                let wanted = describe_forms(&all);
                let remedy = match value.as_str() {
                    Some(text) if wanted.contains("number") && text.trim().replace(',', ".").parse::<f64>().is_ok() => {
                        format!("write {} without quotes", text.trim().replace(',', "."))
                    }
                    _ if value.is_number() && wanted.contains("text") => format!("write \"{value}\" in quotes"),
                    _ => format!("give {wanted}"),
                };
                Err((format!("{} must be {wanted}, not {}", label(path), describe(value)), remedy))
            }
            Value::Object(members) => self.check_object(members, &forms, path),
            Value::Array(items) => self.check_list(items, forms[0], path),
            Value::String(text) => check_choice(text, &forms, path),
            Value::Number(_) => check_number(value, forms[0], path),
            Value::Bool(_) | Value::Null => Ok(()),
        };
        if let Err((cause, remedy)) = outcome {
            self.problems.error(path, cause, remedy);
            *value = self.stand_in(schema);
        }
    }

    fn check_list(&mut self, items: &mut [Value], form: &'a Value, path: &str) -> Result<(), (String, String)> {
        let (least, most) = (form["minItems"].as_u64().unwrap_or(0), form["maxItems"].as_u64().unwrap_or(u64::MAX));
        let count = items.len() as u64;
        if !(least..=most).contains(&count) {
            let (wanted, hint) = match least == most {
                true if count > most => (format!("exactly {least}"), ", with a point and not a comma in decimals"),
                true => (format!("exactly {least}"), ""),
                false => (format!("at least {least}"), ""),
            };
            return Err((format!("{} has {count} items", label(path)), format!("give {wanted}{hint}")));
        }
        for (index, item) in items.iter_mut().enumerate() {
            self.check(item, &form["items"], &child(path, index));
        }
        Ok(())
    }

    fn check_object(
        &mut self,
        members: &mut Map<String, Value>,
        forms: &[&'a Value],
        path: &str,
    ) -> Result<(), (String, String)> {
        members.retain(|_, member| !member.is_null());
        let form = if let [only] = forms { only } else { choose_by_key(members, forms, path)? };
        let known = keys(form);
        if form["additionalProperties"] == false {
            for key in members.keys().filter(|key| !known.contains(&key.as_str())).cloned().collect::<Vec<_>>() {
                self.problems.error(child(path, &key), format!("unknown key {key:?}"), nearest_name(&key, &known));
                let member = members.shift_remove(&key).expect("the key was just listed");
                if let Some(meant) = likely_meant(&key, &known) {
                    members.entry(meant).or_insert(member);
                }
            }
        }
        for (key, member) in members.iter_mut() {
            let schema = form["properties"].get(key).unwrap_or(&form["additionalProperties"]);
            if schema.is_object() {
                self.check(member, schema, &child(path, key));
            }
        }
        for key in strings(&form["required"]) {
            if !members.contains_key(key) {
                let schema = &form["properties"][key];
                let meaning = schema["description"]
                    .as_str()
                    .map_or(String::new(), |text| format!(": {}", text.replace('\n', " ")));
                self.problems.error(
                    child(path, key),
                    format!("the key {key:?} is missing"),
                    format!("add {key:?}{meaning}"),
                );
                members.insert(key.into(), self.stand_in(schema));
            }
        }
        Ok(())
    }
}

/// Among forms that each have one key of their own, such as shapes, the one that is meant.
fn choose_by_key<'a>(
    members: &Map<String, Value>,
    forms: &[&'a Value],
    path: &str,
) -> Result<&'a Value, (String, String)> {
    let tags: Vec<_> = forms.iter().flat_map(|form| keys(form)).collect();
    let meant = (members.keys().map(String::as_str).find(|key| tags.contains(key)))
        .or_else(|| members.keys().find_map(|key| likely_meant(key, &tags)));
    forms.iter().copied().find(|form| meant.is_some_and(|tag| keys(form).contains(&tag))).ok_or_else(|| {
        let cause =
            members.keys().next().map_or(format!("{} is empty", label(path)), |key| format!("unknown key {key:?}"));
        (cause, format!("use one of {}", quoted(&tags)))
    })
}

fn check_choice(text: &mut String, forms: &[&Value], path: &str) -> Result<(), (String, String)> {
    let valid: Vec<_> = forms.iter().flat_map(|form| choices(form)).collect();
    match valid.iter().find(|choice| choice.eq_ignore_ascii_case(text.trim())) {
        Some(choice) => *text = (*choice).into(),
        None if valid.is_empty() => {}
        None => return Err((format!("{} cannot be {text:?}", label(path)), nearest_name(text, &valid))),
    }
    Ok(())
}

fn check_number(value: &mut Value, form: &Value, path: &str) -> Result<(), (String, String)> {
    let number = value.as_f64().expect("the value is a number");
    let (least, most) = (form["minimum"].as_f64(), form["maximum"].as_f64());
    let whole = kind(form) == "integer";
    let out_of_range = least.is_some_and(|least| number < least) || most.is_some_and(|most| number > most);
    if out_of_range || (whole && number.fract() != 0.0) {
        let range = match (least, most) {
            (Some(least), Some(most)) => format!(" from {least} to {most}"),
            (Some(least), None) => format!(" of at least {least}"),
            (None, Some(most)) => format!(" of at most {most}"),
            (None, None) => String::new(),
        };
        return Err((
            format!("{} cannot be {number}", label(path)),
            format!("give {}{range}", describe_forms(&[form])),
        ));
    }
    if whole && value.is_f64() {
        *value = (number as u64).into();
    }
    Ok(())
}
