//! What a feature's properties, or a text in a source, say about it.

use super::words::fold;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Parameters {
    pub id: Option<String>,
    pub count: Option<f64>,
    pub density: Option<f64>,
    pub speed: Option<f64>,
    pub radius: Option<f64>,
    pub premovement: Option<f64>,
    pub start: Option<f64>,
    pub rate: Option<f64>,
    pub wait: Option<f64>,
    /// The thickness of a wall that is given as its middle line, in m.
    pub thickness: Option<f64>,
}

#[derive(Debug, PartialEq)]
pub(super) enum Fault {
    UnknownKey,
    BadValue,
}

impl Parameters {
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Fault> {
        let (slot, least, most) = match fold(key).replace(['_', '-', ' '], "").as_str() {
            "number" | "count" | "people" | "persons" | "agents" | "occupants" | "anzahl" | "personen" => {
                (&mut self.count, 0.0, 1e7)
            }
            "density" => (&mut self.density, 0.0, 6.0),
            "v0" | "speed" | "desiredspeed" => (&mut self.speed, 0.05, 10.0),
            "radius" => (&mut self.radius, 0.1, 1.0),
            "premovement" | "premovementtime" => (&mut self.premovement, 0.0, 1e6),
            "start" | "starttime" => (&mut self.start, 0.0, 1e6),
            "rate" => (&mut self.rate, 1e-3, 1e4),
            "wait" | "waitingtime" => (&mut self.wait, 0.0, 1e6),
            "thickness" | "width" => (&mut self.thickness, 0.001, 100.0),
            _ => return Err(Fault::UnknownKey),
        };
        let is_length = key.eq_ignore_ascii_case("width") || key.eq_ignore_ascii_case("thickness");
        let value = value.trim().strip_suffix('m').filter(|_| is_length).unwrap_or(value).trim();
        // "1,200" and "1.200" people could each mean two things.
        let is_count = most == 1e7;
        let is_grouped =
            value.split_once(if is_count { &[',', '.'][..] } else { &[','] }).is_some_and(|(_, end)| end.len() == 3);
        let number = value.replace(',', ".").parse().ok().filter(|number: &f64| {
            !is_grouped && (least..=most).contains(number) && (!is_count || number.fract() == 0.0)
        });
        *slot = Some(number.ok_or(Fault::BadValue)?);
        Ok(())
    }

    /// Takes lines such as `number=20`, and returns those that it cannot use. A bare number is a count.
    pub fn read<'a>(&mut self, text: &'a str) -> Vec<&'a str> {
        let lines = text.split(['\n', ';']).flat_map(|line| line.split(", ")).map(str::trim);
        let mut is_used = |line: &str| {
            let (key, value) = line.split_once(['=', ':']).unwrap_or(("count", line));
            self.set(key, value).is_ok()
        };
        lines.filter(|line| !line.is_empty() && !is_used(line)).collect()
    }
}
