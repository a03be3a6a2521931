#![no_main]

use passus_fuzz::{file, folder};
use passus_tracking::{Folder, Frames};
use serde_json::{Value, json};

passus_fuzz::text_target!(|bytes| {
    file("depth.txt", bytes);
    for (fps, unit) in [(Value::Null, Value::Null), (json!(30), Value::Null), (Value::Null, json!("ns"))] {
        let intrinsics = json!({"width": 8, "height": 8, "fx": 10, "fy": 10, "cx": 4, "cy": 4});
        let sensor = json!({"frames": "depth.txt", "fps": fps, "time_unit": unit, "depth_scale": 1000, "intrinsics": intrinsics});
        let Ok(frames) = Folder::open(&serde_json::from_value(sensor).unwrap(), folder()) else { continue };
        assert!(frames.times().is_sorted_by(|a, b| a < b) && frames.times().iter().all(|time| time.is_finite()));
        assert!((0..frames.times().len()).all(|index| !frames.name(index).is_empty()));
    }
});
