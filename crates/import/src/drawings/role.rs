//! The roles that a layer can have, and the words that name each.

use serde::Serialize;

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
pub(super) const NAMES: [(Role, &str, &str); 15] = [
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
}
