#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| passus_fuzz::read_trajectories(bytes));
