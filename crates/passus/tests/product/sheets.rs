//! Origin-destination sheets with totals and units.

use serde_json::{Value, json};

use crate::support::Desk;

fn desk(demand: Value) -> Desk {
    let (desk, mut demand) = (Desk::new(), demand);
    demand["file"] = "od.csv".into();
    let target = |id: &str, x: u32| json!({"id": id, "area": {"rect": [x, 0, x + 4, 6]}});
    let targets = [target("west", 0), target("east", 6), target("all gates", 12)];
    let scenario = json!({"duration": 0.1, "floors": [{"walkable": {"rect": [0, 0, 16, 6]}}], "targets": targets, "demand": [demand]});
    desk.put("plan.json", scenario.to_string());
    desk
}

/// The counts and the ends of the trips that a run lists, and what it says about the sheet.
fn read(desk: &Desk, sheet: &str) -> (Vec<f64>, Value, String) {
    desk.put("od.csv", sheet);
    let said = desk.run("check plan.json").expect(0).stderr;
    desk.json("run plan.json --out out --no-report --no-trajectories");
    let scenario: Value = serde_json::from_str(&desk.read("out/scenario.json")).unwrap();
    let trips = scenario["demand"][0]["trips"].as_array().unwrap();
    let counts = trips.iter().map(|trip| trip["count"].as_f64().unwrap()).collect();
    (counts, trips[0]["end"].clone(), if said.contains("od.csv") { said } else { String::new() })
}

#[test]
fn totals_and_units_are_no_trips() {
    let desk = desk(json!({"end": 600}));
    for sheet in [
        "from,to,count\n,,people\nwest,east,12\nwest,all gates,30\neast,all gates,8\nTotal,,50\n",
        "Monday\nfrom;to;count [pax]\nSumme;;50\nwest;east;12\nwest;all gates;30\neast;all gates;8\n",
        "from,to,count\nwest,east,12\nwest,all gates,30\nwest Total,,42\neast,all gates,8\neast,Total,8\n,,50\n",
        ",east,all gates,Total\nunit,people,people,people\nwest,12,30,42\neast,,8,8\nGrand total,12,38,50\n",
        "O/D,east (people),all gates,\nwest,12,30,42\neast,-,8,8\n,12,38,50\n",
    ] {
        assert_eq!(read(&desk, sheet), (vec![12.0, 30.0, 8.0], Value::Null, String::new()), "{sheet}");
    }
}

#[test]
fn a_total_that_disagrees_is_a_warning() {
    let desk = desk(json!({}));
    for (sheet, words) in [
        (
            "from,to,count\nwest,east,12\neast,west,8\nTotal,,25\n",
            "line 4: the total is 25, but its cells add up to 20",
        ),
        (",east,west\nwest,12,\neast,,8\nSum,12,9\n", "line 4: the total to \"west\" is 9, but its cells add up to 8"),
        (",east,west,All\nwest,12,,13\neast,,8,8\n", "line 2: the total from \"west\" is 13"),
    ] {
        let (counts, _, said) = read(&desk, sheet);
        assert!(counts == [12.0, 8.0] && said.contains(words), "{sheet}{said}");
    }
}

#[test]
fn a_rate_is_never_taken_for_a_count() {
    let (timed, untimed) = (desk(json!({"start": 300, "end": 900})), desk(json!({})));
    for sheet in [
        "from,to,count\n,,people/h\nwest,east,120\nTotal,,120\n",
        "from,to,trips per hour\nwest,east,120\n",
        "from,to,count,unit\nwest,east,2,P/min\n",
        ",east\n,[pax/15 min]\nwest,30\n",
        "people per hour,east\nwest,120\n",
        ",east\nUnit: people/h,\nwest,120\n",
    ] {
        let (counts, _, said) = read(&timed, sheet);
        assert!(counts == [20.0] && said.contains("make 20 people"), "{sheet}{counts:?}{said}");
        untimed.put("od.csv", sheet);
        untimed.refuses("check plan.json", &["for how long", "\"end\""]);
    }
    let (counts, end, _) = read(&untimed, "from,to,count,start,end\n-,-,1/h,min,min\nwest,east,120,5,20\n");
    assert_eq!((counts, end), (vec![30.0], json!(1200.0)));
    for sheet in [
        "Trips per hour,\n,east\nwest,120\n",
        ",east\nwest,120\nAll values per hour,\n",
        "from,to,count\n# people per hour\nwest,east,120\n",
    ] {
        let (counts, _, said) = read(&timed, sheet);
        assert!(counts == [120.0] && said.contains("speaks of a rate"), "{sheet}{said}");
    }
    for (sheet, unit) in [
        (",east\n,%\nwest,40\n", "%"),
        ("O/D [%],east\nwest,40\n", "%"),
        (",east\nin thousands,\nwest,2\n", "thousands"),
        ("from,to,count (thousands)\nwest,east,2\n", "thousands"),
    ] {
        timed.put("od.csv", sheet);
        timed.refuses("check plan.json", &["cannot be read in", unit]);
    }
}
