#![no_main]

use passus_tracking::Depth;
use serde_json::json;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let intrinsics = json!({"width": 8, "height": 8, "fx": 10, "fy": 10, "cx": 4, "cy": 4});
    let depth = Depth::read(&passus_fuzz::file("1.png", bytes), &serde_json::from_value(intrinsics).unwrap());
    assert!(depth.is_err() || depth.is_ok_and(|depth| depth.0.len() == 64));
});
