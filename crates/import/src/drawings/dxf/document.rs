//! The parts of a DXF file that a plan needs, and the check that its blocks can be expanded.

use std::collections::{BTreeMap, BTreeSet};

use super::records::{self, Record, Source};
use crate::Refusal;
use crate::drawings::limits::{ENTITIES, NESTING, VALUES};

#[derive(Default)]
pub struct Block {
    pub head: Record,
    pub entities: Vec<Record>,
}

/// Names are in lower case.
#[derive(Default)]
pub struct Document {
    pub unit_number: Option<f64>,
    /// Whether lengths are shown in feet and inches, for which a unit must be an inch.
    pub shows_inches: bool,
    pub frozen_layers: BTreeSet<String>,
    pub layers_off: BTreeSet<String>,
    pub blocks: BTreeMap<String, Block>,
    pub entities: Vec<Record>,
    pub on_paper: usize,
    /// How many blocks or references are shown only in part.
    pub clipped: usize,
}

/// What a list of entities expands to.
#[derive(Clone, Copy, Default)]
struct Weight {
    entities: f64,
    values: f64,
    depth: usize,
}

pub fn name(record: &Record) -> String {
    record.text(2).unwrap_or_default().to_lowercase()
}

/// The columns and rows of an INSERT.
pub fn array(insert: &Record) -> [u32; 2] {
    [70, 71].map(|code| (insert.group().or(code, 1.0) as u32).max(1))
}

fn append(entities: &mut Vec<Record>, record: Record) {
    match (record.kind.as_str(), entities.last_mut()) {
        ("" | "SEQEND", _) => {}
        ("VERTEX", Some(polyline)) if polyline.kind == "POLYLINE" => polyline.vertices.push(record),
        _ => entities.push(record),
    }
}

impl Document {
    pub fn read(source: Source) -> Result<Self, Refusal> {
        let mut document = Self::default();
        let mut block = Block::default();
        records::read(source, |section, record| {
            let group = record.group();
            match (section, record.kind.as_str()) {
                ("HEADER", "$INSUNITS") => document.unit_number = group.all(70).next(),
                ("HEADER", "$LUNITS") => document.shows_inches = [3.0, 4.0].contains(&group.or(70, 2.0)),
                ("TABLES", "LAYER") if group.has_flag(70, 1) => drop(document.frozen_layers.insert(name(&record))),
                ("TABLES", "LAYER") if group.or(62, 1.0) < 0.0 => drop(document.layers_off.insert(name(&record))),
                ("BLOCKS", "BLOCK") => block = Block { head: record, entities: Vec::new() },
                ("BLOCKS", "ENDBLK") => drop(document.blocks.insert(name(&block.head), std::mem::take(&mut block))),
                ("BLOCKS", _) => append(&mut block.entities, record),
                ("ENTITIES", _) => append(&mut document.entities, record),
                ("OBJECTS", "SPATIAL_FILTER") => document.clipped += 1,
                _ => {}
            }
            ENTITIES.check(document.entities.len().max(block.entities.len()) as f64)
        })?;
        document.on_paper = document.entities.extract_if(.., |entity| entity.group().has_flag(67, 1)).count();
        let layouts = document.blocks.iter().filter(|(name, _)| name.starts_with("*paper_space"));
        document.on_paper += layouts.map(|(_, block)| block.entities.len()).sum::<usize>();
        document.weigh(&document.entities, &mut Vec::new(), &mut BTreeMap::new())?;
        Ok(document)
    }

    /// Each block is weighed once, so a drawing that would expand without end is refused at no cost.
    fn weigh(
        &self,
        entities: &[Record],
        within: &mut Vec<String>,
        known: &mut BTreeMap<String, Weight>,
    ) -> Result<Weight, Refusal> {
        let mut total = Weight::default();
        for entity in entities {
            let letters: usize = entity.texts.iter().map(|(_, text)| text.len()).sum();
            total.entities += 1.0;
            total.values += (entity.numbers.len() + 4 * entity.vertices.len() + letters / 8) as f64;
            let Some((key, block)) =
                (entity.kind == "INSERT").then(|| self.blocks.get_key_value(&name(entity))).flatten()
            else {
                continue;
            };
            let title = block.head.text(2).unwrap_or_default();
            let with_block_name =
                |refusal: Refusal| Refusal::new(format!("at block \"{title}\" {}", refusal.cause), refusal.remedy);
            if within.contains(key) {
                let cause = format!("block \"{title}\" refers to itself, so its nesting has no end");
                return Err(Refusal::new(cause, "delete that reference, or run your CAD program's audit"));
            }
            NESTING.check((within.len() + 1) as f64).map_err(with_block_name)?;
            let inner = match known.get(key) {
                Some(&weight) => weight,
                None => {
                    within.push(key.clone());
                    let weight = self.weigh(&block.entities, within, known)?;
                    known.extend(within.pop().map(|key| (key, weight)));
                    weight
                }
            };
            let copies: f64 = array(entity).map(f64::from).iter().product();
            total.entities += copies * inner.entities.max(1.0);
            total.values += copies * inner.values;
            total.depth = total.depth.max(inner.depth + 1);
            NESTING
                .check(total.depth as f64)
                .and(ENTITIES.check(total.entities))
                .and(VALUES.check(total.values))
                .map_err(with_block_name)?;
        }
        Ok(total)
    }
}
