//! Lines and areas, against values that are worked by hand.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::support::{Desk, Finished, assert_near, command, files_in};

/// Two rooms of 5 m by 4 m, parted by a wall from x = 5 to 5.2 with a door from y = 1 to 2.
const ROOMS: &str = "POLYGON ((0 0, 5 0, 5 1, 5.2 1, 5.2 0, 10.2 0, 10.2 4, 5.2 4, 5.2 2, 5 2, 5 4, 0 4, 0 0))";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.put("rooms.wkt", ROOMS);
    desk
}

#[test]
fn every_passage_between_two_lines_is_timed() {
    let desk = desk();
    // At 1 m/s between these turning points. The lines are at x = 2 and x = 6.
    let turns: [&[f64]; 3] = [&[1.05, 7.05, 1.05, 7.05], &[1.05, 4.05, 0.05, 7.05], &[7.05, 3.05, 7.05]];
    desk.record("walk.txt", 3, 18, |id, mut time| {
        let leg = turns[id as usize - 1].windows(2).find(|leg| {
            let is_here = time <= (leg[1] - leg[0]).abs();
            time -= if is_here { 0.0 } else { (leg[1] - leg[0]).abs() };
            is_here
        })?;
        Some([leg[0] + time * (leg[1] - leg[0]).signum(), f64::from(id)])
    });
    let found = desk.json("measure walk.txt --line 2,0,2,4 --line 6,0,6,4 --out out");
    assert_eq!([&found["travel_times"]["1-2"]["people"], &found["travel_times"]["2-1"]["people"]], [3, 1]);
    let passages = desk.table("out/travel_times.csv");
    assert_eq!(passages.len(), 4);
    for (passage, (id, start)) in passages.iter().zip([(1.0, 0.95), (2.0, 8.95), (1.0, 12.95), (1.0, 7.05)]) {
        assert_eq!(passage["id"], id);
        assert_near(&passage["start_s"], start, 1e-6);
        assert_near(&passage["duration_s"], 4.0, 1e-6);
    }
}

#[test]
fn lines_count_by_direction_and_time_the_way_between_them() {
    let desk = desk();
    // Three walk east at 1 m/s, 2 s apart, and one west at 0.5 m/s.
    desk.record("walk.txt", 4, 14, |id, time| {
        let x = if id == 4 { 8.02 - time / 2.0 } else { time + 2.55 - 2.0 * f64::from(id) };
        (0.5..9.5).contains(&x).then_some([x, 1.1 + 0.2 * f64::from(id)])
    });
    let found = desk.json("measure walk.txt --geometry rooms.wkt --line 5,0,5,4 --line 7,0,7,4 --out out --interval 7");
    let door = &found["lines"]["1"];
    assert_eq!(
        [&door["crossings"], &door["left_to_right"]["crossings"], &door["right_to_left"]["crossings"]],
        [4, 3, 1]
    );
    assert_eq!([&door["first"], &door["last"], &door["width"], &found["lines"]["2"]["width"]], [4.5, 8.5, 1.0, 4.0]);
    assert_eq!([&door["flow"], &door["specific_flow"], &door["left_to_right"]["flow"]], [0.75, 0.75, 0.5]);
    assert_near(&found["lines"]["2"]["left_to_right"]["specific_flow"], 0.125, 1e-9);
    assert_eq!([&found["travel_times"]["1-2"]["people"], &found["travel_times"]["2-1"]["people"]], [3, 1]);
    assert_near(&found["travel_times"]["1-2"]["mean"], 2.0, 1e-9);
    assert_near(&found["travel_times"]["2-1"]["median"], 4.0, 1e-9);
    let second = json!({"line": 1.0, "id": 4.0, "t_s": 6.1, "direction": "right_to_left", "offset_m": 1.9, "count": 2.0, "count_in_direction": 1.0});
    assert_eq!(desk.table("out/crossings.csv")[1], second);
    assert_near(&desk.table("out/flows.csv")[0]["left_to_right_per_s"], 2.0 / 7.0, 1e-6);

    // Seitz's eq. 6.1 at 2 s: the first is 2.45 m before the door and 0.2 m aside, the second straight before it.
    assert_near(&desk.table("out/queues.csv")[20]["queue_measure"], 0.2 / 3.45, 1e-6);
    // Eq. 6.2 at 7 s and at y = 1.5, after crossings at 4.5 s, 6.5 s and, the other way, at 6.1 s.
    let lanes = desk.table("out/lanes.csv");
    let here = lanes.iter().find(|row| row["line"] == 1.0 && row["t_s"] == 7.0 && row["offset_m"] == 1.5).unwrap();
    assert_near(&here["lane_measure"], (-0.25_f64 - 0.2).exp() + (-0.05_f64).exp() - (-0.09_f64 - 0.4).exp(), 1e-6);
}

#[test]
fn cells_end_at_walls_and_each_density_follows_its_definition() {
    let desk = desk();
    // The cells of the first two meet at x = 2.5, and those of the last two at y = 2.5.
    desk.record("stand.txt", 3, 1, |id, time| {
        Some([[1.0, 3.0], [4.0 + (time - 0.5) * 0.4, 3.0], [4.0, 2.0]][id as usize - 1])
    });
    let found = desk.json(
        "measure stand.txt --geometry rooms.wkt --area 3,2.5,5,4 --area 6,3,8,4 --frames 5:5 --out out --individuals",
    );
    // The wall cuts the second's cell off from the other room, which leaves 2.5 m by 1.5 m.
    let (near, beyond) = (&found["areas"]["1"], &found["areas"]["2"]);
    for (key, expected) in [
        ("density", 1.0 / 3.0),
        ("voronoi_density", 1.0 / 3.75),
        ("cell_density", 1.0 / 3.75),
        ("speed", 0.4),
        ("voronoi_speed", 0.4),
    ] {
        assert_near(&near[key], expected, 1e-6);
    }
    assert_eq!(
        [&beyond["voronoi_density"], &beyond["speed"], &beyond["cell_density"]],
        [&json!(0.0), &Value::Null, &Value::Null]
    );
    let second = &desk.table("out/individuals.csv")[1];
    for (key, expected) in
        [("vx_m_s", 0.4), ("acceleration_m_s2", 0.0), ("neighbour_distance_m", 1.0), ("wall_distance_m", 1.0)]
    {
        assert_near(&second[key], expected, 1e-6);
    }

    desk.record("alone.txt", 1, 1, |_, _| Some([0.0, 0.0]));
    let open = desk.json("measure alone.txt --area 0,-9,9,9");
    assert!(
        open["areas"]["1"]["voronoi_density"].is_null() && open["warnings"][0].as_str().unwrap().contains("--geometry")
    );
    assert_near(&open["areas"]["1"]["gaussian_density"], 0.5 / 162.0, 1e-7);
    let cut = desk.json("measure alone.txt --area -0.5,-0.5,0.5,0.5 --voronoi-cutoff 2");
    assert_near(&cut["areas"]["1"]["voronoi_density"], 1.0 / (4.0 * PI), 1e-9);
}

#[test]
fn flawed_rows_are_counted_and_the_rest_is_measured() {
    let desk = desk();
    let rows = [
        // Stops on the line, and wavers across it.
        "1 0 4.9 1.5\n1 1 5.0 1.5\n1 2 5.0 1.5\n1 3 5.1 1.5\n1 4 4.9 1.5\n1 5 5.1 1.5\n",
        // Crosses in a gap, with a row twice and one that contradicts another.
        "2 0 4.8 1.2\n2 0 4.8 1.2\n2 4 5.2 1.2\n2 5 5.3 1.2\n2 5 9 3\n",
        // Two on one point, one in the wall, and a row without its y.
        "3 0 1 1\n4 0 1 1\n5 0 5.1 3\n5 1 5.1 nan\n",
    ];
    desk.put("flawed.txt", rows.concat());
    let finished = desk.run("measure flawed.txt --fps 10 --unit m --geometry rooms.wkt --line 5,0,5,2 --area 0,0,10.2,4 --frames 0:0 --json").expect(0);
    let found = finished.json();
    let counts = json!({"incomplete_rows": 1, "duplicate_rows": 2, "gaps": 1, "tracks_with_gaps": 1, "coincident_rows": 1, "jumps": 0, "rows_outside_geometry": 1});
    assert_eq!(found["irregularities"], counts);
    assert_eq!([found["warnings"].as_array().unwrap().len(), finished.stderr.matches("warning: ").count()], [6, 6]);
    assert_eq!(
        [&found["lines"]["1"]["crossings"], &found["lines"]["1"]["first"], &found["lines"]["1"]["last"]],
        [2.0, 0.3, 0.4]
    );
    // An area over the whole plan holds the whole of each of the four cells.
    assert_near(&found["areas"]["1"]["voronoi_density"], 4.0 / 40.8, 1e-6);
}

#[test]
fn thinned_shifted_and_jittered_times_give_the_same_density() {
    let desk = desk();
    // One person is in the area of 4 m² for 2 s of every 4, and lost for the other 2.
    let frames = || (0..400).filter(|frame| frame % 40 < 20).chain([399]);
    let table = |header: &str, time: &dyn Fn(i32) -> Option<f64>| {
        let rows =
            frames().filter_map(|frame| Some(format!("1,{},{},1\n", time(frame)?, 1.0 + f64::from(frame % 40) / 50.0)));
        desk.put("a.csv", format!("{header}\n{}", rows.collect::<String>()));
        desk.json("measure a.csv --area 0,0,2,2 --geometry rooms.wkt")
    };
    let thinned = table("# framerate: 10\nid,frame,x/m,y/m", &|frame| (frame % 4 == 3).then_some(frame.into()));
    for found in [&thinned, &table("id,t,x,y", &|frame| Some(f64::from(frame) / 10.0 + 0.013))] {
        assert_near(&found["areas"]["1"]["density"], 0.125, 0.003);
        assert_near(&found["areas"]["1"]["speed"], 0.2, 1e-6);
        assert_eq!(found["irregularities"]["gaps"], 10);
    }
    assert!(thinned["fps"] == 2.5 && thinned["warnings"][0].as_str().unwrap().contains("one frame in 4"));
    let jittered = table("id,t,x,y", &|frame| Some(f64::from(frame) / 10.0 + f64::from(frame * 7 % 5) * 0.01));
    assert!(
        jittered["irregularities"]["gaps"] == 10 && jittered["warnings"][0].as_str().unwrap().contains("straight line")
    );
}

#[test]
fn a_run_measures_as_its_summary_says_and_as_its_export_does() {
    let desk = desk();
    desk.json("new room --out room.json");
    desk.json("new loop --out loop.json");
    for run in ["room.json", "room.json --set duration=25", "loop.json --set duration=70 --set sources.0.count=100"] {
        let (summary, measured) = (desk.json(&format!("run {run} --out run --no-report")), desk.json("measure run"));
        for (id, area) in summary["areas"].as_object().unwrap() {
            assert_eq!(
                [&area["density"], &area["speed"]],
                [&measured["areas"][id]["density"], &measured["areas"][id]["speed"]]
            );
        }
        assert_eq!(summary["lines"]["door"]["flow_10_90"], measured["lines"]["door"]["flow_10_90"]);
        assert_eq!(measured["warnings"], json!([]));
    }
    // On the loop, cells reach across the seam, and together they cover the floor once.
    let all = desk.json("measure run --area 0,0,30,4 --during 60:70")["areas"]["1"].clone();
    assert_near(&all["voronoi_density"], 100.0 / 120.0, 1e-6);
    assert_near(&all["cell_density"], 100.0 / 120.0, 1e-3);

    desk.json("run room.json --out run --no-report");
    desk.json("convert run run.sqlite --fps 8");
    let [direct, exported] = ["run", "run.sqlite"]
        .map(|input| desk.json(&format!("measure {input} --fps 8 --area 8,3,10,5 --frames 40:200")));
    for (key, value) in direct["areas"]["1"].as_object().unwrap() {
        assert_near(&exported["areas"]["1"][key], value.as_f64().unwrap(), 1e-6);
    }
}

#[test]
fn a_scenario_can_ask_for_all_of_it_and_threads_change_no_byte() {
    let desk = desk();
    let scenario = json!({
        "floors": [{"id": "=floor", "walkable": ROOMS}],
        "populations": {"default": {"speed": 1}},
        "sources": [{"area": {"rect": [0, 0, 4, 4]}, "count": 40, "route": ["out"]}],
        "targets": [{"id": "out", "area": {"rect": [9.7, 0, 10.2, 4]}}],
        "measurements": {
            "lines": [{"id": "@door", "from": [5.1, 0], "to": [5.1, 4], "width": 0.7}, {"id": "yard", "from": [8.1, 0], "to": [8.1, 4]}],
            "areas": [{"id": "+front", "area": {"rect": [3.5, 0.5, 4.5, 2.5]}, "during": [2, 12]}],
            "travel_times": [{"id": "-way", "from": "@door", "to": "yard"}],
            "analysis": {"individuals": true},
        },
    });
    desk.put("rooms.json", scenario.to_string());
    let summary = desk.json("run rooms.json --out one --threads 1");
    assert_near(
        &summary["lines"]["@door"]["specific_flow"],
        summary["lines"]["@door"]["flow"].as_f64().unwrap() / 0.7,
        1e-9,
    );
    assert_near(
        &summary["areas"]["+front"]["voronoi_density"],
        summary["areas"]["+front"]["density"].as_f64().unwrap(),
        0.3,
    );
    assert!(
        summary["travel_times"]["-way"]["people"] == 40
            && summary["travel_times"]["-way"]["min"].as_f64() >= Some(2.99)
    );
    for (table, column, cell) in [
        ("crossings", "line", "'@door"),
        ("areas", "area", "'+front"),
        ("travel_times", "travel_time", "'-way"),
        ("maps", "floor", "'=floor"),
    ] {
        assert_eq!(desk.table(&format!("one/measurements/{table}.csv"))[0][column], cell);
    }
    // No step is longer than the model's stride at 1 m/s, which is 0.70 m give or take 0.036 m.
    let longest = desk
        .table("one/measurements/steps.csv")
        .iter()
        .map(|step| step["length_m"].as_f64().unwrap())
        .fold(0.0, f64::max);
    assert!((0.7..0.85).contains(&longest), "{longest}");

    desk.json("run rooms.json --out three --threads 3 --no-trajectories");
    let mut again = command(desk.0.path(), ["measure", "one", "--out", "again", "--individuals"]);
    Finished::from(again.env("RAYON_NUM_THREADS", "5").output().unwrap()).expect(0);
    assert!(
        !desk.path("three/trajectories.parquet").exists()
            && desk.read("one/report.html") == desk.read("three/report.html")
    );
    for file in files_in(&desk.path("one/measurements")) {
        let name = file.file_name().unwrap().to_str().unwrap();
        assert!(
            ["three/measurements", "again"]
                .iter()
                .all(|folder| desk.read(&format!("{folder}/{name}")).as_bytes() == std::fs::read(&file).unwrap()),
            "{name}"
        );
    }

    desk.json("measure one --out again --tables json");
    let crossings: Value = serde_json::from_str(&desk.read("again/crossings.json")).unwrap();
    assert!(
        crossings[0]["line"] == "@door"
            && crossings.as_array().unwrap().len() == 80
            && !desk.path("again/crossings.csv").exists()
    );
    desk.refuses("run rooms.json --set measurements.travel_times.0.to=yart", &["no line \"yart\"", "yard"]);
}

#[test]
fn only_our_own_folders_are_replaced() {
    let desk = desk();
    desk.json("new room --out room.json");
    let run = "run room.json --out run --set sources.0.count=5";
    desk.json(run);
    desk.refuses("measure run --out run", &["holds a run"]);
    desk.json("measure run --out run/measurements");
    desk.refuses("run room.json --out run/measurements", &["holds a measurement"]);
    desk.json("measure run --out run/measurements --individuals");
    desk.refuses("measure run/measurements/individuals.csv --out run/measurements", &["would be replaced"]);
    desk.put("run/measurements/areas.json", "mine");
    desk.refuses("measure run --out run/measurements", &["areas.json"]);
    std::fs::rename(desk.path("run/measurements/areas.json"), desk.path("run/measurements/notes.txt")).unwrap();
    desk.refuses("measure run --out run/measurements", &["notes.txt"]);
    desk.refuses(run, &["notes.txt"]);
    desk.refuses("convert run run/trajectories.parquet --fps 1", &["original"]);
    std::fs::remove_file(desk.path("run/measurements/notes.txt")).unwrap();
    desk.json(run);
    assert!(!desk.path("run/measurements").exists());
}

#[test]
fn bad_requests_name_their_remedy() {
    let desk = desk();
    desk.record("a.txt", 1, 2, |_, time| Some([1.0 + time, 1.0]));
    desk.put("open.wkt", "POLYGON ((0 0, 1 0");
    for (flags, word) in [
        ("--line 1,1,1,1", "apart"),
        ("--line 1,1,1", "four numbers"),
        ("--line nan,1,1,2", "apart"),
        ("--area 0,0,0,5", "no area"),
        ("--frames 30:40", "frames 0 to 20"),
        ("--frames 9:3", "earlier end first"),
        ("--during nan:1", "earlier end first"),
        ("--frame-step 0", "from 1"),
        ("--voronoi-cutoff=-1", "from 0.1"),
        ("--fps 0", "from 0.001"),
        ("--line 0,0,0,1 --travel 1,2", "no line \"2\""),
        ("--geometry open.wkt", "bracket"),
        ("--geometry none.wkt", "--geometry"),
        ("--floor roof", "floor-1"),
    ] {
        desk.refuses(&format!("measure a.txt {flags}"), &[word]);
    }
    desk.put("two.csv", "id,t,x,y,floor\n1,0,1,1,low\n2,0,1,1,up\n");
    desk.json("new room --out room.json");
    desk.refuses("measure two.csv --geometry room.json", &["\"low\"", "ground"]);
    desk.refuses("measure room.json", &["passus run"]);
    desk.json("convert a.txt boxed.sqlite");
    assert!(desk.json("measure boxed.sqlite --area 1,0,2,2")["areas"]["1"]["voronoi_density"].is_null());
    let doubts =
        desk.json("measure a.txt --geometry rooms.wkt --line 100,0,100,100 --frames 10:99")["warnings"].to_string();
    assert!(doubts.contains("line 1 lies outside") && doubts.contains("cut to"), "{doubts}");
}
