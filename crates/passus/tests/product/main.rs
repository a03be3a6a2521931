//! Tests of the whole product, in one program so that it is linked once.

mod assignment;
mod audit;
mod boarding;
mod calibrating;
mod cases;
mod comparing;
mod counterflow;
mod crowds;
mod demand;
mod determinism;
mod ensembles;
mod experiments;
mod facilities;
mod folders;
mod formats;
mod importing;
mod input;
mod laboratory;
#[cfg(target_os = "linux")]
mod limits;
mod manual;
mod maps;
mod measuring;
mod models;
mod pictures;
mod random_buildings;
mod random_plans;
mod rimea;
mod routes;
mod social;
mod stairs;
mod stepping;
mod support;
mod verifying;
mod ways;
