//! The assembly tree, through its public interface.
#![cfg(test)]

mod checker;
mod methods;
mod reading;
mod replanning;
