//! The assembly tree, through its public interface.
#![cfg(test)]

mod checker;
mod methods;
mod paper;
mod plant_checker;
mod quality;
mod reading;
mod replanning;
