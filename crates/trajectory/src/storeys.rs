//! Floors from heights, for files that name none.

use passus_geometry::{Bounds, Point};
use rustc_hash::FxHashMap;

use crate::{Row, Unit};

/// Heights of the ground that differ by more metres than this are on different storeys.
const STOREY: f64 = 1.8;
/// The same where the heights may be those of heads, or 0 for a head that was not measured.
const ABOVE_ANY_HEAD: f64 = 2.3;
const HEADS: std::ops::RangeInclusive<f64> = 0.8..=ABOVE_ANY_HEAD;
/// A walk is level if it keeps within the first of these metres in height for the second in the plan. A ramp of 1 in 20 does not.
const LEVEL: (f64, f64) = (0.06, 2.0);
/// Nobody walks further than this on a stair's landing.
const LANDING: f64 = 6.0;

/// What a file's z stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Meaning {
    /// The height of the ground, in a format that marks every storey by that alone.
    Storey,
    Ground,
    /// The height of the ground or of a head.
    #[default]
    Unknown,
    /// A column without a name, which may be no height at all.
    Unnamed,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Heights {
    pub meaning: Meaning,
    /// If z has one of its own.
    pub unit: Option<Unit>,
}

impl Heights {
    pub const GROUND: Self = Self { meaning: Meaning::Ground, unit: None };
}

/// Rows of one person at one height.
struct Stretch {
    height: f64,
    rows: usize,
    /// Whether it is too long for a landing, or the person's way begins or ends in it.
    is_on_storey: bool,
}

/// Gives each row its storey, and returns their names, if there are several, and what the user should know.
pub fn assign(rows: &mut [Row], mut elevations: Vec<f64>, heights: Heights) -> (Option<Vec<String>>, Option<String>) {
    let is_ground = matches!(heights.meaning, Meaning::Storey | Meaning::Ground);
    let storey = if is_ground { STOREY } else { ABOVE_ANY_HEAD };
    let [lowest, highest] = [f64::min, f64::max].map(|pick| elevations.iter().copied().fold(f64::NAN, pick));
    if elevations.len() != rows.len() || lowest.is_nan() || highest - lowest <= storey {
        return (None, None);
    }
    let mut order: Vec<_> = (0..rows.len()).collect();
    order.sort_by(|&a, &b| rows[a].id.cmp(&rows[b].id).then(rows[a].time.total_cmp(&rows[b].time)));
    let tracks: Vec<_> = order.chunk_by(|&a, &b| rows[a].id == rows[b].id).collect();
    tracks.iter().for_each(|track| fill_gaps(track, &mut elevations));
    let storeys = storeys(stretches(rows, &elevations, &tracks), storey);
    let [stacked, squares] = stacked_squares(rows, &elevations, storey);
    let one_floor = |why: String| (None, Some(why));
    let is_head = |height: &&f64| [100.0, 1000.0].iter().any(|per_metre| HEADS.contains(&(**height / per_metre)));
    let is_vague = !is_ground && heights.unit.is_none();
    let may_be_heads = is_vague && storeys.iter().filter(|&&z| z != 0.0).all(|z| is_head(&z));
    let range = format!("from {lowest:.1} to {highest:.1}");
    match heights.meaning {
        Meaning::Unnamed if storeys.len() < 2 || may_be_heads || stacked == 0 => return (None, None),
        Meaning::Unnamed => {
            return one_floor(format!(
                "its fifth column runs {range}, and is ignored; if these are storeys, add the header \"id frame x y z\""
            ));
        }
        _ if storeys.len() < 2 && (is_vague && is_head(&&highest) || 10 * stacked < squares) => return (None, None),
        _ if storeys.len() < 2 => {
            return one_floor(format!(
                "people are above one another, {range} m, but not on two level storeys; all are measured as on one floor"
            ));
        }
        _ if may_be_heads => {
            return one_floor(format!(
                "its z runs {range}, and is taken as the heads' height in cm or mm; if these are storeys, call it z/m"
            ));
        }
        Meaning::Ground | Meaning::Unknown if stacked == 0 && are_joined(&elevations) => {
            return one_floor(format!(
                "its heights run {range} m, but nobody is above anybody else, so all is one floor, seen from above"
            ));
        }
        _ => {}
    }
    for (row, &height) in rows.iter_mut().zip(&elevations) {
        row.floor = storeys.windows(2).filter(|pair| height > f64::midpoint(pair[0], pair[1])).count() as u32;
    }
    let ids: Vec<_> = storeys.iter().map(|height| format!("z={:.1}", height + 0.0)).collect();
    let remark = format!("its heights make the floors {}; people on stairs count for the nearest", ids.join(", "));
    (Some(ids), Some(remark))
}

/// A row without a height gets the person's latest, or else their first.
fn fill_gaps(track: &[usize], elevations: &mut [f64]) {
    let mut latest = track.iter().map(|&row| elevations[row]).find(|height| !height.is_nan()).unwrap_or(f64::NAN);
    for &row in track {
        latest = if elevations[row].is_nan() { latest } else { elevations[row] };
        elevations[row] = latest;
    }
}

/// Where people walk on the level.
fn stretches(rows: &[Row], elevations: &[f64], tracks: &[&[usize]]) -> Vec<Stretch> {
    let end_of_file = rows.iter().map(|row| row.time).fold(f64::MIN, f64::max);
    let mut found = Vec::new();
    for track in tracks.iter().filter(|track| !elevations[track[0]].is_nan()) {
        let mut rest = *track;
        while let Some(&first) = rest.first() {
            let is_level = |row: &&usize| (elevations[**row] - elevations[first]).abs() <= LEVEL.0;
            let (own, later) = rest.split_at(rest.iter().take_while(is_level).count().max(1));
            let extent = Bounds::of(own.iter().map(|&row| rows[row].position)).map_or(0.0, |own| own.size().length());
            let (is_first, is_last) = (rest.len() == track.len(), later.is_empty());
            let is_end = is_first || is_last && rows[own[own.len() - 1]].time < end_of_file;
            let least = if is_first || is_last { LEVEL.1 / 4.0 } else { LEVEL.1 };
            if extent >= least || is_first && is_last && own.len() > 1 {
                let height = elevations[own[own.len() / 2]];
                found.push(Stretch { height, rows: own.len(), is_on_storey: is_end || extent > LANDING });
            }
            rest = later;
        }
    }
    found
}

/// Their heights, from the bottom.
fn storeys(mut stretches: Vec<Stretch>, apart: f64) -> Vec<f64> {
    stretches.sort_by(|a, b| a.height.total_cmp(&b.height));
    let mut levels: Vec<_> = stretches.chunk_by(|a, b| b.height - a.height < 0.05).collect();
    let highest = levels.len().saturating_sub(1);
    let mut place = 0..;
    levels.retain(|level| {
        let is_outermost = place.next().is_some_and(|place| place == 0 || place == highest);
        is_outermost || level.iter().any(|stretch| stretch.is_on_storey)
    });
    // The commonest heights come first, so that a platform does not stand for the storey beside it.
    levels.sort_by_cached_key(|level| std::cmp::Reverse(level.iter().map(|stretch| stretch.rows).sum::<usize>()));
    let mut storeys = Vec::<f64>::new();
    for height in levels.into_iter().map(|level| level[level.len() / 2].height) {
        if storeys.iter().all(|storey| (storey - height).abs() > apart) {
            storeys.push(height);
        }
    }
    storeys.sort_by(f64::total_cmp);
    storeys
}

/// Of the plan's squares of 1 m, those in which people are a storey apart, and those with anybody.
fn stacked_squares(rows: &[Row], elevations: &[f64], storey: f64) -> [usize; 2] {
    let mut ranges = FxHashMap::<[i64; 2], [f64; 2]>::default();
    for (row, &height) in rows.iter().zip(elevations) {
        let square = Point::floor(row.position).to_array().map(|metres| metres as i64);
        let [low, high] = ranges.entry(square).or_insert([height; 2]);
        (*low, *high) = (low.min(height), high.max(height));
    }
    [ranges.values().filter(|[low, high]| high - low > storey).count(), ranges.len()]
}

/// Whether people are at all heights in between, as on a stair or a stand.
fn are_joined(elevations: &[f64]) -> bool {
    let mut heights: Vec<_> = elevations.iter().copied().filter(|height| !height.is_nan()).collect();
    heights.sort_unstable_by(f64::total_cmp);
    heights.windows(2).all(|pair| pair[1] - pair[0] < STOREY)
}
