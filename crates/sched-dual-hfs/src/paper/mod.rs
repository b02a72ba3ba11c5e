//! The metaheuristics of Muñoz-Sánchez, Martínez-Salazar, González-Velarde and Ríos Solís, "Two hybrid flow shop
//! scheduling lines with assembly stage and compatibility constraints" (2024), doi:10.1371/journal.pone.0304119.
//! Both keep one product order for all stages. The pull matheuristic is in `sched-milp`.

mod brkga;
mod grasp;

pub(crate) use brkga::BRKGA;
pub(crate) use grasp::GRASP;
