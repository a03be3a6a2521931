//! Tests of the whole product, in one program so that it is linked once.

mod audit;
mod cases;
mod crowds;
mod determinism;
mod folders;
mod input;
mod manual;
mod random_plans;
mod routes;
mod support;
