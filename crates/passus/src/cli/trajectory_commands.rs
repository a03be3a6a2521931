//! The commands that read trajectories, as calls of the library and replies.

use std::path::Path;

use passus_files::Error;
use passus_results::{Convert, Measure, Render, Trajectories, gauge_of};
use serde_json::{Value, json};

use super::progress::with_gauge;
use super::reply::{Reply, warn};
use super::trajectory_arguments::{
    ConvertArguments, InputArguments, InstrumentArguments, MeasureArguments, RenderArguments, Tables, Unit,
};
use crate::with::With;

pub fn trajectories(input: InputArguments, fps: Option<f64>) -> Trajectories {
    let unit = input.unit.map(|unit| match unit {
        Unit::M => passus_results::Unit::Metre,
        Unit::Cm => passus_results::Unit::Centimetre,
        Unit::Mm => passus_results::Unit::Millimetre,
        Unit::Ft => passus_results::Unit::Foot,
    });
    Trajectories::new(input.trajectories)
        .with(fps, Trajectories::fps)
        .with(unit, Trajectories::unit)
        .with(input.geometry, Trajectories::geometry)
        .with(input.floor, Trajectories::floor)
}

fn instruments(trajectories: Trajectories, flags: InstrumentArguments) -> Measure {
    Measure::new(trajectories)
        .with(flags.line, |measure, [x1, y1, x2, y2]| measure.line([x1, y1], [x2, y2]))
        .with(flags.area, Measure::area)
        .with(flags.frames, |measure, [first, last]| measure.frames(first, last))
        .with(flags.during, |measure, [from, to]| measure.during(from, to))
        .with(flags.frame_step, Measure::frame_step)
        .with(flags.voronoi_cutoff, Measure::voronoi_cutoff)
        .with(flags.gaussian_sigma, Measure::gaussian_sigma)
        .with(flags.cell_size, Measure::cell_size)
        .with(flags.jam_density, Measure::jam_density)
        .with(flags.jam_speed, Measure::jam_speed)
}

fn with_out(out: &Path, result: Value) -> Value {
    let mut reply = json!({"out": out.to_string_lossy()});
    result.as_object().into_iter().flatten().for_each(|(key, value)| reply[key] = value.clone());
    reply
}

pub fn convert(ConvertArguments { input, out, fps, input_fps, smooth }: ConvertArguments) -> Result<Reply, Error> {
    let from = trajectories(input, input_fps);
    let gauge = gauge_of(&from);
    let convert = Convert::new(from).with(fps, Convert::fps).with(smooth, Convert::smooth);
    let converted = with_gauge(gauge, || convert.execute(&out))?;
    warn(&converted.warnings);
    Ok(Reply::done(format!("Wrote {} rows to {}.", converted.rows, out.display()), with_out(&out, json!(converted))))
}

pub fn measure(arguments: MeasureArguments) -> Result<Reply, Error> {
    let from = trajectories(arguments.input, arguments.instruments.fps);
    let gauge = gauge_of(&from);
    let measure = instruments(from, arguments.instruments)
        .with(arguments.travel, |measure, [from, to]| measure.travel_time(from, to))
        .with(arguments.interval, Measure::interval)
        .with(arguments.out.as_deref(), Measure::out)
        .json_tables(arguments.tables == Some(Tables::Json))
        .individuals(arguments.individuals);
    let measurement = with_gauge(gauge, || measure.execute())?;
    warn(&measurement.warnings);
    let next = match &arguments.out {
        Some(out) => format!("Open the report: {}", out.join("report.html").display()),
        None => "With --out DIR you get a report, maps and tables.".into(),
    };
    Ok(Reply::done(format!("{measurement}\n{next}"), json!(measurement)))
}

pub fn render(arguments: RenderArguments) -> Result<Reply, Error> {
    let from = trajectories(arguments.input, arguments.instruments.fps);
    let gauge = gauge_of(&from);
    let measure = instruments(from, arguments.instruments);
    let render = Render::new(measure)
        .with(arguments.at, Render::snapshot)
        .with(arguments.trajectories.then_some(()), |render, ()| render.trajectories())
        .with(arguments.map, Render::map)
        .with(arguments.diagram.then_some(()), |render, ()| render.diagram())
        .with(arguments.scale_top, Render::scale_top)
        .with(arguments.width, Render::width)
        .with(arguments.speed, Render::speed);
    let rendered = with_gauge(gauge, || render.execute(&arguments.out))?;
    warn(&rendered.warnings);
    let detail = match (rendered.time, rendered.frames.zip(rendered.speed)) {
        (Some(time), _) => format!(", at {time:.1} s"),
        (_, Some((frames, speed))) => format!(": {frames} frames, at {speed} times the real speed"),
        _ => String::new(),
    };
    Ok(Reply::done(format!("Wrote {}{detail}.", arguments.out.display()), with_out(&arguments.out, json!(rendered))))
}
