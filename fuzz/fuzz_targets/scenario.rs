#![no_main]

use passus_fuzz::{check_scenario, folder, text};
use passus_scenario::Document;

passus_fuzz::text_target!(|bytes| check_scenario(&Document::new(text(bytes), folder())));
