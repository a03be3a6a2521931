//! Scenarios to start from, built into the program.

/// A scenario to start from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Template {
    /// What `passus new` calls it.
    pub name: &'static str,
    /// What it shows.
    pub description: &'static str,
    /// The file, with comments.
    pub text: &'static str,
}

/// The built-in scenarios, the simplest first.
pub fn templates() -> &'static [Template] {
    &[
        Template {
            name: "room",
            description: "A room empties through one door",
            text: include_str!("../templates/room.json"),
        },
        Template {
            name: "office",
            description: "An office floor with two exits, pre-movement times and slower visitors",
            text: include_str!("../templates/office.json"),
        },
        Template {
            name: "concourse",
            description: "Two streams pass each other, and some people stop at a kiosk",
            text: include_str!("../templates/concourse.json"),
        },
        Template {
            name: "building",
            description: "Three storeys with two stairs and a lift, emptied by an alarm",
            text: include_str!("../templates/building.json"),
        },
        Template {
            name: "station",
            description: "A station with ticket gates, escalators and trains, and demand from a matrix",
            text: include_str!("../templates/station.json"),
        },
        Template {
            name: "festival",
            description: "A festival's entrance with a box office, bag checks and turnstiles that open late",
            text: include_str!("../templates/festival.json"),
        },
        Template {
            name: "foyer",
            description: "A near door and a way round, for route assignment",
            text: include_str!("../templates/foyer.json"),
        },
        Template {
            name: "groups",
            description: "Families, friends and a guided tour walk through two halls",
            text: include_str!("../templates/groups.json"),
        },
        Template {
            name: "rescue",
            description: "Fans leave a hall, and some of them help the injured",
            text: include_str!("../templates/rescue.json"),
        },
        Template {
            name: "search",
            description: "A parent searches a floor for a child, and a warden clears it",
            text: include_str!("../templates/search.json"),
        },
        Template {
            name: "tram",
            description: "People wait for a tram, let others out, and find a seat or stand",
            text: include_str!("../templates/tram.json"),
        },
        Template {
            name: "loop",
            description: "An endless corridor, for speed against density",
            text: include_str!("../templates/loop.json"),
        },
    ]
}
