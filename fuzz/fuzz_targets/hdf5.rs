#![no_main]

// The reader catches its library's panics, so only those that escape it may end the run.
libfuzzer_sys::fuzz_target!(init: drop(std::panic::take_hook()), |bytes: &[u8]| passus_fuzz::read_trajectories(bytes));
