//! The assembly tree, through its public interface.
#![cfg(test)]

mod checker;
mod methods;
mod quality;
mod reading;
mod replanning;
