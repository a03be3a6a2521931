//! The trajectories and plans of other programs: Parquet, Viswalk, SUMO, jpscore, crowd:it and tables without names.

use serde_json::{Value, json};

use crate::support::{Desk, assert_near, case, files_in};

const LINE: &str = "--line 5,0,5,4";

/// Five people who cross x = 5 at 1.25 m/s, 2 s apart. `row` gets the id, the time, x and y.
fn walkers(row: impl Fn(u32, f64, f64, f64) -> String) -> String {
    let places = (0..41).flat_map(|step| (1..=5).map(move |id| (id, step, step - 5 * (id - 1))));
    let places = places.filter(|(_, _, own)| (0..21).contains(own));
    let row = |(id, step, own): (i32, i32, i32)| {
        row(id as u32, f64::from(4 * step) / 10.0, f64::from(2 + 50 * own) / 100.0, f64::from(id * 3 % 5 + 1) / 2.0)
    };
    places.map(|place| row(place) + "\n").collect()
}

/// Returns the warnings.
#[track_caller]
fn assert_five_cross(desk: &Desk, text: &str, flags: &str) -> String {
    desk.put("in", text);
    let found = desk.json(&format!("measure in {LINE} {flags}"));
    let line = &found["lines"]["1"];
    assert_eq!(json!([found["people"], found["rows"], line["crossings"]]), json!([5, 105, 5]), "{text}");
    assert_near(&line["first"], 4.0, 1e-9);
    assert_near(&line["flow"], 0.5, 1e-9);
    found["warnings"].to_string()
}

/// Each was written by the program and with the option that it is named for, from the rows of `plain.csv`.
#[test]
fn parquet_reads_the_same_from_any_program() {
    let (desk, files) = (Desk::new(), files_in(&case("../../../trajectory/tests/cases/programs")));
    let rows = |file: &std::path::Path| {
        std::fs::copy(file, desk.path("in")).unwrap();
        desk.json("convert in out.csv");
        desk.read("out.csv")
    };
    let (plain, others): (Vec<_>, Vec<_>) = files.iter().partition(|file| file.ends_with("plain.csv"));
    let expected = rows(plain[0]);
    assert!(others.len() > 10 && expected.lines().count() == 13);
    others.into_iter().for_each(|file| assert_eq!(rows(file), expected, "{}", file.display()));
}

#[test]
fn viswalks_record_is_in_metres_unless_it_says_otherwise() {
    let desk = Desk::new();
    let head = "$VISION\n* File: C:\\work\\x in cm.inpx\n*\n* SimSec;No;CoordCentX;CoordCentY\n*\n";
    for rows in [
        "$PEDESTRIAN:SIMSEC;NO;COORDCENTX;COORDCENTY\n".to_owned()
            + &walkers(|id, t, x, y| format!("{t};{id};{x};{y}")),
        "$PEDESTRIAN:NO;COORDCENT;SIMSEC\n".to_owned() + &walkers(|id, t, x, y| format!("{id};{x} {y} 0.0;{t}")),
        "* COORDCENTX: CoordCentX [ft]\n$PEDESTRIAN:SIMSEC;NO;COORDCENTX;COORDCENTY\n".to_owned()
            + &walkers(|id, t, x, y| format!("{t};{id};{};{}", x / 0.3048, y / 0.3048)),
    ] {
        assert_eq!(assert_five_cross(&desk, &(head.to_owned() + &rows), ""), "[]");
    }
    let levels = walkers(|id, t, x, y| format!("{t};{id};{x};{y};{}", id % 2));
    desk.put("in", "$PEDESTRIAN:SIMSEC;NO;COORDCENTX;COORDCENTY;LEVEL\n".to_owned() + &levels);
    assert_eq!(desk.json(&format!("measure in --floor 0 {LINE}"))["lines"]["1"]["crossings"], 2);
    desk.put("in", "$VISION\n$PEDESTRIAN:SIMSEC;NO;SPEED;DIST\n0.1;1;1.2;0.4\n");
    desk.refuses("measure in", &["CoordCentX"]);
}

#[test]
fn of_sumos_traffic_only_people_on_foot_count() {
    let desk = Desk::new();
    // Before each walker come a bus and its passenger.
    let mixed = |bus: &str, rider: &str, walker: &str| {
        walkers(|id, t, x, y| {
            let row = |pattern: &str, name: &str, y: f64| {
                let values = [("T", t), ("X", x), ("Y", y)].map(|(letter, value)| (letter, value.to_string()));
                let row = values.iter().fold(pattern.to_owned(), |row, (letter, value)| row.replace(letter, value));
                row.replace('N', &format!("{name}.{id}"))
            };
            [row(bus, "bus", 3.9), row(rider, "rider", 3.9), row(walker, "p", y)].join("\n")
        })
    };
    let shared = "0;;;;;;;\n".to_owned() + &mixed("T;N;X;Y;90;e_1;;0", "T;N;X;Y;90;;e;0", "T;N;X;Y;90;;e;0");
    let named = "timestep_time;vehicle_id;vehicle_x;vehicle_y;vehicle_angle;vehicle_lane;vehicle_edge;vehicle_slope\n";
    let person = "<person id=\"N\" x=\"X\" y=\"Y\"/>";
    let steps =
        mixed("<timestep time=\"T\"><vehicle id=\"N\" x=\"X\" y=\"Y\"/>", person, &format!("{person}</timestep>"));
    for text in [
        named.to_owned() + &shared,
        (named.replace("vehicle", "person") + &shared).replace(';', ","),
        ("time;id;x;y;angle;lane;edge;slope\n".to_owned() + &shared).replace(';', " "),
        "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n".to_owned()
            + &mixed("T;N;X;Y;;;", "T;;;;N;X;Y", "T;;;;N;X;Y"),
        format!("<?xml version=\"1.0\"?>\n<!-- <person id=\"no\"/> -->\n<fcd-export>\n{steps}</fcd-export>"),
    ] {
        let warnings = assert_five_cross(&desk, &text, "");
        assert!(warnings.contains("containers: 105") && warnings.contains("in vehicles: 105"), "{warnings}");
        assert!(!warnings.contains("missing"), "{warnings}");
    }
    let degrees = walkers(|id, t, x, y| format!("{t};{id};{};{}", 13.4 + x / 7e4, 52.5 + y / 1.1e5));
    for (text, words) in [
        (format!("<fcd-export>\n{steps}<timestep time=\"99\"/>"), "ends too soon"),
        (named.to_owned() + "0;car;1;1;90;e_1;;0\n", "no persons"),
        ("timestep_time;vehicle_id;vehicle_x;vehicle_y\n0;a;1;1\n".into(), "--person-fcd-output"),
        ("timestep_time;person_id;person_x;person_y\n".to_owned() + &degrees, "--fcd-output.geo"),
    ] {
        desk.put("in", text);
        desk.refuses("measure in", &[words]);
    }
    // The line lies on the ride between two walks.
    desk.put(
        "in",
        named.to_owned()
            + "0;p;0;1;0;;e;0\n1;p;1;1;0;;e;0\n2;bus;4;1;0;l;;0\n2;p;4;1;0;;e;0\n3;p;8;1;0;;e;0\n4;p;9;1;0;;e;0\n",
    );
    assert_eq!(desk.json(&format!("measure in {LINE}"))["lines"]["1"]["crossings"], 0);
}

#[test]
fn a_ride_in_sumos_file_of_persons_is_left_out_or_reported() {
    let desk = Desk::new();
    let places = [(0, 0, ""), (1, 1, ""), (2, 6, "bus"), (3, 14, "bus"), (4, 15, ""), (5, 16, "")];
    let rows = places.map(|(t, x, ride)| format!("{t};p;{x};1;{ride}\n")).concat();
    let step = |(t, x, ride): (u32, u32, &str)| {
        format!("<timestep time=\"{t}\"><person id=\"p\" x=\"{x}\" y=\"1\" vehicle=\"{ride}\"/></timestep>")
    };
    for (text, crossings, words) in [
        (format!("timestep_time;person_id;person_x;person_y;person_vehicle\n{rows}"), 0, "in vehicles: 2"),
        (format!("<fcd-export>{}</fcd-export>", places.map(step).concat()), 0, "in vehicles: 2"),
        (format!("timestep_time;person_id;person_x;person_y;other\n{rows}"), 1, "count as on foot: 1"),
    ] {
        desk.put("in", text);
        let found = desk.json(&format!("measure in {LINE}"));
        assert_eq!(found["lines"]["1"]["crossings"], crossings);
        assert!(found["warnings"].to_string().contains(words), "{found}");
    }
}

#[test]
fn floors_go_by_their_usual_names() {
    let (desk, rows) = (Desk::new(), walkers(|id, t, x, y| format!("{id},{t},{x},{y},{}", id % 2)));
    for name in ["floor_id", "Storey", "level"] {
        desk.put("in", format!("id,t,x,y,{name}\n{rows}"));
        assert_eq!(desk.json(&format!("measure in --floor 0 {LINE}"))["lines"]["1"]["crossings"], 2, "{name}");
    }
}

#[test]
fn without_names_the_tracks_tell_whether_the_frame_comes_first() {
    let (desk, frame) = (Desk::new(), |time: f64, rate: f64| (time * rate).round());
    for rate in [25.0, 2.5] {
        let flags = format!("--fps {rate} --unit m");
        let usual = walkers(|id, t, x, y| format!("{id} {} {x} {y}", frame(t, rate)));
        assert!(!assert_five_cross(&desk, &usual, &flags).contains("order"));
        for text in [
            walkers(|id, t, x, y| format!("{:.1}\t{id}.0\t{x}\t{y}", frame(t, rate))),
            walkers(|id, t, x, y| format!("{:e},{:e},{x},{y}", frame(t, rate), f64::from(id))),
        ] {
            assert!(assert_five_cross(&desk, &text, &flags).contains("frame, id, x, y"));
        }
    }
    for (text, order) in [
        (walkers(|id, t, x, y| format!("{t} {id} {x} {y}")), "time, id, x, y"),
        (walkers(|id, t, x, y| format!("{} {id} {x} 0 {y}", frame(t, 25.0))), "frame, id, x, z, y"),
        (walkers(|id, t, x, y| format!("{x} {} {id} {y}", frame(t, 25.0))), "fractions"),
    ] {
        desk.put("in", text);
        desk.refuses("measure in --fps 25 --unit m", &[order]);
    }
}

#[test]
fn storeys_come_from_z_but_stairs_and_heads_make_none() {
    const JPSCORE: &str = "#framerate: 10\n#X,Y,Z: the agents coordinates (in metres)\n#ID FR X Y Z A B ANGLE COLOR\n";
    const RECORDING: &str = "# framerate: 10\n# id frame x/m y/m z\n";
    let desk = Desk::new();
    // Four people walk 24 m. `place` gives x and z from the id and the metres so far.
    let read = |header: &str, place: &dyn Fn(u32, f64) -> [f64; 2]| {
        let row = |(id, frame): (u32, u32)| {
            let [x, z] = place(id, f64::from(frame) / 10.0);
            format!("{id} {frame} {x:.2} 1.{id} {z:.2} 0.2 0.2 0 10\n")
        };
        let rows = (1..=4).flat_map(|id| (0..=240).map(move |frame| (id, frame))).map(row);
        desk.put("in", header.to_owned() + &rows.collect::<String>());
        let warnings = desk.json("convert in out.csv --unit m --input-fps 10")["warnings"].to_string();
        let mut floors: Vec<_> =
            desk.table("out.csv").iter().map(|row| row["floor"].as_str().unwrap().to_owned()).collect();
        floors.sort();
        floors.dedup();
        (floors.join(" "), warnings)
    };
    let stacked = |id: u32, metres: f64| [metres, f64::from(id % 2) * 3.0];
    assert_eq!(read(JPSCORE, &stacked).0, "z=0.0 z=3.0");
    assert_eq!(read(RECORDING, &stacked).0, "z=0.0 z=3.0");
    let (floors, warnings) = read("", &stacked);
    assert!(floors == "floor-1" && warnings.contains("fifth column"), "{warnings}");
    let unsteady = |id: u32, metres: f64| [metres, f64::from(id % 2) * 3.0 + (metres * 10.0).round() % 2.0 / 5.0];
    let (floors, warnings) = read(RECORDING, &unsteady);
    assert!(floors == "floor-1" && warnings.contains("above one another"), "{warnings}");
    // Down 5 m by two flights with a landing between them, and back beneath the start.
    let flights = |_, metres: f64| {
        let descent = ((metres - 6.0) / 4.0).clamp(0.0, 1.0) + ((metres - 13.0) / 4.0).clamp(0.0, 1.0);
        [12.5 - (metres - 12.5).abs(), 5.0 - 2.5 * descent]
    };
    assert_eq!(read(JPSCORE, &flights).0, "z=0.0 z=5.0");
    let (floors, warnings) = read(JPSCORE, &|_, metres| [metres, ((metres - 8.0) / 2.0).clamp(0.0, 4.0)]);
    assert!(floors == "floor-1" && warnings.contains("nobody is above"), "{warnings}");
    let heads = [0.0, 1.1, 1.75, 2.05];
    let one = ("floor-1".to_owned(), "[]".to_owned());
    assert_eq!(read(RECORDING, &|id, metres| [metres, heads[id as usize - 1]]), one);
    assert_eq!(read(RECORDING, &|id, metres| [metres, 100.0 * heads[id as usize - 1]]).0, one.0);
    assert_eq!(read(JPSCORE, &|_, metres| [metres, metres / 6.0]).0, one.0);
}

#[test]
fn crowdits_floor_file_gives_the_walls() {
    let desk = Desk::new();
    desk.put("alone.csv", "time,pedID,posX,posY\n0,0,1,1\n0.5,0,1.5,1\n");
    let shape = |name: &str, attributes: &str, [left, bottom, right, top]: [f64; 4]| {
        let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
        let points: String = corners.map(|[x, y]| format!("<point x=\"{x}\" y=\"{y}\"/>\n")).concat();
        format!("<{name} {attributes}>{points}</{name}>")
    };
    let wall = |corners| shape("wall", "closed=\"true\" deleted=\"false\"", corners);
    let (pillar, gone) = (wall([4.0, 1.0, 5.0, 2.0]), shape("wall", "deleted=\"true\"", [6.0, 1.0, 8.0, 3.0]));
    let sides = wall([0.0, -0.5, 10.0, 0.0]) + &wall([0.0, 4.0, 10.0, 4.5]);
    for (shapes, area) in [
        (wall([0.0, 0.0, 10.0, 4.0]) + &pillar + &gone, 39.0),
        (wall([0.0, 0.0, 10.0, 4.0]) + &wall([-0.2, -0.2, 10.2, 4.2]), 40.0),
        (sides.clone() + &pillar + &gone, 39.0),
        (sides.clone() + &shape("wunderZone", "", [10.0, 1.0, 12.0, 2.0]), 50.0),
        // Three sides of a square of 2 m, which take up next to nothing.
        (sides + &shape("wall", "closed=\"false\"", [6.0, 1.0, 8.0, 3.0]), 39.94),
    ] {
        desk.put("plan.floor", format!("<?xml version=\"1.0\"?><floor><layer id=\"0\">{shapes}</layer></floor>"));
        let found = desk.json("measure alone.csv --geometry plan.floor --area 0.5,0.5,2,2");
        assert_near(&Value::from(1.0 / found["areas"]["1"]["voronoi_density"].as_f64().unwrap()), area, 0.04);
    }
    desk.refuses("measure plan.floor", &["--geometry"]);
    desk.put("plan.floor", "<floor><layer>\n<wall><point x=\"1\"/></wall></layer></floor>");
    desk.refuses("measure alone.csv --geometry plan.floor", &["line 2", "x or y"]);
}

#[test]
fn jupedsims_database_has_a_row_for_each_frame_from_0() {
    let desk = Desk::new();
    desk.put("late.csv", "id,t,x,y\n1,0.5,0,0\n1,0.75,0.2,0\n2,3,0,0\n2,3.25,0.2,0\n3,3.25,1,1\n");
    desk.json("convert late.csv late.sqlite");
    let database = rusqlite::Connection::open(desk.path("late.sqlite")).unwrap();
    let mut query = database.prepare("SELECT frame FROM frame_data").unwrap();
    let frames: Vec<i64> = query.query_map([], |row| row.get(0)).unwrap().map(Result::unwrap).collect();
    assert_eq!(frames, Vec::from_iter(0..=13));
    desk.put("dated.csv", "id,t,x,y\n1,1700000000,0,0\n1,1700000000.25,0.2,0\n");
    assert!(desk.json("convert dated.csv dated.sqlite")["warnings"].to_string().contains("miscount"));
}
