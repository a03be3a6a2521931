//! The role that the words of a layer's name suggest.

use super::levels::is_level_word;
use super::role::{NAMES, Role};
use super::words::{glob, words};

/// A layer with one of these is ignored. With the name of something solid beside it, as in "roof columns", it has no role.
const OVERHEAD_OR_AID: &str = "grid grids axis axes background ceiling clng roof above below overhead beam beams header headers \
    joist* truss* achse achsen raster *rahmen dach decke decken unterzug* plafond* toiture";
/// The same holds for these, which also say plainly that the "exit" beside them is none.
const LAMPS_AND_SIGNS: &str = "light lights lighting lite lamp lamps luminaire* symbol* arrow* *leuchte *leuchten *beleuchtung \
    *schild *schilder piktogramm* eclairage";
/// And for these, unless the name also says that they are the floor.
const TILES: &str = "tile tiles tiling pavers *fliesen";
/// These lie under the floor, except in a basement.
const FOUNDATIONS: &str =
    "foundation* footing* footer* stem pile piles fndn ftng *fundament* grundung fondation* cimentacion*";
const DEMOLISHED: &str = "demo demolition demolished abbruch";
/// With any other word beside it, "exit" may name a thing near the exit, such as its alarm.
const BESIDE_EXIT: &str = "jps emergency fire main side rear back front final egress escape evac evacuation area areas zone zones \
    line lines point points polygon* layer new existing north south east west ne nw se sw nord sud ost left right secours de di";

/// The role that a layer's name suggests.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub role: Role,
    /// Why it may be wrong in a way that changes the result. It follows the layer's name in a sentence.
    pub doubt: Option<&'static str>,
}

impl Reading {
    pub const FOUNDATION: Self =
        Self::doubted(Role::Ignore, "is left out, as its name says that it lies under the floor");

    pub const fn sure(role: Role) -> Self {
        Self { role, doubt: None }
    }

    pub const fn doubted(role: Role, doubt: &'static str) -> Self {
        Self { role, doubt: Some(doubt) }
    }

    pub fn by_words(name: &str) -> Option<Self> {
        let words = words(name);
        let is_among = |list: &str, word: &str| list.split_whitespace().any(|pattern| glob(pattern, word));
        let has = |list: &str| words.iter().any(|word| is_among(list, word));
        let named: Vec<Role> = NAMES.iter().filter(|row| has(row.2)).map(|row| row.0).collect();
        let is_solid = named.iter().any(|role| role.is_solid());
        let fits_an_exit = |word: &String| {
            let mut lists = NAMES.iter().filter(|row| matches!(row.0, Role::Exits | Role::Gates | Role::Doors));
            word.chars().count() < 2
                || word.chars().all(char::is_numeric)
                || is_level_word(word)
                || is_among(BESIDE_EXIT, word)
                || lists.any(|row| is_among(row.2, word))
        };
        // "Floor" is a role by itself, but "floor finish" is not.
        let is_floor = |word: &String| ["floor", "floors", "boden"].contains(&word.as_str());
        Some(match named.first() {
            Some(Role::Ignore) if is_solid && !has(DEMOLISHED) && !has("ignore") => Self::doubted(
                Role::Ignore,
                "is left out as a note or as overhead, though its name has something solid in it",
            ),
            Some(Role::Ignore) => Self::sure(Role::Ignore),
            _ if has(FOUNDATIONS) && is_solid => Self::FOUNDATION,
            _ if has(FOUNDATIONS) => Self::sure(Role::Ignore),
            Some(Role::Exits | Role::Sources) if has(OVERHEAD_OR_AID) && !has(LAMPS_AND_SIGNS) => {
                Self::doubted(Role::Ignore, "is left out, as its name says that it is not on this floor")
            }
            _ if has(OVERHEAD_OR_AID) || has(LAMPS_AND_SIGNS) || (has(TILES) && !named.contains(&Role::Walkable)) => {
                Self::sure(if is_solid || named.contains(&Role::Furniture) { Role::Unknown } else { Role::Ignore })
            }
            Some(Role::Stairs) if named.contains(&Role::Walls) => Self::sure(Role::Walls),
            Some(Role::Exits) if named.iter().any(|role| matches!(role, Role::Walls | Role::Obstacles)) => {
                Self::sure(Role::Unknown)
            }
            Some(Role::Exits) if !words.iter().all(fits_an_exit) => {
                Self::doubted(Role::Exits, "is taken as exits, for one word of its name")
            }
            Some(&first) => Self::sure(first),
            None if words.iter().any(is_floor) && words.iter().all(|word| is_floor(word) || is_level_word(word)) => {
                Self::sure(Role::Walkable)
            }
            None => return None,
        })
    }
}
