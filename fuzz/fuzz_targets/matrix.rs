#![no_main]

use passus_fuzz::{check_scenario, file, folder};
use passus_scenario::Document;

passus_fuzz::text_target!(|bytes| {
    file("trips.csv", bytes);
    check_scenario(&Document::new(include_str!("../seeds/scenario/demand.json").into(), folder()));
});
