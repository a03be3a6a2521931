#![no_main]

passus_fuzz::text_target!(|bytes| drop(passus_scenario::region_from_wkt(&passus_fuzz::text(bytes), None)));
