//! The assembly tree, through its public interface.
#![cfg(test)]

mod checker;
mod methods;
mod paper;
mod quality;
mod reading;
mod replanning;
