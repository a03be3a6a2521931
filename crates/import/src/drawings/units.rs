//! The unit of length that a drawing is read in.

use passus_geometry::Point;

use super::clues::{Clues, spell_size};
use super::drawing::Drawing;
use super::limits::WIDEST_PLAN;
use crate::{Notes, Refusal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Unit {
    pub name: &'static str,
    pub metres: f64,
}

pub(super) const METRES: Unit = Unit { name: "metres", metres: 1.0 };
const CENTIMETRES: Unit = Unit { name: "centimetres", metres: 0.01 };
const MILLIMETRES: Unit = Unit { name: "millimetres", metres: 0.001 };
pub(super) const INCHES: Unit = Unit { name: "inches", metres: 0.0254 };
const FEET: Unit = Unit { name: "feet", metres: 0.3048 };

/// The known units, each with its number in a DXF header, and its other spellings.
const UNITS: [(Unit, f64, &str); 10] = [
    (METRES, 6.0, "m metre meter meters"),
    (CENTIMETRES, 5.0, "cm centimetre centimeter centimeters"),
    (MILLIMETRES, 4.0, "mm millimetre millimeter millimeters"),
    (Unit { name: "decimetres", metres: 0.1 }, 14.0, "dm"),
    (Unit { name: "kilometres", metres: 1000.0 }, 7.0, "km"),
    (INCHES, 1.0, "in inch"),
    (FEET, 2.0, "ft foot"),
    (Unit { name: "yards", metres: 0.9144 }, 10.0, "yd yard"),
    (Unit { name: "miles", metres: 1609.344 }, 3.0, "mi mile"),
    (Unit { name: "US survey feet", metres: 1200.0 / 3937.0 }, 21.0, "us-ft"),
];
/// What plans are drawn in, each with the misfit that it starts with for being rarer.
const CANDIDATES: [(Unit, f64); 5] =
    [(METRES, 0.0), (MILLIMETRES, 0.0), (CENTIMETRES, 0.7), (INCHES, 1.0), (FEET, 1.0)];
/// A unit with a greater misfit convinces nobody.
const CONVINCING: f64 = 3.2;
/// By how much a unit must fit better than the next to be chosen, which is odds of 7 to 1.
const CLEAR_LEAD: f64 = 2.0;
/// By how much it must fit better than the stated one for a warning, and for a refusal.
const LEAD_OVER_STATED: [f64; 2] = [3.5, 6.0];

/// What a file says of its unit.
#[derive(Clone, Copy)]
pub(super) enum Stated {
    Header(Unit),
    /// Nothing, but files of its kind are in this unit as a rule.
    Custom(Unit),
    Nothing,
}

impl Unit {
    pub fn from_header(number: f64) -> Option<Self> {
        UNITS.iter().find(|row| row.1 == number).map(|row| row.0)
    }

    pub fn named(word: &str) -> Option<Self> {
        UNITS
            .iter()
            .find(|(unit, _, others)| unit.name == word || others.split(' ').any(|own| own == word))
            .map(|row| row.0)
    }

    fn could_be(self, size: Point) -> bool {
        let size = size * self.metres;
        (1.0..=WIDEST_PLAN).contains(&size.max_element()) && size.element_product() <= 1e7
    }

    /// Where the size is all that is known. Between these, a site in metres is as likely as a house in inches.
    fn by_size(size: Point) -> Option<Self> {
        match size.max_element() {
            ..=200.0 => Some(METRES),
            5000.0.. => Some(MILLIMETRES),
            _ => None,
        }
    }
}

/// The unit to read a drawing in, which is still in its own coordinates. `given` is the user's.
pub(super) fn choose(
    given: Option<Unit>,
    stated: Stated,
    drawing: &Drawing,
    notes: &mut Notes,
) -> Result<Unit, Refusal> {
    let expected = if let Stated::Header(unit) | Stated::Custom(unit) = stated { Some(unit) } else { None };
    let Some(size) = drawing.core().map(|core| core.size()) else { return Ok(given.or(expected).unwrap_or(METRES)) };
    let file = &drawing.file;
    let is_usual = |unit: Unit| {
        // Drawing programs begin with inches in the header, and users draw in millimetres all the same.
        let widest = if unit == METRES || unit == MILLIMETRES { 1500.0 } else { 500.0 };
        (3.0..=widest).contains(&(size.max_element() * unit.metres))
    };
    if let Some(unit) = given {
        let size = spell_size(size * unit.metres);
        notes.carry(format!("{file} in {}, in which the plan is {size}, as --unit says", unit.name));
        if !is_usual(unit) {
            notes.approximate(format!("the size of {file}, {size}, is implausible for a plan: check its unit"));
        }
        return Ok(unit);
    }
    let clues = Clues::new(drawing, size);
    let reading = |unit: Unit| format!("{}, in which the plan is {}", unit.name, clues.spell(unit.metres));
    let possible = CANDIDATES.into_iter().filter(|(unit, _)| unit.could_be(size));
    let mut ranked: Vec<(Unit, f64)> =
        possible.map(|(unit, rarity)| (unit, rarity + clues.misfit(unit.metres))).collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    let convincing = ranked.first().copied().filter(|best| clues.go_beyond_size() && best.1 <= CONVINCING);
    let claim = match stated {
        Stated::Header(unit) => format!("is said to be in {}. That is implausible", reading(unit)),
        _ => "states no unit".into(),
    };
    let undecided = || {
        let mut choices: Vec<Unit> = ranked.iter().map(|own| own.0).collect();
        choices.extend(expected.filter(|unit| unit.could_be(size) && !choices.contains(unit)));
        let choices: String = choices.into_iter().map(|unit| format!("\n  {}", reading(unit))).collect();
        let cause = if choices.is_empty() {
            format!("it {claim}, and no usual unit makes it a plan of 1 m to 10 km")
        } else {
            format!("it {claim}, and its size, doors and walls leave the unit in doubt. It may be in:{choices}")
        };
        Refusal::new(cause, "import it with --unit, which takes m, cm, mm, in, ft, deg and others")
    };
    let is_plausible = |unit: Unit| is_usual(unit) && (clues.allow(unit.metres) || !clues.include_doors());
    let stands = |&unit: &Unit| convincing.is_none() || is_plausible(unit) || clues.allow(unit.metres);
    if let Some(unit) = expected.filter(|unit| unit.could_be(size)).filter(stands) {
        let rival = convincing.map(|(best, misfit)| (best, clues.misfit(unit.metres) - misfit));
        let rival = rival.filter(|&(_, lead)| lead >= LEAD_OVER_STATED[0]);
        // With nothing but the size to go by, inches may only be what the drawing program began with.
        let is_default = unit == INCHES && !clues.go_beyond_size() && Unit::by_size(size) == Some(MILLIMETRES);
        let rival = rival.or((is_default && is_plausible(unit)).then_some((MILLIMETRES, 0.0)));
        let settle = "--unit settles it";
        match (rival, stated) {
            (Some((_, lead)), _) if lead >= LEAD_OVER_STATED[1] => return Err(undecided()),
            (Some((rival, _)), _) => notes.guess(format!(
                "{file} was read in {}, but it may be in {}; {settle}",
                reading(unit),
                reading(rival)
            )),
            (None, Stated::Header(_)) if is_plausible(unit) => notes.carry(format!("{file} in {}", reading(unit))),
            (None, Stated::Header(_)) => notes.guess(format!("{file} {claim}, but it was read so; {settle}")),
            (None, _) => notes.guess(format!("{file} {claim}, and was read in {}; {settle}", reading(unit))),
        }
        return Ok(unit);
    }
    let by_size = Unit::by_size(size).filter(|unit| unit.could_be(size));
    let unit = match ranked[..] {
        _ if !clues.go_beyond_size() => by_size,
        [(_, best), (_, second), ..] if second - best < CLEAR_LEAD => None,
        [(unit, misfit), ..] => Some(unit).filter(|_| misfit <= CONVINCING || Some(unit) == by_size),
        [] => None,
    };
    let unit = unit.ok_or_else(undecided)?;
    notes.guess(format!("{file} {claim}, so it was read in {}; --unit settles it", reading(unit)));
    Ok(unit)
}
