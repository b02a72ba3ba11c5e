"""OR-Tools CP-SAT models of the five families: the solver that a user would pick instead."""
