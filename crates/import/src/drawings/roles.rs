//! What a layer stands for, from the user's flags or from its name.

use serde::Serialize;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Options;
use super::levels::is_level_word;
use crate::Refusal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Walkable,
    /// Walkable, unless the floor has walls or an outline, which also show the doorways between rooms.
    Rooms,
    Walls,
    Obstacles,
    /// Their closed shapes are the posts and housings between the lanes.
    Gates,
    Exits,
    Sources,
    Waypoints,
    Journeys,
    Parameters,
    Doors,
    Stairs,
    Furniture,
    Ignore,
    Unknown,
}

/// Common names, without accents. The first row that has one of a layer's words decides, so `A-WALL-TEXT` is ignored.
/// A word with `*` may be part of a compound.
const NAMES: [(Role, &str, &str); 15] = [
    (
        Role::Ignore,
        "ignore",
        "ignore text* txt anno* dim dims dimension* label* iden note notes title* legend* defpoints viewport* sign signs \
         signage ovhd head demo demolition demolished trajectory trajectories *bemassung* *beschriftung* plankopf abbruch \
         cotation cotes cotas",
    ),
    (Role::Parameters, "parameters", "parameter parameters"),
    (Role::Journeys, "journeys", "journey journeys route routes"),
    (Role::Waypoints, "waypoints", "waypoint* checkpoint* wegpunkt* zwischenziel*"),
    (
        Role::Stairs,
        "stairs",
        "stair* strs steps ramp ramps escalator* elevator* evtr lift lifts *treppe* rampe rampen aufzug* escalier* \
         escalera*",
    ),
    (
        Role::Exits,
        "exits",
        "exit exits target targets destination* goal goals *ausgang *ausgange *ausgaenge ziel ziele sortie sorties \
         salida salidas uscita uscite *uitgang* saida saidas выход*",
    ),
    (Role::Gates, "gates", "gate gates turnstile* drehkreuz* *schleuse*"),
    (
        Role::Doors,
        "doors",
        "door doors doorway* opening* tur turen *tuer *tueren innentur* aussentur* porte portes puerta* deur* двер*",
    ),
    (
        Role::Walls,
        "walls",
        "wall walls *walls ifcwall* partition* fence* railing* hral window* glaz glazing facade* *wand *wande *waende \
         *mauer *mauern mauerwerk *zaun *zaune gelander *fenster fassade* mur murs cloison* fenetre* muro muros pared \
         paredes parede ventana* muri parete pareti muur muren wanden sciana sciany стен* окна",
    ),
    (
        Role::Obstacles,
        "obstacles",
        "obstacle* obstruction* hole holes void voids column* cols pillar* barrier* hindernis* *stutze *stutzen \
         *stuetze *stuetzen saule saulen saeule* pfeiler absperrung* poteau* pilier* obstaculo* pilar* ostacol* \
         obstakel* kolom* колонн*",
    ),
    (
        Role::Sources,
        "sources",
        "source sources distribution distributions spawn* start starts origin origins people occupants agents \
         pedestrians crowd personen quelle quellen startbereich* startflache*",
    ),
    (
        Role::Furniture,
        "furniture",
        "furn* seat* chair* table tables desk* equipment eqpm fixt* casework *mobel *moebel *moblierung *moeblierung \
         einrichtung* bestuhlung mobilier mobiliario",
    ),
    (
        Role::Walkable,
        "walkable",
        "walkable* walkway* accessible outline* otln boundary footprint perimeter begehbar* gehflache* laufflache* \
         umriss*",
    ),
    (Role::Rooms, "rooms", "room rooms space spaces corridor* raum raume raeume flur flure"),
    (Role::Unknown, "unknown", ""),
];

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

    pub fn of(name: &str) -> Option<Self> {
        // A referenced drawing puts its own name before those of its layers.
        let name = name.rsplit(['|', '$']).next().unwrap_or(name);
        let by_words = Self::by_words(name);
        super::layer_codes::read(name, by_words).or(by_words)
    }

    fn by_words(name: &str) -> Option<Self> {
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

impl Role {
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(role, ..)| *role == self).map_or("unknown", |(_, name, _)| name)
    }

    pub(super) fn is_used(self) -> bool {
        !matches!(self, Self::Doors | Self::Stairs | Self::Furniture | Self::Ignore | Self::Unknown)
    }

    pub(super) fn makes_floor(self) -> bool {
        matches!(self, Self::Walkable | Self::Rooms | Self::Walls)
    }

    pub(super) fn is_solid(self) -> bool {
        matches!(self, Self::Walls | Self::Obstacles | Self::Gates)
    }

    pub(super) fn by_name(name: &str) -> Option<Self> {
        Reading::of(name).map(|reading| reading.role)
    }
}

/// Without letter case or accents.
pub(super) fn fold(name: &str) -> String {
    let bare = name.trim().nfkd().filter(|&letter| !is_combining_mark(letter));
    bare.flat_map(char::to_lowercase).collect::<String>().replace('ß', "ss")
}

/// The folded words and numbers of a name: `entranceGates_2` has three.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut last = ' ';
    for letter in name.nfc() {
        if (last.is_lowercase() && letter.is_uppercase()) || last.is_numeric() != letter.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
        last = letter;
    }
    // Odd capitals, as in "wALLs", are not the starts of words.
    let whole = name.split(|letter: char| !letter.is_alphabetic()).map(fold);
    let mut words: Vec<String> = spaced.split_whitespace().map(fold).collect();
    let is_role =
        |word: &String| NAMES.iter().any(|(.., names)| names.split_whitespace().any(|n| n.trim_matches('*') == word));
    let more: Vec<String> = whole.filter(|word| !words.contains(word) && is_role(word)).collect();
    words.extend(more);
    words
}

fn glob(pattern: &str, text: &str) -> bool {
    let Some((head, rest)) = pattern.split_once('*') else { return pattern == text };
    let (middle, tail) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = text.strip_prefix(head).and_then(|text| text.strip_suffix(tail));
    inner.and_then(|inner| middle.split('*').try_fold(inner, |text, part| Some(text.split_once(part)?.1))).is_some()
}

/// Whether a name fits one of the patterns in a list with commas.
pub(super) fn fits(patterns: &str, name: &str) -> bool {
    let (patterns, name) = (fold(patterns), fold(name));
    patterns == name || patterns.split(',').any(|pattern| glob(pattern.trim(), &name))
}

/// The roles that the user gave.
pub(super) struct Roles(Vec<(String, Role)>);

impl Roles {
    pub fn new(options: &Options) -> Result<Self, Refusal> {
        let parse = |(pattern, role): &(String, String)| {
            let known = Role::by_name(role).ok_or_else(|| {
                let names: Vec<_> = NAMES.iter().filter(|row| row.0 != Role::Unknown).map(|row| row.1).collect();
                Refusal::new(format!("--layer {pattern}={role} names no role"), format!("use {}", names.join(", ")))
            })?;
            Ok((pattern.clone(), known))
        };
        options.layers.iter().map(parse).collect::<Result<_, _>>().map(Self)
    }

    /// Whether the user gave this very layer a role, and not by a pattern with `*`.
    pub fn names(&self, name: &str) -> bool {
        let is_exact = |pattern: &str| !pattern.contains('*') && fits(pattern, name);
        self.0.iter().any(|(patterns, _)| is_exact(patterns) || patterns.split(',').any(is_exact))
    }

    /// The most specific pattern counts, and of equal ones the last.
    pub fn given(&self, name: &str) -> Option<Role> {
        let fitting = self.0.iter().filter(|(pattern, _)| fits(pattern, name));
        fitting.max_by_key(|(pattern, _)| (!pattern.contains('*'), pattern.len())).map(|(_, role)| *role)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_roles_by_whole_words() {
        for (name, role) in [
            ("A-WALL-FULL", Some(Role::Walls)),
            ("A-WALL-IDEN", Some(Role::Ignore)),
            ("EG_AUSSENWÄNDE", Some(Role::Walls)),
            ("Wa\u{308}nde", Some(Role::Walls)),
            ("wALLs", Some(Role::Walls)),
            ("exits|A-GLAZ", Some(Role::Walls)),
            ("JPS-WalkableArea", Some(Role::Walkable)),
            ("Notausgänge", Some(Role::Exits)),
            ("exit signs", Some(Role::Ignore)),
            ("ceiling lights", Some(Role::Ignore)),
            ("Light partition walls", Some(Role::Unknown)),
            ("Treppenhauswand", Some(Role::Walls)),
            ("Floor 2", Some(Role::Walkable)),
            ("floor finish", None),
            ("exit lamps", Some(Role::Ignore)),
            ("Notausgang-Schilder", Some(Role::Ignore)),
            ("exit passage walls", Some(Role::Unknown)),
            ("Foundation walls", Some(Role::Ignore)),
            ("walls above", Some(Role::Unknown)),
            ("floor tiles", Some(Role::Ignore)),
            ("wallpaper", None),
            ("0", None),
        ] {
            assert_eq!(Role::by_name(name), role, "{name}");
        }
        assert!(NAMES.iter().all(|&(role, name, _)| Role::by_name(name).unwrap_or(Role::Unknown) == role));
    }

    #[test]
    fn patterns_fit_whole_names() {
        assert!(fits("a*b*c", "A-B-C") && fits("x, tür*", "TUREN") && fits("*", ""));
        assert!(!fits("a*a", "a") && !fits("wall", "walls") && !fits("*b*c*", "cb"));
    }
}
