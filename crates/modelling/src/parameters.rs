//! Reading a model's parameters, and checking how they go together.

use passus_scenario::Problems;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

/// The keys of parameters that have no effect, each with the reason.
pub type Unused = Vec<(String, &'static str)>;

/// Parameters that know which of their combinations make sense.
pub trait Reviewed: Serialize + DeserializeOwned {
    /// Lets values of the preset give way to those that the user gave.
    fn yield_to_given(&mut self, _is_given: impl Fn(&str) -> bool) {}

    /// Why a parameter has no effect, if it has none.
    fn why_unused(&self, _key: &str) -> Option<&'static str> {
        None
    }

    /// What makes no sense, as a key, the reason and the remedy.
    fn refusals(&self) -> Vec<[&'static str; 3]> {
        Vec::new()
    }

    /// What is only doubtful, in the same form as the refusals.
    fn doubts(&self) -> Vec<[&'static str; 3]> {
        Vec::new()
    }
}

/// Reads parameters that are complete and have been checked against the schema.
pub fn read_parameters<P: DeserializeOwned>(parameters: Value) -> P {
    P::deserialize(&parameters).expect("the parameters fit the schema")
}

pub(crate) fn review<P: Reviewed>(values: &mut Value, given: &Value, path: &str, problems: &mut Problems) -> Unused {
    // Faulty values have stand-ins, about which there is nothing to say.
    let Some(mut parameters) = P::deserialize(&*values).ok().filter(|_| !problems.has_error_at(path)) else {
        return Vec::new();
    };
    parameters.yield_to_given(|key| given.get(key).is_some());
    report(parameters.refusals(), parameters.doubts(), path, problems);
    *values = serde_json::to_value(&parameters).expect("parameters are plain data");
    unused(values, &|key| parameters.why_unused(key))
}

fn report(refusals: Vec<[&'static str; 3]>, doubts: Vec<[&'static str; 3]>, path: &str, problems: &mut Problems) {
    for [key, cause, remedy] in refusals {
        problems.error(format!("{path}.{key}"), cause, remedy);
    }
    for [key, cause, remedy] in doubts {
        problems.warning(format!("{path}.{key}"), cause, remedy);
    }
}

fn unused(values: &Value, why_unused: &dyn Fn(&str) -> Option<&'static str>) -> Unused {
    let keys = values.as_object().into_iter().flat_map(Map::keys);
    keys.filter_map(|key| Some((key.clone(), why_unused(key)?))).collect()
}
