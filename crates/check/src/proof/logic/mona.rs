//! Sentences in the language of MONA, which decides the same logic.

use super::{Connective, Logic, M, N, Point, Sentence, Var};

fn name(var: Var) -> String {
    match var {
        M => "m".to_owned(),
        N => "n".to_owned(),
        _ => format!("{}{}", if var.is_set { 'X' } else { 'i' }, var.id),
    }
}

impl Logic {
    /// The definitions of all predicates so far. Each takes m and n first.
    pub fn mona_predicates(&self) -> String {
        let mut text = String::new();
        for (number, (predicate, label)) in self.predicates.borrow().iter().enumerate() {
            let declared = |&var: &Var| format!(", var{} {}", 1 + u8::from(var.is_set), name(var));
            let parameters: String = predicate.parameters.iter().map(declared).collect();
            text += &format!(
                "pred {label}{number}(var1 m, var1 n{parameters}) =\n  {};\n",
                self.mona(&predicate.body)
            );
        }
        text
    }

    pub fn mona(&self, sentence: &Sentence) -> String {
        match sentence {
            Sentence::Constant(value) => value.to_string(),
            Sentence::Member(number, set) => format!("({} in {})", name(*number), name(*set)),
            Sentence::AtMost(Point(x, a), Point(y, b)) => {
                // MONA has no negative numbers.
                let side = |var: &Option<Var>, offset: i64| match (var, offset - a.min(b)) {
                    (None, offset) => offset.to_string(),
                    (Some(var), 0) => name(*var),
                    (Some(var), offset) => format!("{}+{offset}", name(*var)),
                };
                format!("({} <= {})", side(x, *a), side(y, *b))
            }
            Sentence::Not(inner) => format!("~{}", self.mona(inner)),
            Sentence::Join(connective, a, b) => {
                let sign = match connective {
                    Connective::And => "&",
                    Connective::Or => "|",
                    Connective::Iff => "<=>",
                };
                format!("({} {sign} {})", self.mona(a), self.mona(b))
            }
            Sentence::Exists(var, body) => {
                format!("(ex{} {}: {})", 1 + u8::from(var.is_set), name(*var), self.mona(body))
            }
            Sentence::Call(number, arguments) => {
                let arguments: String = arguments.iter().map(|&var| format!(", {}", name(var))).collect();
                format!("{}{number}(m, n{arguments})", self.predicates.borrow()[*number])
            }
        }
    }
}
