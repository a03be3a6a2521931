#![no_main]

use passus_fuzz::{check_scenario, folder, text};
use passus_scenario::Document;

// Each line is a PATH=VALUE.
passus_fuzz::text_target!(|bytes| {
    let mut document = Document::new(include_str!("../../crates/run/templates/room.json").into(), folder());
    text(bytes).lines().filter_map(|line| line.split_once('=')).for_each(|(path, value)| document.set(path, value));
    check_scenario(&document);
});
