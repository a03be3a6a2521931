#![no_main]

use passus_fuzz::{folder, leads_outside, place_problems, text};
use passus_scenario::{Document, Problems};

passus_fuzz::text_target!(|bytes| {
    let (document, mut problems) = (Document::new(text(bytes), folder()), Problems::default());
    if !leads_outside(&document) {
        passus_tracking::Rig::read(&document, &mut problems);
        place_problems(&document, problems);
    }
});
