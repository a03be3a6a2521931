#![no_main]

passus_fuzz::text_target!(|bytes| passus_fuzz::import("room.scenario", bytes));
