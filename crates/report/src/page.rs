//! The page itself.

use base64::prelude::*;
use serde_json::{Map, json};

use crate::{Replay, egress_curve, escape};

const STYLE: &str = include_str!("../web/report.css");
const PLAYER: &str = include_str!("../web/player.html");
/// An import map turns these into modules, so the page needs neither a server nor a bundler.
const MODULES: [(&str, &str); 6] = [
    ("passus/camera.js", include_str!("../web/camera.js")),
    ("passus/gestures.js", include_str!("../web/gestures.js")),
    ("passus/painter.js", include_str!("../web/painter.js")),
    ("passus/player.js", include_str!("../web/player.js")),
    ("passus/tracks.js", include_str!("../web/tracks.js")),
    ("passus/viewer.js", include_str!("../web/viewer.js")),
];

pub struct Figure {
    pub label: &'static str,
    pub value: String,
    pub unit: &'static str,
}

pub struct Table {
    pub title: &'static str,
    pub columns: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

/// All texts are plain, and are escaped here.
pub struct Page<'a> {
    pub title: &'a str,
    /// How the run ended, in a sentence or two.
    pub verdict: String,
    /// Whether the run ended badly, so that its figures are not the answer.
    pub is_alarming: bool,
    pub warnings: &'a [String],
    pub figures: Vec<Figure>,
    /// In order.
    pub arrivals: &'a [f64],
    /// How many people have somewhere to arrive.
    pub travellers: u64,
    pub end_time: f64,
    pub replay: Option<Replay<'a>>,
    pub radius_of: &'a dyn Fn(u32) -> f64,
    pub tables: Vec<Table>,
    pub footer: String,
}

impl Page<'_> {
    pub fn into_html(self) -> String {
        let (title, verdict, footer) = (escape(self.title), escape(&self.verdict), escape(&self.footer));
        let tone = if self.is_alarming { "verdict alarming" } else { "verdict" };
        let warnings: String = self
            .warnings
            .iter()
            .map(|warning| format!("<p class=\"warning\">Warning: {}</p>\n", escape(warning)))
            .collect();
        let figure = |Figure { label, value, unit }: &Figure| {
            format!("<div><dt>{label}</dt><dd>{} <small>{unit}</small></dd></div>\n", escape(value))
        };
        let figures: String = self.figures.iter().map(figure).collect();
        let curve = match self.travellers {
            0 => String::new(),
            people => format!(
                "<section><h2>Egress curve</h2>{}</section>\n",
                egress_curve::svg(self.arrivals, people, self.end_time)
            ),
        };
        let replay = match self.replay {
            Some(replay) => player(replay, self.end_time, self.radius_of),
            None => "<p class=\"note\">There is no replay, as this run kept no trajectories.</p>".into(),
        };
        let tables: String = self.tables.iter().filter(|table| !table.rows.is_empty()).map(table).collect();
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
<p class="{tone}">{verdict}</p>
{warnings}<dl class="figures">
{figures}</dl>
{curve}<section><h2>Replay</h2>{replay}</section>
{tables}</main>
<footer>{footer}</footer>
</body>
</html>
"#
        )
    }
}

fn table(table: &Table) -> String {
    let head: String = table.columns.iter().map(|column| format!("<th>{column}</th>")).collect();
    let row = |cells: &Vec<String>| {
        format!("<tr>{}</tr>\n", cells.iter().map(|cell| format!("<td>{}</td>", escape(cell))).collect::<String>())
    };
    let body: String = table.rows.iter().map(row).collect();
    format!(
        "<section><h2>{}</h2><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></section>\n",
        table.title
    )
}

fn player(replay: Replay, end_time: f64, radius_of: &dyn Fn(u32) -> f64) -> String {
    let note = replay.note().map_or(String::new(), |note| format!("<p class=\"note\">{note}</p>"));
    let address = |(name, code): (&str, &str)| {
        (name.into(), format!("data:text/javascript;base64,{}", BASE64_STANDARD.encode(code)).into())
    };
    let imports = json!({"imports": MODULES.into_iter().map(address).collect::<Map<_, _>>()});
    let data = replay.into_json(end_time, radius_of);
    format!(
        r#"{PLAYER}{note}
<script type="application/json" id="replay-data">{data}</script>
<script type="importmap">{imports}</script>
<script type="module">import "passus/player.js";</script>"#
    )
}
