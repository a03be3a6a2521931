//! A DXF file's model space as marks, with its blocks expanded.
//!
//! The `dxf` crate reads no hatches, and passes over entities that it does not know without a word.

mod curves;
mod document;
mod entities;
mod multiline;
mod plane;
mod records;
mod text;
mod visibility;

use std::collections::BTreeMap;

use glam::DAffine2;
use passus_geometry::Point;

use super::account::ANNOTATIONS;
use super::drawing::{Coordinates, Drawing, Form, Mark};
use super::frame::Frame;
use super::role::Role;
use super::roles::Roles;
use super::units::{self, METRES, Stated, Unit};
use crate::notes::counted;
use crate::{Notes, Refusal};
use document::Document;
use plane::{extrusion, plane};
pub(super) use records::{BINARY_SENTINEL, Source, code_page};
use records::{Group, Record};
use visibility::UsedLayers;

/// How far a chord may lie from its curve, in m.
const TOLERANCE: f64 = 0.001;

pub(super) fn read(
    source: Source,
    roles: &Roles,
    frame: &Frame,
    drawing: &mut Drawing,
    notes: &mut Notes,
) -> Result<(), Refusal> {
    let document = Document::read(source)?;
    let draw = |tolerance: f64| {
        let mut reader = EntityReader {
            document: &document,
            roles,
            tolerance,
            drawing: drawing.emptied(),
            remarks: BTreeMap::new(),
            door_blocks: BTreeMap::new(),
            used_layers: UsedLayers::default(),
        };
        reader.drawing.coordinates = Coordinates::Settled;
        reader.draw(&document.entities, DAffine2::IDENTITY, None)?;
        visibility::leave_out_hidden_variants(&mut reader.drawing, roles);
        Ok::<_, Refusal>(reader)
    };
    let (mut reader, unit) = if frame.only_lists {
        (draw(f64::INFINITY)?, METRES)
    } else if frame.is_degrees {
        (draw(TOLERANCE / 111e3)?, METRES)
    } else {
        let stated = match document.unit_number.and_then(Unit::from_header) {
            Some(unit) => Stated::Header(unit),
            None if document.shows_inches => Stated::Custom(units::INCHES),
            None => Stated::Nothing,
        };
        // Curves are divided by the metre, but the unit may depend on the size, so a rough sketch comes first.
        let unit = units::choose(frame.unit, stated, &draw(f64::INFINITY)?.drawing, notes)?;
        (draw(TOLERANCE / unit.metres)?, unit)
    };
    reader.drawing.transform(|at| at * unit.metres);
    reader.report(notes);
    if document.on_paper > 0 {
        notes.ignore(format!("{} in the paper space of {}", counted(document.on_paper, "item"), drawing.file));
    }
    if document.clipped > 0 {
        let blocks = counted(document.clipped, "block");
        notes
            .miss(format!("the clipping of {blocks} in {}, which are read whole: explode and trim them", drawing.file));
    }
    *drawing = reader.drawing;
    Ok(())
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Remark {
    Unread(String),
    Annotation(String),
    Invisible,
    Tilted,
    Fitted,
    EmptyBlock,
    HiddenBlock,
    /// A block is left out though it draws on this layer, and the file does not say that it should be.
    IgnoredPlan(String),
    /// A block's layer is off, which leaves its part on this layer in sight.
    PartlyShown(String),
    AbsentBlock(String),
}

struct EntityReader<'a> {
    document: &'a Document,
    roles: &'a Roles,
    /// How far a chord may lie from its curve, in the drawing's unit.
    tolerance: f64,
    drawing: Drawing,
    /// How often each applies on each layer.
    remarks: BTreeMap<(usize, Remark), usize>,
    door_blocks: BTreeMap<&'a str, bool>,
    used_layers: UsedLayers<'a>,
}

impl<'a> EntityReader<'a> {
    fn layer(&mut self, name: &str, role: Option<Role>) -> Result<usize, Refusal> {
        let known = self.drawing.layers.len();
        let layer = self.drawing.layer(name, None, || {
            self.roles.given(name).or(role).or_else(|| Role::by_name(name)).unwrap_or(Role::Unknown)
        })?;
        if layer == known {
            let Document { frozen_layers, layers_off, .. } = self.document;
            self.drawing.layers[layer].hidden =
                [frozen_layers, layers_off].iter().any(|own| own.contains(&name.to_lowercase()));
        }
        Ok(layer)
    }

    fn remark(&mut self, layer: usize, remark: Remark) {
        *self.remarks.entry((layer, remark)).or_default() += 1;
    }

    /// What a block has on layer 0 goes to the layer `inherited` from its insertion.
    fn draw(&mut self, entities: &'a [Record], place: DAffine2, inherited: Option<usize>) -> Result<(), Refusal> {
        // Attributes follow their block: its layer, and whether it is shown.
        let mut owner = (inherited, true);
        for entity in entities {
            let is_attribute = entity.kind == "ATTRIB";
            if is_attribute && !owner.1 {
                continue;
            }
            let layer = match (entity.text(8).unwrap_or("0"), if is_attribute { owner.0 } else { inherited }) {
                ("0", Some(layer)) => layer,
                (name, _) => self.layer(name, None)?,
            };
            self.drawing.count(layer, &entity.kind);
            let (group, role) = (entity.group(), self.drawing.layers[layer].role);
            let is_planar = entities::is_planar(entity);
            let place = if is_planar { place * plane(group) } else { place };
            if is_planar && role.is_used() && extrusion(group).z.abs() < 0.999 {
                self.remark(layer, Remark::Tilted);
            }
            let reads_text = matches!(role, Role::Sources | Role::Parameters)
                && ["TEXT", "MTEXT", "ATTRIB"].contains(&entity.kind.as_str());
            if role == Role::Doors && entity.kind == "ARC" {
                self.note_swing(group, place);
            }
            if entity.kind == "INSERT" {
                owner = (Some(layer), !group.has_flag(60, 1) && self.shows_block(entity, layer));
            }
            if group.has_flag(60, 1) {
                self.remark(layer, Remark::Invisible);
            } else if entity.kind == "INSERT" {
                owner.1.then(|| self.insert(entity, place, layer)).transpose()?;
            } else if role.is_used() && ANNOTATIONS.contains(&entity.kind.as_str()) && !reads_text {
                self.remark(layer, Remark::Annotation(entity.kind.clone()));
            } else if role.is_used() {
                self.shape(entity, place, layer)?;
            }
        }
        Ok(())
    }

    fn note_swing(&mut self, arc: Group, place: DAffine2) {
        if (60.0..=120.0).contains(&(arc.or(51, 0.0) - arc.or(50, 0.0)).rem_euclid(360.0)) {
            self.drawing.door_swings.push(arc.or(40, 0.0) * place.matrix2.determinant().abs().sqrt());
        }
    }

    /// A block on a frozen or an ignored layer is hidden whole.
    fn shows_block(&mut self, insert: &Record, layer: usize) -> bool {
        let own = &self.drawing.layers[layer];
        if !own.hidden && own.role != Role::Ignore {
            return true;
        }
        let (role, is_named) = (own.role, self.roles.names(&own.name));
        let is_frozen = self.document.frozen_layers.contains(&own.name.to_lowercase());
        let is_given = self.roles.given(&own.name).is_some();
        let used = self.used_layers.within(&document::name(insert), self.document, self.roles).map(String::from);
        let (is_shown, remark) = match role {
            Role::Ignore if is_given || is_frozen => (false, None),
            Role::Ignore => (false, used.map(Remark::IgnoredPlan)),
            _ if is_named => (true, None),
            _ if is_frozen => (false, role.is_used().then_some(Remark::HiddenBlock)),
            _ => (true, used.map(Remark::PartlyShown)),
        };
        remark.into_iter().for_each(|remark| self.remark(layer, remark));
        is_shown
    }

    fn shape(&mut self, entity: &Record, place: DAffine2, layer: usize) -> Result<(), Refusal> {
        let stretch = place.matrix2.x_axis.length().max(place.matrix2.y_axis.length());
        let forms = entities::forms(entity, self.drawing.layers[layer].role.is_solid(), self.tolerance / stretch);
        let forms = forms.filter(|forms| forms.iter().flat_map(Form::points).next().is_some());
        if forms.is_none() {
            self.remark(layer, Remark::Unread(entity.kind.clone()));
        } else if entity.kind == "SPLINE" && entity.group().all(10).next().is_none() {
            self.remark(layer, Remark::Fitted);
        }
        for mut form in forms.into_iter().flatten() {
            form.transform(|at| place.transform_point2(at));
            self.drawing.add(Mark { layer, form, parameters: None })?;
        }
        Ok(())
    }

    fn insert(&mut self, insert: &'a Record, place: DAffine2, mut layer: usize) -> Result<(), Refusal> {
        let (group, title) = (insert.group(), insert.text(2).unwrap_or_default());
        let block = self.document.blocks.get(&document::name(insert));
        let Some(block) = block.filter(|block| !block.entities.is_empty()) else {
            let is_absent = block.is_none_or(|block| block.head.group().has_flag(70, 4 | 8));
            self.remark(layer, if is_absent { Remark::AbsentBlock(title.into()) } else { Remark::EmptyBlock });
            return Ok(());
        };
        // On the walls' layer, a door's leaf and swing would shut its doorway.
        if self.drawing.layers[layer].role == Role::Walls
            && *self.door_blocks.entry(title).or_insert_with(|| Role::by_name(title) == Some(Role::Doors))
        {
            layer = self.layer(&format!("block {title}"), Some(Role::Doors))?;
        }
        let turn = curves::direction(group.or(50, 0.0).to_radians());
        let turned = place * DAffine2::from_cols(turn, turn.perp(), group.point(10));
        let scaled = DAffine2::from_scale(Point::new(group.or(41, 1.0), group.or(42, 1.0)))
            * DAffine2::from_translation(-block.head.group().point(10));
        let spacing = Point::new(group.or(44, 0.0), group.or(45, 0.0));
        let [columns, rows] = document::array(insert);
        for (column, row) in (0..rows).flat_map(|row| (0..columns).map(move |column| (column, row))) {
            let cell = DAffine2::from_translation(spacing * Point::new(column.into(), row.into()));
            self.draw(&block.entities, turned * cell * scaled, Some(layer))?;
        }
        Ok(())
    }

    fn report(&self, notes: &mut Notes) {
        for ((layer, remark), &count) in &self.remarks {
            let layer = &self.drawing.layers[*layer];
            let on = format!("on layer {} of {}", layer.title(), layer.file);
            match remark {
                Remark::Unread(_) | Remark::AbsentBlock(_) if layer.role == Role::Ignore => {}
                Remark::Unread(kind) => notes.miss(format!(
                    "{count} {kind} {on}, which passus cannot read: explode or redraw them as lines and polylines"
                )),
                Remark::Annotation(kind) => notes.ignore(format!("{count} {kind} {on}")),
                Remark::Invisible => notes.ignore(format!("{} {on}", counted(count, "invisible item"))),
                Remark::Tilted => {
                    notes.approximate(format!("{} {on}, as seen from above", counted(count, "tilted item")))
                }
                Remark::Fitted => notes.approximate(format!(
                    "{} {on} with fit points only: between them, your CAD program's curve may differ",
                    counted(count, "spline")
                )),
                Remark::EmptyBlock => notes.ignore(format!("{} {on}", counted(count, "empty block"))),
                Remark::HiddenBlock => notes.guess(format!(
                    "left out {} {on}, which is frozen; {}",
                    counted(count, "block"),
                    layer.flags()
                )),
                Remark::IgnoredPlan(inner) => notes.guess(format!(
                    "left out {} {on}, which is ignored for its name, with all that is within on layer \"{inner}\"; {}",
                    counted(count, "block"),
                    layer.flags()
                )),
                Remark::PartlyShown(inner) => notes.guess(format!(
                    "used what is on layer \"{inner}\" within {} {on}, which is off but not frozen; {}",
                    counted(count, "block"),
                    layer.flags()
                )),
                Remark::AbsentBlock(name) => notes.miss(format!(
                    "block \"{name}\" {on}, which is not in the file: bind external references before you save"
                )),
            }
        }
    }
}
