//! Users' text, made safe for a page or a picture.

/// Text that stays text, between tags or in an attribute, in HTML and in XML.
pub(crate) fn escape(text: &str) -> String {
    let is_forbidden =
        |character: char| character.is_control() && character != '\n' || "\u{fffe}\u{ffff}".contains(character);
    let text = text.replace(is_forbidden, " ").replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}
