//! Layer names by the AIA's guidelines, a part of the US National CAD Standard.
//!
//! `A-WALL-FULL-D` is a discipline, a major group, minor groups and a status. The major group says what is drawn, and a
//! minor one only where or how: `E-LITE-EXIT` holds lamps.

use super::levels::is_level_word;
use super::reading::Reading;
use super::role::Role;
use super::words::words;

/// A second letter narrows each, as in `AI` for interiors.
const BUILDING: &str = "a ad ae af ag ai as c cd cg cp cs ct cu g i id if ig in l ld lp q s sb sd sf ss v";
/// Electrical, fire protection, mechanical, plumbing and telecommunications.
const SERVICES: &str = "e ed ei el ep es et ey f fa fp fx m md mh mi mp ms p pd pl pp pq ps t ta tc ti tm tn tt ty";
/// Major groups of wires, pipes and ducts.
const SYSTEMS: &str = "afff alrm auxl bell cabl cctv cdff clok cmpa co2s comm cont cwtr data domw dran duct exhs fuel grnd \
    halo hotw hvac hwtr igas lite ltng mdgs ngas nurs pgng phon pipe powr prot rdff refg sanr sert smok soun sprn sswr stem strm \
    tvan wire";
/// Groups that show notes, other views, or what is overhead.
const NOT_ON_THE_FLOOR: &str = "anno clng detl dims elev grid iden note nplt ovhd roof sect symb text ttlb";
const OTHER_VIEWS: &str = "detl elev sect";
const MAJOR_NOT_ON_THE_FLOOR: &str = "beam jois prop topo trus";
/// A wall's centre line and its head run on across its doorways.
const MINOR_NOT_ON_THE_FLOOR: &str = "abov belw cntr fnsh hdln head hidn";
const FOUNDATIONS: &str = "fndn ftng pile";
const FIXTURES: &str = "case eqpm fixt pfix spcl wdwk";
/// The outline of anything else is not that of the floor.
const FLOORS: &str = "area bldg deck flor slab";

fn is(field: &str, list: &str) -> bool {
    list.split_whitespace().any(|code| code == field)
}

/// A floor's name may stand before a code or after it, as in `L1-A-WALL-D`.
fn without_level<'a>(mut fields: &'a [&'a str]) -> &'a [&'a str] {
    let is_level = |field: &str| !is(field, "f l") && words(field).iter().all(|word| is_level_word(word));
    while fields.first().is_some_and(|field| is_level(field)) {
        fields = &fields[1..];
    }
    while fields.last().is_some_and(|field| is_level(field)) {
        fields = &fields[..fields.len() - 1];
    }
    fields
}

/// The role that a name has as a code. It is None where the name is no such code, or the code adds nothing to its
/// words.
pub(super) fn read(name: &str, by_words: Option<Reading>) -> Option<Reading> {
    let name = name.trim().to_lowercase();
    let fields: Vec<&str> = name.split(['-', '_', ' ']).filter(|field| !field.is_empty()).collect();
    let [discipline, major, ref minors @ ..] = without_level(&fields)[..] else { return None };
    let has = |list: &str| minors.iter().any(|minor| is(minor, list));
    let is_service = is(discipline, SERVICES);
    if major.len() != 4 || !(is_service || is(discipline, BUILDING)) {
        return None;
    }
    let role = by_words.map_or(Role::Unknown, |reading| reading.role);
    let left_out = |doubt| Reading { role: Role::Ignore, doubt: role.is_used().then_some(doubt) };
    let status = minors.last().copied().unwrap_or_default();
    Some(match major {
        // Whole drawings are inserted on these.
        _ if has("refr xref") => Reading::sure(Role::Unknown),
        // After an exit, a letter is as likely to be its name.
        _ if role == Role::Exits && is(major, "exit goal") && !is_service => return None,
        _ if status == "d" && is(major, "exit gate") && role.is_used() => {
            left_out("is left out, as its last letter marks what is demolished")
        }
        _ if status == "d" || has("demo") => Reading::sure(Role::Ignore),
        // A boundary's wall and a retaining wall may stand in the way, or be no more than a line on the ground.
        "prop" | "topo" if has("fenc rtwl wall") => Reading::sure(Role::Unknown),
        _ if is(major, NOT_ON_THE_FLOOR) || is(major, MAJOR_NOT_ON_THE_FLOOR) => Reading::sure(Role::Ignore),
        // A wall's "ELEV" may also mean an elevator's.
        _ if has(OTHER_VIEWS) => left_out("is left out, as its code marks another view than the plan"),
        _ if has(NOT_ON_THE_FLOOR) || has(MINOR_NOT_ON_THE_FLOOR) => Reading::sure(Role::Ignore),
        // "A-SMOK-WALL" may be a wall against smoke.
        _ if is(major, SYSTEMS) && major != "stem" && !is_service && role.is_solid() => {
            left_out("is left out, as its code is that of a building service")
        }
        _ if is(major, SYSTEMS) && (is_service || major != "stem") => {
            Reading::sure(if has(FIXTURES) && major != "lite" && !has("wall") { Role::Furniture } else { Role::Ignore })
        }
        _ if status == "f" || has("futr") => left_out("is left out, as its code marks future work"),
        _ if discipline.len() == 2 && discipline.ends_with('d') => {
            left_out("is left out, as its code marks a plan of demolition")
        }
        _ if (is(major, FOUNDATIONS) || discipline == "sb") && has("wall cols") => Reading::FOUNDATION,
        _ if is(major, FOUNDATIONS) => Reading::sure(Role::Ignore),
        _ if discipline == "sb" => left_out("is left out, as its code marks the substructure"),
        // "E-WALL" and "P-WALL" are also existing and proposed walls, and "F-EXIT" may be a fire exit.
        "wall" | "cols" | "glaz" => return None,
        _ if is_service && role == Role::Exits && !discipline.starts_with('e') && is(major, "exit fire") => {
            Reading::doubted(role, "is taken as exits, though its code is that of a building service")
        }
        _ if is_service && role.is_used() && (role == Role::Exits || !minors.is_empty()) => {
            left_out("is left out, as its code is that of a building service")
        }
        "case" | "eqpm" | "furn" | "mill" if role.is_used() => Reading::sure(Role::Furniture),
        "flor" if has("patt") => Reading::sure(Role::Ignore),
        "flor" if has("tptn") => Reading::sure(Role::Walls),
        "flor" if has("escl") => Reading::sure(Role::Stairs),
        "flor" if has(FIXTURES) => Reading::sure(Role::Furniture),
        _ if role == Role::Walkable && has("otln") && !is(major, FLOORS) => Reading::sure(Role::Unknown),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawings::roles::read_name;

    #[test]
    fn the_major_group_and_the_status_decide() {
        for (role, is_doubted, names) in [
            (
                Role::Ignore,
                false,
                "E-LITE-EXIT el-lite-exit-n E-POWR-WALL M-HVAC-WALL F-PROT-EXIT T-DATA-WALL P-SANR-HOLE",
            ),
            (Role::Ignore, false, "L1-E-POWR-WALL 01_M-HVAC-WALL EG-A-WALL-CNTR A-WALL-D-L2 FP-SPRN-WALL"),
            (Role::Ignore, true, "A-SMOK-WALL F-EXIT-D A-GATE-D"),
            (Role::Ignore, false, "A-WALL-D A-WALL-FULL-D A-WALL-DEMO A-WALL-CNTR A-WALL-HEAD A-WALL-IDEN"),
            (
                Role::Ignore,
                false,
                "A-ROOF-WALL A-CLNG-OTLN A-ELEV-OTLN S-GRID-COLS S-FNDN S-FNDN-OTLN A-FLOR-PATT A-ANNO-EXIT",
            ),
            (
                Role::Ignore,
                true,
                "S-STEM-WALL house$0$S-STEM-WALL S-FNDN-WALL A-WALL-F AD-WALL E-EXIT M-MACH-WALL SB-WALL A-WALL-ELEV",
            ),
            (Role::Walls, false, "A-WALL A-WALL-FULL-E A-WALL-N A-WALL-PRHT S-WALL I-WALL E-WALL EG-WAND A-FLOR-TPTN"),
            (Role::Walls, false, "L1-A-WALL A-WALL-2 L-SITE-WALL"),
            (Role::Obstacles, false, "S-COLS A-COLS-E"),
            (Role::Walkable, false, "A-FLOR-OTLN S-SLAB-OTLN"),
            (Role::Exits, false, "A-EXIT A-EXIT-D A-DOOR-EXIT jps-exits Fire_Exits_2"),
            (Role::Exits, true, "F-EXIT exit_alarms EXIT-LT EM-EXIT"),
            (Role::Furniture, false, "P-SANR-FIXT M-HVAC-EQPM A-FLOR-CASE A-EQPM-WALL Q-CASE-WALL"),
            (Role::Unknown, false, "A-ANNO-REFR L-PLNT-OTLN C-TOPO-RTWL C-PROP-WALL"),
        ] {
            for name in names.split(' ') {
                let reading = read_name(name).map(|reading| (reading.role, reading.doubt.is_some()));
                assert_eq!(reading, Some((role, is_doubted)), "{name}");
            }
        }
    }
}
