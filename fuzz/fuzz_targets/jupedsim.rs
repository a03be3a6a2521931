#![no_main]

// The first line is the geometry, and the rest the configuration.
passus_fuzz::text_target!(|bytes| {
    let (geometry, config) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    passus_fuzz::file(
        "geometry.wkt",
        if geometry.is_empty() { b"POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))" } else { geometry },
    );
    passus_fuzz::import("config.json", config);
});
