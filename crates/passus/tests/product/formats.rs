//! Trajectory files: every format, files as people save them, and what is refused.

use std::io::Write;

use passus_trajectory::{Hints, Table, Unit};
use serde_json::json;

use crate::support::{Desk, assert_near};

/// Id, frame at 4 a second, and x and y in cm.
const ROWS: [[f64; 4]; 5] = [
    [1.0, 2.0, -12.5, 100.0],
    [1.0, 3.0, 12.5, 100.0],
    [1.0, 4.0, 37.5, 112.5],
    [7.0, 3.0, 1250.0, 0.0],
    [7.0, 4.0, 1225.0, 0.0],
];
const CLEAN: &str = "id,t,x,y,floor\n1,0.5,-0.125,1.0,floor-1\n1,0.75,0.125,1.0,floor-1\n7,0.75,12.5,0.0,floor-1\n\
    1,1.0,0.375,1.125,floor-1\n7,1.0,12.25,0.0,floor-1\n";

/// The rows in a pattern, where I, F, T, X and Y stand for id, frame, time and metres, and U and V for cm.
fn rows(pattern: &str) -> String {
    let row = |&[id, frame, x, y]: &[f64; 4]| {
        let values =
            [('I', id), ('F', frame), ('T', frame / 4.0), ('X', x / 100.0), ('Y', y / 100.0), ('U', x), ('V', y)];
        values.into_iter().fold(format!("{pattern}\n"), |row, (letter, value)| row.replace(letter, &value.to_string()))
    };
    ROWS.iter().map(row).collect()
}

#[track_caller]
fn assert_reads_clean(desk: &Desk, content: &[u8], flags: &str) {
    desk.put("in", content);
    let converted = desk.run(&format!("convert in out.csv {flags}"));
    let shown = String::from_utf8_lossy(content);
    assert_eq!((converted.code, converted.stderr.as_str()), (Some(0), ""), "{shown}");
    assert_eq!(desk.read("out.csv"), CLEAN, "{shown}");
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    let desk = Desk::new();
    let commas = |text: String| text.replace('.', ",");
    let pathfinder = "\"t\",\"id\",\"name\",\"active\",\"x\",\"y\",\"z\"\n\"s\",\"\",\"\",\"\",\"cm\",\"cm\",\"cm\"\n";
    for (text, flags) in [
        ("id,t,x,y\n".to_owned() + &rows("I,T,X,Y"), ""),
        (commas("Versuch Nr 3, Bühne;;;\n;;;\nY;X;T;ID\n".to_owned() + &rows("Y;X;T;I\n;;;")), ""),
        (",id,t,x,y\n".to_owned() + &rows("9,I.0, T, X, Y,"), ""),
        (commas("sep=,\n\"Id\",\"t\",\"x\",\"y\"\n".to_owned() + &rows("\"I\",\"T\",\"X\",\"Y\"")), ""),
        ("Person ID\tTime [s]\tX [cm]\tY [cm]\tnote\n".to_owned() + &rows("I\tT\tU\tV\ta b"), ""),
        ("frame|pos_x_cm|pos_y_cm|agent_id\n".to_owned() + &rows("F|U|V|I"), "--fps 4"),
        (rows("I F U V 170"), "--fps 4 --unit cm"),
        (commas("Run 3 of 12\n\n".to_owned() + &rows("  I   F  U  V\n")), "--fps 4 --unit CM"),
        (commas(rows("I;F;U;V")), "--fps 4 --unit cm"),
        (
            "# framerate: 4 fps\n# z: the height\n# id frame x/cm y/cm z/cm\n".to_owned() + &rows("I F U V 170 # seen"),
            "",
        ),
        (
            "#FRAMERATE: 4.00\n#X,Y,Z: the coordinates (in metres)\n\n#FR\tID\tY\tX\n".to_owned() + &rows("F\tI\tY\tX"),
            "",
        ),
        (commas("# framerate: 4;;;\n# columns: id frame x/m y/m;;;\n".to_owned() + &rows("I;F;X;Y")), ""),
        ("\"id\" \"t\" \"x\" \"y\"\n".to_owned() + &rows("\"9\" I T X Y"), ""),
        ("time,pedID,posX,posY\n".to_owned() + &rows("T,I,X,Y"), ""),
        (pathfinder.to_owned() + &rows("T,I,\"a, b\",1,U,V,0"), ""),
        ("timeStep pedestrianId x-PID1 y-PID1\n".to_owned() + &rows("F I X Y"), "--fps 4"),
    ] {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
        let mut zipped = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        zipped.write_all(windows.as_bytes()).unwrap();
        let forms = [utf16(&windows, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), zipped.finish().unwrap()];
        forms.iter().chain([&text.trim_end().into()]).for_each(|content| assert_reads_clean(&desk, content, flags));
    }
}

#[test]
fn every_version_of_jupedsims_database_and_pathfinders_json_read_alike() {
    let desk = Desk::new();
    for (version, extra) in
        [(1, ", ori_x DEFAULT 0, ori_y DEFAULT 0"), (2, ", ori_x DEFAULT 0, ori_y DEFAULT 0"), (3, ""), (4, "")]
    {
        let name = format!("{version}.sqlite");
        let inserts = rows("insert into trajectory_data (frame, id, pos_x, pos_y) values (F, I, X, Y);");
        let tables = format!(
            "create table trajectory_data (frame, id, pos_x, pos_y{extra}); create table metadata (key, value);
            create table geometry (wkt); insert into geometry values ('POLYGON ((-1 -1, 13 -1, 13 2, -1 2, -1 -1))');
            insert into metadata values ('version', {version}), ('fps', '4.0'); {inserts}"
        );
        rusqlite::Connection::open(desk.path(&name)).unwrap().execute_batch(&tables).unwrap();
        if version < 4 {
            assert_reads_clean(&desk, &std::fs::read(desk.path(&name)).unwrap(), "");
            // Alone on the file's own floor of 42 m².
            assert_near(
                &desk.json("measure in --area 0,0,1,1 --frames 2:2")["areas"]["1"]["voronoi_density"],
                1.0 / 42.0,
                1e-9,
            );
        }
    }
    desk.refuses("measure 4.sqlite", &["version \"4\"", "1 to 3"]);
    let mut occupants = json!({});
    for [id, frame, x, y] in ROWS {
        occupants[id.to_string()][(frame / 4.0).to_string()] =
            json!({"name": "a", "position": {"x": x / 100.0, "y": y / 100.0, "z": 0}});
    }
    assert_reads_clean(&desk, occupants.to_string().as_bytes(), "");
}

#[test]
fn what_is_written_reads_back_the_same() {
    let desk = Desk::new();
    desk.put("clean.csv", CLEAN);
    for name in ["a.csv", "a.CSV.gz", "a.txt", "a.txt.gz", "a.traj", "a.parquet", "a.sqlite"] {
        assert_eq!(desk.json(&format!("convert clean.csv {name}"))["rows"], 5);
        assert_reads_clean(&desk, &std::fs::read(desk.path(name)).unwrap(), "");
    }
    desk.json("convert clean.csv finer.txt --fps 8");
    assert!(
        desk.read("finer.txt")
            .starts_with("# framerate: 8 fps\n# id frame x/m y/m z/m\n1 4 -0.125 1.0 0\n1 5 0.0 1.0 0\n")
    );
    desk.put("bare.txt", rows("I F X Y"));
    desk.json("convert bare.txt same.txt --unit m --input-fps 4 --fps 8");
    assert_eq!(desk.read("same.txt"), desk.read("finer.txt"));
    desk.refuses("convert clean.csv clean.csv --fps 1", &["original"]);
}

#[test]
fn floors_keep_their_names_and_are_never_mixed() {
    let desk = Desk::new();
    let text = "id,t,x,y,floor\n1,0.0,0.0,0.0,'=1+1\n2,0.0,0.0,0.0,\"a,\"\"b\"\"\"\n3,0.0,0.0,0.0,-1\n";
    desk.put("floors.csv", text);
    desk.json("convert floors.csv floors.parquet");
    desk.json("convert floors.parquet again.csv");
    assert_eq!(desk.read("again.csv"), text);
    desk.refuses("convert floors.csv one.traj", &["3 floors", "--floor"]);
    desk.refuses("measure floors.csv --line 0,0,1,1", &["--floor"]);
    assert_eq!(desk.json("convert floors.csv one.traj --floor =1+1")["rows"], 1);

    // Pathfinder tells storeys apart by height alone.
    let walk = |id: u32, z: f64| (0..3).map(move |time| format!("{time},{id},a,1,{time},0,{z}\n"));
    desk.put(
        "tower.csv",
        "t,id,name,active,x,y,z\ns,,,,m,m,m\n".to_owned() + &walk(1, 0.0).chain(walk(2, 3.5)).collect::<String>(),
    );
    assert_eq!(desk.json("measure tower.csv --floor z=3.5 --line 0.5,-1,0.5,1")["lines"]["1"]["crossings"], 1);
}

#[test]
fn what_a_spreadsheet_adds_makes_no_people() {
    let desk = Desk::new();
    desk.put("sheet.csv", "id,t,x,y\n#REF!,0,0,0\n".to_owned() + &rows("I,T,X,Y") + "7,2,#DIV/0!,0\nTotal,4,25,3\n");
    let warnings = desk.json("convert sheet.csv out.csv")["warnings"].to_string();
    assert!(warnings.contains("2 rows with a missing value") && warnings.contains("Total"), "{warnings}");
    assert_eq!(desk.read("out.csv"), CLEAN);
}

#[test]
fn nothing_is_guessed() {
    let desk = Desk::new();
    for (text, flags, words) in [
        (rows("I F U V"), "", &["--fps", "--unit"][..]),
        (rows("I F U V"), "--fps 4", &["unit of length", "--unit"]),
        ("id,frame,x,y\n".to_owned() + &rows("I,F,X,Y"), "--unit m", &["frame rate", "--fps"]),
        ("id,t,x,y\n".to_owned() + &rows("I,T,U,V"), "", &["m/s", "--unit"]),
        ("# framerate: 4\n# id frame x/cm y/cm\n".to_owned() + &rows("I F U V"), "--unit m", &["in cm", "--unit"]),
        ("# framerate: 4\n# id frame x/cm y/cm\n".to_owned() + &rows("I F U V"), "--fps 25", &["4 frames a second"]),
        ("id,t,x [px],y [px]\n".to_owned() + &rows("I,T,U,V"), "--unit m", &["\"px\""]),
        ("Bild;Nummer;Ost;Nord\n".to_owned() + &rows("F;I;X;Y"), "--fps 4 --unit m", &["line 1", "no column"]),
        (rows("I T X Y"), "--fps 4 --unit m", &["line 1", "whole number"]),
        ("id,t,x,y\n\n1,0,0,0\n1,1,one,0\n".into(), "", &["line 4", "\"one\" is not a number"]),
        ("1 0 O.5 0\n1 1 0.5 0\n".into(), "--fps 4 --unit m", &["line 1", "not a number"]),
        ("id,t,x,y\n1,0,1,5,2,5\n".into(), "", &["line 2", "semicolons"]),
        ("id,t,x,y,note\n1,0,0,0,\"a\n1,1,1,0,b\n1,2,2,0,c\n".into(), "", &["line 2", "quotation mark"]),
        ("id,t,x,y\n".into(), "", &["no positions"]),
        ("id;t;x;y\n1;0;749;7.842\n".into(), "--unit mm", &["7.842", "thousands"]),
        ("id,t,x,y\n1,1700000000000,0,0\n".into(), "", &["t_ms"]),
        ("id,t,x,y\n1,1700000000000000000,0,0\n".into(), "", &["t_ns"]),
        ("id,t,x,y\n1,0,0,0\n1,100000,0.1,0\n".into(), "", &["t_us"]),
        (
            "# frame_number object_id world_x world_y\n".to_owned() + &rows("F I X Y"),
            "--fps 4 --unit m",
            &["line 1", "no column"],
        ),
        (
            "# framerate: 4\n1 0 0 0\n# framerate: 16\n2 0 0 0\n".into(),
            "--unit m",
            &["line 3", "two different frame rates"],
        ),
        (
            "# id frame x/m y/m\n1 0 0 0\n# id frame x/cm y/cm\n2 0 0 0\n".into(),
            "--fps 4",
            &["line 3", "two different units"],
        ),
        ("id,t,x,y\n1,0.013,0,0\n1,0.7,1,0\n1,1.2,2,0\n".into(), "--frames 0:5", &["--fps", "--during"]),
    ] {
        desk.put("in", &text);
        desk.refuses(&format!("measure in {flags}"), words);
    }
    desk.refuses("convert in out.sqlite", &["--fps"]);
    desk.refuses("convert --smooth in out.csv", &["after the files", "--smooth=0.98"]);
    assert!(!desk.path("out.sqlite").exists());
}

#[test]
fn every_flipped_bit_of_our_own_parquet_is_noticed() {
    let desk = Desk::new();
    desk.put("clean.csv", CLEAN);
    desk.json("convert clean.csv a.parquet");
    let whole = std::fs::read(desk.path("a.parquet")).unwrap();
    for bit in 0..8 * whole.len() {
        let mut bytes = whole.clone();
        bytes[bit / 8] ^= 1 << (bit % 8);
        desk.put("damaged", bytes);
        // With another unit than metres, the file goes the way of other programs' files.
        for unit in [None, Some(Unit::Foot)] {
            let cause = Table::open(&desk.path("damaged"), Hints { rate: None, unit }).err();
            assert!(cause.is_some_and(|cause| !cause.to_string().contains("--unit")), "bit {bit} of {}", whole.len());
        }
    }
}

#[test]
fn damaged_files_are_refused_or_read_but_never_crash() {
    let desk = Desk::new();
    desk.put("clean.csv", CLEAN);
    for name in ["a.parquet", "a.sqlite", "a.txt", "a.traj", "a.csv", "a.csv.gz"] {
        desk.json(&format!("convert clean.csv {name}"));
        let whole = std::fs::read(desk.path(name)).unwrap();
        let used: Vec<_> = (0..whole.len()).filter(|&place| whole[place] != 0).collect();
        for (round, &place) in used.iter().step_by(used.len() / 25).enumerate() {
            let mut bytes = whole.clone();
            if round % 3 == 0 {
                bytes.truncate(place)
            } else {
                bytes[place] ^= 1 << (round % 8)
            }
            desk.put("damaged", bytes);
            let finished = desk.run("measure damaged --line 0,0,0,2 --area 0,0,1,2 --voronoi-cutoff 1");
            assert!(matches!(finished.code, Some(0 | 2)), "{name} at {place}: {}", finished.stderr);
        }
    }
}
