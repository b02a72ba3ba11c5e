//! The free MPS format.

use crate::Model;
use crate::expression::Comparison;

impl Model {
    /// The model as a free-format MPS file. MPS has no way to maximise that all solvers read, so such an objective is
    /// negated, and a comment says so.
    pub fn to_mps(&self) -> String {
        let mut text: String = self.comments.iter().map(|line| format!("* {line}\n")).collect();
        let sign = if self.maximises { -1 } else { 1 };
        text += if self.maximises { "* The objective is negated, so its minimum is minus the maximum.\n" } else { "" };
        // Without `FREE`, CBC takes short lines for the fixed format.
        text += "NAME sched FREE\n";
        text += "ROWS\n N objective\n";
        let mut entries = vec![Vec::new(); self.columns.len()];
        self.objective.iter().for_each(|&(variable, factor)| entries[variable.0].push(("objective", sign * factor)));
        for (name, relation) in &self.rows {
            let kind = match relation.comparison {
                Comparison::AtMost => 'L',
                Comparison::Equal => 'E',
                Comparison::AtLeast => 'G',
            };
            text += &format!(" {kind} {name}\n");
            relation.terms.iter().for_each(|&(variable, factor)| entries[variable.0].push((name, factor)));
        }
        text += "COLUMNS\n";
        for is_integer in [false, true] {
            text += if is_integer { " MARKER 'MARKER' 'INTORG'\n" } else { "" };
            for (column, entries) in
                self.columns.iter().zip(&entries).filter(|(column, _)| column.is_integer == is_integer)
            {
                // A column exists only through an entry.
                let entries = if entries.is_empty() { &[("objective", 0)] } else { entries.as_slice() };
                text.extend(entries.iter().map(|(row, factor)| format!(" {} {row} {factor}\n", column.name)));
            }
        }
        text += " MARKER 'MARKER' 'INTEND'\nRHS\n";
        let right_sides = self.rows.iter().filter(|(_, relation)| relation.right_side != 0);
        text.extend(right_sides.map(|(name, relation)| format!(" RHS {name} {}\n", relation.right_side)));
        text += "BOUNDS\n";
        for column in &self.columns {
            text +=
                &format!(" LO BND {0} {1}\n UP BND {0} {2}\n", column.name, column.range.start(), column.range.end());
        }
        text + "ENDATA\n"
    }
}
