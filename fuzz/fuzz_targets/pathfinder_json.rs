#![no_main]

passus_fuzz::text_target!(|bytes| passus_fuzz::read_trajectories(bytes));
