//! Parts that other crates make as plain JSON. Each has a type of its own, so that the page's types can name it.

use serde::Serialize;
use serde_json::Value;

/// A floor as the report's viewer draws it.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct FlatFloor(pub Value);

/// A flat list of x and y.
#[derive(Clone, Serialize)]
#[serde(transparent)]
pub struct Coordinates(pub Value);

/// A raster in classes of colour, with its legend.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Overlay(pub Value);

/// The JSON Schema of scenarios.
#[derive(Serialize)]
#[serde(transparent)]
pub struct Schema(pub Value);
