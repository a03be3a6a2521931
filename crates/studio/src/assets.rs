//! The web front, which is built into the program.

use crate::response::Response;

#[derive(rust_embed::Embed)]
#[folder = "web"]
struct Front;

/// `nonce` lets the page's import map through its content security policy.
pub fn find(route: &str, nonce: &str) -> Option<Response> {
    let bytes = match route.split_once('/') {
        _ if route.is_empty() => {
            String::from_utf8_lossy(&Front::get("index.html")?.data).replace("{nonce}", nonce).into_bytes()
        }
        Some(("passus", _)) => passus_report::MODULES.iter().find(|(name, _)| *name == route)?.1.into(),
        Some(("studio", name)) => Front::get(name)?.data.into_owned(),
        _ => return None,
    };
    let kind = match route.rsplit('.').next() {
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        _ => "text/html; charset=utf-8",
    };
    Some(Response::new(kind, bytes))
}
