fn main() {
    // On macOS the interpreter's symbols are only found when the module is loaded.
    pyo3_build_config::add_extension_module_link_args();
}
