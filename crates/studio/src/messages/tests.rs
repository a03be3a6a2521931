//! Generates the page's types, and keeps their file fresh.

use std::collections::BTreeMap;

use ts_rs::{Config, TS, TypeVisitor};

use super::files::Uploaded;
use super::foreign::{Coordinates, FlatFloor, Overlay, Schema};
use super::problems::Failed;
use super::scenes::{Chunk, Scene};

const COMMAND: &str = "PASSUS_UPDATE=1 cargo test -p passus-studio";
const IMPORTS: &str = r#"import type { Floor as FlatFloor } from "passus/viewer.js";
import type { Overlay } from "studio/stage/overlay.js";
"#;

/// For types that the page knows already.
macro_rules! known_as {
    ($($own:ty => $name:literal,)*) => {$(
        impl TS for $own {
            type WithoutGenerics = Self;
            type OptionInnerType = Self;

            fn name(_: &Config) -> String {
                $name.into()
            }

            fn inline(config: &Config) -> String {
                Self::name(config)
            }

            fn inline_flattened(config: &Config) -> String {
                Self::name(config)
            }
        }
    )*};
}

known_as! {
    Chunk => "ArrayBuffer",
    Coordinates => "Array<number>",
    FlatFloor => "FlatFloor",
    Overlay => "Overlay",
    Schema => "Record<string, unknown>",
}

/// Collects the declarations of the types that it visits, and of all that they hold.
struct Declarations<'a> {
    config: &'a Config,
    by_name: BTreeMap<String, String>,
}

impl TypeVisitor for Declarations<'_> {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let is_derived = T::output_path().is_some();
        if is_derived {
            let declaration = format!("\n{}export {}\n", T::docs().unwrap_or_default(), T::decl(self.config));
            if self.by_name.insert(T::name(self.config), declaration).is_none() {
                T::visit_dependencies(self);
            }
        }
    }
}

fn declaration_file() -> String {
    let config = Config::new().with_large_int("number");
    let mut declarations = Declarations { config: &config, by_name: BTreeMap::new() };
    let mut text = format!("// Generated from `src/messages` by `{COMMAND}`.\n\n{IMPORTS}\n");
    text += "export type Exchanges = {\n";
    for (name, request, reply) in super::exchanges(&config, &mut declarations) {
        text += &format!("  {name}: {{ request: {request}, reply: {reply} }},\n");
    }
    text += "};\n";
    declarations.visit::<Failed>();
    declarations.visit::<Scene>();
    declarations.visit::<Uploaded>();
    text.extend(declarations.by_name.into_values());
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

#[test]
fn the_page_has_the_types_of_the_messages() {
    let (file, fresh) = (concat!(env!("CARGO_MANIFEST_DIR"), "/messages.d.ts"), declaration_file());
    if std::env::var_os("PASSUS_UPDATE").is_some() {
        std::fs::write(file, &fresh).unwrap();
    }
    let stored = std::fs::read_to_string(file).unwrap_or_default();
    assert!(stored.lines().eq(fresh.lines()), "{file} is stale: run `{COMMAND}`");
}
