//! The points of a speed–density curve: built in, given, or from a CSV file.

use std::path::Path;

use passus_measure::weidmann;
use passus_scenario::csv_rows;

use super::format::CurveSource;
use crate::calibration::Fault;
use crate::statistics::mean;

const WEIDMANN_DENSITIES: [f64; 6] = [0.5, 1.0, 2.0, 3.0, 4.0, 5.0];
/// Each point costs a run, so a longer table is averaged over this many equal spans of density.
const MOST_POINTS: usize = 10;
const SPARSEST: f64 = 0.05;
/// What a column may be called, and the units that it may state, each with its factor.
type Heading = (&'static [&'static str], &'static [(&'static str, f64)]);
const DENSITY: Heading =
    (&["density", "rho", "ρ", "k", "dichte"], &[("m²", 1.0), ("m2", 1.0), ("m^2", 1.0), ("m-2", 1.0), ("m^-2", 1.0)]);
const SPEED: Heading = (
    &["speed", "velocity", "v", "geschwindigkeit"],
    &[("m/s", 1.0), ("km/h", 1.0 / 3.6), ("m/min", 1.0 / 60.0), ("cm/s", 0.01), ("ft/s", 0.3048)],
);
const FORM: &str = "give two columns, density in people per m² and speed in m/s";

pub fn points(source: &CurveSource, folder: &Path) -> Result<Vec<[f64; 2]>, Fault> {
    let mut points = match source {
        CurveSource::Points(points) => points.iter().map(|&point| checked(point)).collect::<Result<_, _>>()?,
        CurveSource::Named(name) if name.trim().eq_ignore_ascii_case("weidmann") => {
            WEIDMANN_DENSITIES.map(|density| [density, weidmann(density)]).into()
        }
        CurveSource::Named(name) => {
            let file = passus_text::find(folder, name);
            let remedy = "name a CSV file, or the built-in curve \"weidmann\"";
            let text = passus_text::read(&file)
                .map_err(|error| (format!("cannot read {}: {error}", file.display()), remedy.into()))?;
            read(&text.content).map_err(|(cause, remedy)| (format!("in {name:?}, {cause}"), remedy))?
        }
    };
    // A free speed at a density of 0 is simulated with few people, and not with none.
    points.iter_mut().for_each(|[density, _]| *density = density.max(SPARSEST));
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let Some((&[lowest, _], &[highest, _])) = points.first().zip(points.last()) else {
        return Err(("there is too little data: the curve has no points".into(), FORM.into()));
    };
    let span_of = |[density, _]: &[f64; 2]| {
        (((density - lowest) / (highest - lowest) * MOST_POINTS as f64) as usize).min(MOST_POINTS - 1)
    };
    let are_joined =
        |a: &[f64; 2], b: &[f64; 2]| a[0] == b[0] || points.len() > MOST_POINTS && span_of(a) == span_of(b);
    Ok(points
        .chunk_by(are_joined)
        .map(|span| [0, 1].map(|column| mean(span.iter().map(|point| point[column]))))
        .collect())
}

fn checked([density, speed]: [f64; 2]) -> Result<[f64; 2], Fault> {
    match (0.0..=12.0).contains(&density) && (0.0..=10.0).contains(&speed) {
        true => Ok([density, speed]),
        false => Err((format!("no crowd has {density} people per m² at {speed} m/s"), FORM.into())),
    }
}

/// The column with one of the names, or else the only one with such a word in its name, and the factor of its unit.
fn column(header: &[String], (names, units): &Heading) -> Result<(usize, f64), Fault> {
    let cells: Vec<_> = header.iter().map(|cell| cell.to_lowercase().replace(" in ", "(")).collect();
    let parts: Vec<_> = cells.iter().map(|cell| cell.split_once(['(', '[', '/']).unwrap_or((cell, ""))).collect();
    let found =
        |fits: &dyn Fn(&str) -> bool| Vec::from_iter((0..parts.len()).filter(|&index| fits(parts[index].0.trim())));
    let exact = found(&|name| names.contains(&name));
    let [index] = (if exact.is_empty() {
        found(&|name| name.split([' ', '_', '-']).any(|word| names.contains(&word)))
    } else {
        exact
    })[..] else {
        return Err((format!("not exactly one of the columns {header:?} is a {}", names[0]), FORM.into()));
    };
    let unit = parts[index].1.trim_matches([' ', ')', ']']);
    let is_stated = |name: &str| unit.strip_suffix(name).is_some_and(|before| !before.ends_with(char::is_alphabetic));
    let factor = units.iter().find(|(name, _)| unit.is_empty() || is_stated(name)).map(|(_, factor)| (index, *factor));
    factor.ok_or_else(|| (format!("the unit of the column {:?} is not known", header[index]), FORM.into()))
}

fn read(text: &str) -> Result<Vec<[f64; 2]>, Fault> {
    // These would pass for comments.
    let is_error = |line: &str| {
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"].iter().any(|error| line.starts_with(error))
    };
    if let Some(index) = text.lines().position(is_error) {
        return Err((
            format!("line {}: a cell holds a spreadsheet's error", index + 1),
            "mend or delete that row".into(),
        ));
    }
    let mut rows = csv_rows(text).1;
    if rows.iter().all(|(_, cells)| cells.len() == 1) {
        rows.iter_mut().for_each(|(_, cells)| *cells = cells[0].split_whitespace().map(String::from).collect());
    }
    let number = |cell: &String| cell.replace(',', ".").replace('−', "-").parse::<f64>().ok();
    let header = rows
        .first()
        .filter(|(_, cells)| cells.iter().all(|cell| number(cell).is_none()))
        .map(|(_, cells)| cells.clone());
    let ([(density, per_density), (speed, per_speed)], width) = match &header {
        Some(header) => ([column(header, &DENSITY)?, column(header, &SPEED)?], header.len()),
        None => ([(0, 1.0), (1, 1.0)], 2),
    };
    let point = |(line, cells): &(u64, Vec<String>)| {
        let value = |column: usize| {
            let cell = cells.get(column).cloned().unwrap_or_default();
            number(&cell).ok_or_else(|| (format!("{cell:?} is not a number"), FORM.into()))
        };
        let found = match cells.iter().skip(width).any(|cell| !cell.is_empty()) {
            true => Err((format!("there are more than {width} cells"), format!("{FORM}, or name the columns"))),
            false => value(density).and_then(|density| checked([density * per_density, value(speed)? * per_speed])),
        };
        found.map_err(|(cause, remedy)| (format!("line {line}: {cause}"), remedy))
    };
    rows.iter().skip(usize::from(header.is_some())).map(point).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_reads_the_same_however_it_is_written() {
        for text in [
            "density,speed\n0.5,1.201\n2,0.6\n",
            "Speed (m/s);run;Density [1/m²]\n1,201;a;0,5\n\n0,6;b;2\n",
            "# measured\n0.5 1.201\n2   0.6",
            "rho\tv\n0.5\t1.201\n2\t0.6\n",
            "speed_sd,voronoi_density,speed\n0.2,0.5,1.201\n0.2,2,0.6\n",
        ] {
            assert_eq!(read(text).unwrap(), [[0.5, 1.201], [2.0, 0.6]], "{text}");
        }
        assert!((read("density,speed in km/h\n1,3.6\n").unwrap()[0][1] - 1.0).abs() < 1e-12);
        assert!(read("density,speed (mph)\n1,3\n").is_err() && read("density,speed_a,speed_b\n1,1,1\n").is_err());
        assert!(read("density,speed\n#N/A,1\n1,1\n").is_err());
        assert!(read("0,5,1,2\n").is_err() && read("density,flow\n1,1\n").is_err());
    }
}
