use std::path::Path;
use std::sync::Arc;

use passus_engine::{Order, Person, Purpose, World};
use passus_geometry::Point;
use passus_scenario::{Document, Layout, Problems};
use serde_json::json;

use crate::{Choice, Execution, Vectors};

/// No source does this, but a model must bear it.
#[test]
fn people_who_start_on_one_point_in_a_corner_get_apart_and_stay_on_the_floor() {
    let continuous = ["social-force", "orca", "gradient-navigation", "collision-free-speed"].into_iter();
    let models = continuous.flat_map(|kind| [json!({"type": kind}), json!({"type": kind, "time_step": 1})]);
    for model in
        models.chain(["floor-field-automaton", "counterflow-automaton", "network"].map(|kind| json!({"type": kind})))
    {
        let text = json!({
            "model": model,
            "floors": [{"walkable": {"rect": [0, 0, 100, 3]}}],
            "sources": [{"positions": [[1, 1]], "route": ["end"]}],
            "targets": [{"id": "end", "area": {"rect": [99, 0, 100, 3]}}],
        });
        let mut problems = Problems::default();
        let mut scenario = Document::new(text.to_string(), Path::new("")).scenario(&mut problems).unwrap();
        let choice = Choice::read(&mut scenario, Path::new(""), &mut problems);
        let layout = Layout::new(&mut scenario, &choice.population, Path::new(""), &mut problems);
        let world = Arc::new(World::new(layout, &mut problems).unwrap());
        let mut own = choice.build(world, &Execution::new(1, Vectors::available()[0]).unwrap());
        let mut places = [Point::splat(0.21); 12];
        for (slot, &position) in (0..).zip(&places) {
            let person = Person { id: slot + 1, floor: 0, position, speed: 1.0 + 0.05 * f64::from(slot), radius: 0.2 };
            own.admit(slot, &person, Order { goal: 0, from: 0.0, purpose: Purpose::Leave, velocity: None });
        }
        let mut footfalls = Vec::new();
        (1..=(40.0 / own.interval()) as u32)
            .for_each(|number| own.advance(f64::from(number) * own.interval(), &mut footfalls));
        for footfall in footfalls {
            places[footfall.slot as usize] = footfall.position;
            assert!(footfall.position.x > 0.19 && (0.19..2.81).contains(&footfall.position.y), "{model}: {footfall:?}");
        }
        let are_apart = (0..12).all(|one| (0..one).all(|other| places[one].distance(places[other]) > 0.01));
        assert!(are_apart && places.iter().all(|place| place.x > 5.0), "{model}: {places:?}");
    }
}
