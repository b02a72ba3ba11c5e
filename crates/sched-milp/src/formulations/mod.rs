//! One formulation for each family.

mod assembly_tree;
