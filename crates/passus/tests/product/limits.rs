//! Past a limit, passus refuses before it takes the memory.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Desk, Finished};

fn room() -> Value {
    json!({
        "floors": [{"walkable": {"rect": [0, 0, 10, 10]}}],
        "sources": [{"area": {"rect": [0, 0, 5, 5]}, "count": 1, "route": ["exit"]}],
        "targets": [{"id": "exit", "area": {"rect": [9, 0, 10, 10]}}],
    })
}

#[track_caller]
fn assert_refused_under_a_memory_cap(desk: &Desk, words: &str) {
    let mut capped = Command::new("sh");
    capped.args(["-c", "ulimit -v 600000 && exec \"$0\" run large.json --threads 1", env!("CARGO_BIN_EXE_passus")]);
    let message = Finished::from(capped.current_dir(desk.0.path()).output().unwrap()).expect(2).stderr;
    assert!(message.contains(words) && message.len() < 2000, "{words}: {:.2000}", message);
    assert!(!desk.path("runs").exists());
}

#[test]
fn each_limit_of_a_scenario_is_named() {
    let corners = (0..=1_000_000).map(|number| format!("{} {}", number % 1000, number / 1000));
    let outline = format!("POLYGON (({}, 0 0))", corners.collect::<Vec<_>>().join(","));
    let cases = [
        ("/floors/0/walkable/rect", json!([0, 0, 10_001, 10]), "the limit is 10000 m"),
        ("/floors/0/walkable/rect", json!([0, 0, 1500, 1500]), "the limit is 2 km²"),
        ("/floors/0/walkable/rect", json!([0, 0, 1400, 1400]), "memory, which the system refuses"),
        ("/floors/0/walkable", json!(outline), "1000001 corners, and the limit is 1000000"),
        ("/targets", json!(vec![json!({}); 25_001]), "25001 targets, and the limit is 25000"),
        ("/sources/0/count", json!(10_000_001), "10000000"),
    ];
    let desk = Desk::new();
    for (path, value, words) in cases {
        let mut scenario = room();
        *scenario.pointer_mut(path).unwrap() = value;
        desk.put("large.json", scenario.to_string());
        assert_refused_under_a_memory_cap(&desk, words);
    }
    desk.put("large.json", room().to_string().replacen('{', "{\"duration\": 1000001,", 1));
    assert_refused_under_a_memory_cap(&desk, "1000000");
    desk.put("large.json", format!("{{\"floors\": [{}0]}}", "0,".repeat(4_000_001)));
    assert_refused_under_a_memory_cap(&desk, "over 4000000 values");
    std::fs::File::create(desk.path("large.json")).unwrap().set_len(1 << 30).unwrap();
    assert_refused_under_a_memory_cap(&desk, "larger than 256 MB");
}
