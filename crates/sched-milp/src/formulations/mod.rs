//! One formulation for each family.

mod assembly_line;
mod assembly_tree;
mod distributed;
mod dual_hfs;
mod two_stage;
