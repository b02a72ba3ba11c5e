//! The CPLEX LP format.

use crate::expression::Comparison;
use crate::{Model, Variable};

/// Some readers take no more than 255 characters to a line.
const TERMS_PER_LINE: usize = 5;

impl Model {
    /// The model as an LP file.
    pub fn to_lp(&self) -> String {
        let mut text: String = self.comments.iter().map(|line| format!("\\ {line}\n")).collect();
        text += if self.maximises { "Maximize\n" } else { "Minimize\n" };
        text += &format!(" objective:{}\nSubject To\n", self.lp_sum(&self.objective));
        for (name, relation) in &self.rows {
            let sign = match relation.comparison {
                Comparison::AtMost => "<=",
                Comparison::Equal => "=",
                Comparison::AtLeast => ">=",
            };
            text += &format!(" {name}:{} {sign} {}\n", self.lp_sum(&relation.terms), relation.right_side);
        }
        text += "Bounds\n";
        text.extend(self.columns.iter().map(|c| format!(" {} <= {} <= {}\n", c.range.start(), c.name, c.range.end())));
        text += "Generals\n";
        text.extend(self.columns.iter().filter(|column| column.is_integer).map(|column| format!(" {}\n", column.name)));
        text + "End\n"
    }

    fn lp_sum(&self, terms: &[(Variable, i64)]) -> String {
        let term = |&(variable, factor): &(Variable, i64)| match (factor, &self.columns[variable.0].name) {
            (1, name) => format!(" + {name}"),
            (-1, name) => format!(" - {name}"),
            (_, name) if factor < 0 => format!(" - {} {name}", -factor),
            (_, name) => format!(" + {factor} {name}"),
        };
        // The format has no empty sum.
        let nothing = [(Variable(0), 0)];
        let terms = if terms.is_empty() && !self.columns.is_empty() { &nothing } else { terms };
        terms.chunks(TERMS_PER_LINE).map(|line| line.iter().map(term).collect()).collect::<Vec<String>>().join("\n  ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_conditional_constraint_gets_the_least_big_m() {
        let mut model = Model::new();
        let (x, y, on) = (model.continuous("x", 2..=10), model.integer("y", 3..=7, None), model.binary("on", None));
        model.require_unless("order", (x + 4).at_most(y), 1 - on);
        model.require_unless("implied", x.at_least(1), on);
        model.maximise(x + x - 3 * y);
        let expected = "Maximize\n objective: + 2 x - 3 y\nSubject To\n order: + x - y + 11 on <= 7\n\
                        Bounds\n 2 <= x <= 10\n 3 <= y <= 7\n 0 <= on <= 1\nGenerals\n y\n on\nEnd\n";
        assert_eq!(model.to_lp(), expected);
    }
}
