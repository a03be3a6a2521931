//! Whole imports of small files, sound and damaged.

use std::path::Path;

use super::convert;
use super::options::Options;
use crate::{Imported, Refusal};

/// Group codes and values, apart by spaces.
const DXF: &str = "0 SECTION 2 HEADER 9 $INSUNITS 70 6 0 ENDSEC 0 SECTION 2 BLOCKS \
    0 BLOCK 2 post 10 0 20 0 0 CIRCLE 8 0 10 0 20 0 40 0.3 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES \
    0 LWPOLYLINE 8 walls 70 0 10 9 20 2 10 9 20 0 42 -0.2 10 0 20 0 10 0 20 6 40 0.1 41 0.2 10 9 20 6 10 9 20 3 \
    0 LINE 8 walls 10 4 20 5.996 11 4 21 4 0 ARC 8 walls 10 4 20 3 40 1 50 10 51 90 \
    0 INSERT 8 columns 2 post 10 6 20 1 41 -1 50 30 70 2 44 1 230 1 \
    0 ELLIPSE 8 columns 10 7 20 5 11 0.4 21 0 40 0.5 41 0 42 6.283185307 \
    0 SPLINE 8 walls 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 5 10 1 20 5 10 1 20 6 \
    0 SPLINE 8 walls 11 2 21 6 11 2.5 21 5.5 11 3 21 6 \
    0 HATCH 8 columns 92 1 72 1 10 1 20 4 11 2 21 4 72 2 10 1.5 20 4 40 0.5 50 0 51 180 73 1 75 0 \
    0 MLINE 8 walls 11 5 21 5 13 0 23 1 74 1 41 0 74 1 41 0.1 11 6 21 5 13 0 23 1 74 1 41 0 74 1 41 0.1 \
    0 SOLID 8 sources 10 1 20 1 11 3 21 1 12 1 22 3 13 3 23 3 0 MTEXT 8 sources 10 2 20 2 1 number=5\\Pv0=1.1 \
    0 LINE 8 exits 10 9 20 2 11 9 21 3 0 LINE 8 journeys 10 2 20 2 11 9 21 2.5 0 ENDSEC 0 EOF";
const GEOJSON: &str = r#"{"features": [
    {"properties": {"level": 0 }, "geometry": {"type": "Polygon", "coordinates": [[[ 7 , 50 ], [ 7.001 , 50 ], [ 7 , 50.001 ]]]}},
    {"properties": {"role": "exit", "width": 2 }, "geometry": {"type": "Point", "coordinates": [ 7 , 50.0005 ]}},
    {"properties": {"role": "source", "count": 5 }, "geometry": {"type": "Point", "coordinates": [ 7.0002 , 50.0002 ]}}]}"#;
const WKT: &str = "POLYGON (( 0 0 , 9 0 , 9 6 , 0 6 , 0 0 ), ( 1 1 , 2 1 , 2 2 , 1 1 )) LINESTRING ( 4 0 , 4 3 )";

fn import(bytes: Vec<u8>) -> Result<Imported, Refusal> {
    convert(std::iter::once(Ok((Path::new("plan"), bytes))), &Options::default())
}

fn binary(words: &[&str]) -> Vec<u8> {
    let mut bytes = super::dxf::BINARY_SENTINEL.to_vec();
    for pair in words.chunks_exact(2) {
        let (code, number) = (pair[0].parse::<i16>().unwrap_or(0), pair[1].parse::<f64>().unwrap_or(0.0));
        bytes.extend(code.to_le_bytes());
        match code {
            0..=9 => bytes.extend(pair[1].bytes().chain([0])),
            60..=79 => bytes.extend((number as i16).to_le_bytes()),
            90..=99 => bytes.extend((number as i32).to_le_bytes()),
            _ => bytes.extend(number.to_le_bytes()),
        }
    }
    bytes
}

#[test]
fn ascii_and_binary_give_the_same_whole_scenario() {
    let words: Vec<&str> = DXF.split_whitespace().collect();
    let ascii = import(words.join("\r\n").into_bytes()).unwrap();
    assert_eq!(ascii.scenario, import(binary(&words)).unwrap().scenario);
    assert_eq!(ascii.scenario["sources"][0]["count"], 5);
    assert_eq!(ascii.scenario["sources"][0]["route"][0], ascii.scenario["doors"][0]["id"]);
    assert_eq!(ascii.notes.missing, [""; 0]);
}

#[test]
fn damaged_files_are_imported_or_refused_without_a_panic() {
    let odd =
        ["0", "-1", "1e-300", "1e-7", "1e300", "1e11", "3000", "nan", "99999999999", "post", "ä\\U+", "2", "10", "42"];
    let mut state = 1_u64;
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % limit
    };
    let mut outcomes = [0; 2];
    for round in 0..400 {
        let mut words: Vec<&str> = [DXF, DXF, GEOJSON, WKT][round % 4].split_whitespace().collect();
        for _ in 0..=below(3) {
            let index = below(words.len());
            words[index] = odd[below(odd.len())];
        }
        let mut bytes = if round % 4 == 0 { binary(&words) } else { words.join("\n").into_bytes() };
        let index = below(bytes.len());
        match below(8) {
            0 => bytes.truncate(index),
            1 => bytes[index] = below(256) as u8,
            _ => {}
        }
        let outcome = import(bytes);
        assert!(outcome.as_ref().err().is_none_or(|refusal| refusal.cause.starts_with("plan: ")));
        outcomes[usize::from(outcome.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

#[test]
fn a_feature_is_drawn_once_on_a_level_that_it_repeats() {
    let on = |levels: &str| {
        let imported = import(GEOJSON.replace("\"level\": 0", &format!("\"level\": {levels:?}")).into_bytes()).unwrap();
        (imported.scenario, imported.notes.carried)
    };
    assert_eq!(on("0-1;1;0-1"), on("0;1"));
}
