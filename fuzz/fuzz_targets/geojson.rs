#![no_main]

passus_fuzz::text_target!(|bytes| passus_fuzz::import("plan.geojson", bytes));
