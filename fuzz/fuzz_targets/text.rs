#![no_main]

libfuzzer_sys::fuzz_target!(|input: (Option<u16>, &[u8])| {
    let (code_page, bytes) = input;
    let text = passus_text::decode_declared(bytes.to_vec(), code_page).content;
    assert!(!text.contains('\r'));
    passus_text::from_cell(&passus_text::to_cell(&text));
    assert!(passus_text::only_alike(&text, [&text]).is_some());
});
