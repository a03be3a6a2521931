//! The page: blocks in the order given, as far as they fit in its size.

use base64::prelude::*;
use serde_json::{Map, json};

use crate::escape::escape;
use crate::{Replay, Svg, Width};

const STYLE: &str = include_str!("../web/report.css");
const PLAYER: &str = include_str!("../web/player.html");
/// An import map turns these into modules, so the page needs neither a server nor a bundler.
pub const MODULES: [(&str, &str); 8] = [
    ("passus/camera.js", include_str!("../web/camera.js")),
    ("passus/colours.js", include_str!("../web/colours.js")),
    ("passus/gestures.js", include_str!("../web/gestures.js")),
    ("passus/painter.js", include_str!("../web/painter.js")),
    ("passus/player.js", include_str!("../web/player.js")),
    ("passus/strokes.js", include_str!("../web/strokes.js")),
    ("passus/tracks.js", include_str!("../web/tracks.js")),
    ("passus/viewer.js", include_str!("../web/viewer.js")),
];

/// These limits are in bytes. The page stays under 20 MB, and the replay gets what the blocks before it have left.
const LIMIT_BEFORE_REPLAY: usize = 8_000_000;
const LIMIT_WITH_REPLAY: usize = 18_000_000;
const LIMIT: usize = 19_500_000;
pub const MOST_ROWS: usize = 50;
/// Any one text may have this many characters.
const MOST_CHARACTERS: usize = 2000;

pub struct Figure {
    pub label: &'static str,
    pub value: String,
    pub unit: &'static str,
}

pub struct Table<'a> {
    pub columns: &'a [&'a str],
    pub rows: Vec<Vec<String>>,
    /// Which columns hold words, and so stand to the left.
    pub words: &'static [usize],
}

pub struct Picture {
    pub svg: Svg,
    pub caption: String,
}

/// All texts are given plain, and are escaped here.
pub struct Page {
    title: String,
    body: String,
    limit: usize,
    /// Shown once something comes under it.
    heading: Option<String>,
    was_cut: bool,
}

fn plain(text: &str) -> String {
    escape(&crate::svg::shortened(text, MOST_CHARACTERS))
}

impl Page {
    pub fn new(title: &str) -> Self {
        Self { title: plain(title), body: String::new(), limit: LIMIT_BEFORE_REPLAY, heading: None, was_cut: false }
    }

    fn push(&mut self, html: &str) {
        if let Some(heading) = self.heading.take() {
            self.body += &format!("<h2>{heading}</h2>\n");
            self.was_cut = false;
        }
        if self.body.len() + html.len() <= self.limit {
            self.body += html;
            self.body.push('\n');
        } else if !std::mem::replace(&mut self.was_cut, true) {
            self.body += "<p class=\"note\">To keep this page small, parts of this section are left out.</p>\n";
        }
    }

    /// Whether the section has had to leave something out, so that drawing more for it is in vain.
    pub fn is_full(&self) -> bool {
        self.was_cut && self.heading.is_none()
    }

    pub fn heading(&mut self, text: &str) {
        self.heading = Some(plain(text));
    }

    /// The answer in a few sentences. An alarming one says that the figures are not to be relied on.
    pub fn verdict(&mut self, text: &str, is_alarming: bool) {
        let (text, tone) = (plain(text), if is_alarming { "verdict alarming" } else { "verdict" });
        // A line does not break between a number and its unit, or within a point.
        let words: Vec<_> = text.split(' ').collect();
        let is_joined =
            |a: &&str, b: &&str| b.trim_end_matches(['.', ',', ':']) == "s" || a.starts_with('(') && a.ends_with(',');
        let kept = |group: &[&str]| {
            if let [word] = group { (*word).into() } else { format!("<span>{}</span>", group.join(" ")) }
        };
        let text = words.chunk_by(is_joined).map(kept).collect::<Vec<String>>().join(" ");
        self.push(&format!("<p class=\"{tone}\">{text}</p>"));
    }

    pub fn warning(&mut self, text: &str) {
        self.push(&format!("<p class=\"warning\">Warning: {}</p>", plain(text)));
    }

    pub fn note(&mut self, text: &str) {
        self.push(&format!("<p class=\"note\">{}</p>", plain(text)));
    }

    pub fn figures(&mut self, figures: &[Figure]) {
        let figure = |Figure { label, value, unit }: &Figure| {
            format!("<div><dt>{label}</dt><dd>{} <small>{unit}</small></dd></div>", plain(value))
        };
        self.push(&format!("<dl class=\"figures\">{}</dl>", figures.iter().map(figure).collect::<String>()));
    }

    /// Nothing is shown of a table without rows.
    pub fn table(&mut self, table: &Table) {
        let cell = |tag: &str, column: usize, text: &str| {
            let class = if table.words.contains(&column) { " class=\"words\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", plain(text))
        };
        let head: String = table.columns.iter().enumerate().map(|(column, name)| cell("th", column, name)).collect();
        let row = |cells: &Vec<String>| {
            format!(
                "<tr>{}</tr>\n",
                cells.iter().enumerate().map(|(column, text)| cell("td", column, text)).collect::<String>()
            )
        };
        let body: String = table.rows.iter().take(MOST_ROWS).map(row).collect();
        if !body.is_empty() {
            self.push(&format!(
                "<div class=\"table\"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>"
            ));
        }
        if table.rows.len() > MOST_ROWS {
            self.note(&format!("These are the first {MOST_ROWS} of {} rows.", table.rows.len()));
        }
    }

    pub fn picture(&mut self, Picture { svg, caption }: &Picture) {
        let class = if svg.width == Width::Half { "half" } else { "full" };
        let caption =
            if caption.is_empty() { String::new() } else { format!("<figcaption>{}</figcaption>", plain(caption)) };
        self.push(&format!("<figure class=\"{class}\">{}{caption}</figure>", svg.document(None)));
    }

    /// Adds a PNG picture at half the page's width.
    pub fn png(&mut self, bytes: &[u8], caption: &str) {
        let (data, caption) = (BASE64_STANDARD.encode(bytes), plain(caption));
        self.push(&format!(
            r#"<figure class="half"><img alt="" src="data:image/png;base64,{data}"><figcaption>{caption}</figcaption></figure>"#
        ));
    }

    /// Text to be copied as it is. With a summary, it is folded away under that.
    pub fn listing(&mut self, summary: Option<&str>, text: &str) {
        let listing = format!("<pre>{}</pre>", escape(text));
        self.push(&summary.map_or(listing.clone(), |summary| {
            format!("<details><summary>{}</summary>{listing}</details>", plain(summary))
        }));
    }

    /// Without a replay, this only makes its room free for what follows.
    pub fn replay(&mut self, replay: Option<Replay>) {
        self.limit = LIMIT_WITH_REPLAY;
        if let Some(replay) = replay {
            let address = |(name, code): (&str, &str)| {
                (name.into(), format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(code)).into())
            };
            let imports = json!({"imports": MODULES.into_iter().map(address).collect::<Map<_, _>>()}).to_string();
            let room = self.limit.saturating_sub(self.body.len() + PLAYER.len() + imports.len() + 1000);
            let (data, note) = replay.pack(room);
            let note = note.map_or(String::new(), |note| format!("<p class=\"note\">{note}</p>"));
            self.push(&format!(
                r#"<section>{PLAYER}{note}</section>
<script type="application/json" id="replay-data">{data}</script>
<script type="importmap">{imports}</script>
<script type="module">import "passus/player.js";</script>"#
            ));
        }
        self.limit = LIMIT;
    }

    pub fn into_html(self, footer: &str) -> String {
        let (Self { title, body, .. }, footer) = (self, plain(footer));
        format!(
            r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} – passus</title>
<style>{STYLE}</style>
</head>
<body>
<header><p class="brand">passus</p><h1>{title}</h1></header>
<main>
{body}</main>
<footer>{footer}</footer>
</body>
</html>
"#
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_leaves_out_what_does_not_fit_and_says_so() {
        let mut page = Page::new("");
        (0..30).for_each(|_| page.listing(None, &"<".repeat(250_000)));
        assert!(page.is_full());
        page.replay(None);
        page.heading("Inputs");
        page.note("still here");
        let html = page.into_html("");
        assert!(html.len() < 20_000_000 && html.contains("still here"));
        assert_eq!(html.matches("are left out").count(), 1);
    }
}
