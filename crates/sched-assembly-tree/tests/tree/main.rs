//! The assembly tree, through its public interface.
#![cfg(test)]

mod chart;
mod checker;
mod methods;
mod paper;
mod plant;
mod plant_checker;
mod proofs;
mod quality;
mod reading;
mod replanning;
mod why_late;
