//! The steps of a proof as an SMT-LIB script, with their quantifiers, for an outside solver.

use super::logic::{Formula, Predicate, Signature, Term, Variable, next, variables};
use super::rejection::Rejection;
use super::setting::Setting;
use super::steps::{Lemma, lemmas};
use super::{Case, StatedUpperProof};
use crate::support::limits::{Limit, Stop};

impl StatedUpperProof {
    /// A script in which every `check-sat` is `unsat` if the steps hold. The proof need not be right.
    ///
    /// The rewriting, the count and the cover of all sizes by the cases are not first-order. The last
    /// `check-sat` only repeats what kappasat found of them.
    pub fn smtlib(&self, stop: &Stop) -> Result<String, Limit> {
        let mut script = comment(&self.statement.to_string());
        script += &comment("Each check-sat below is unsat if its step holds. next is any one letter.");
        script += "(set-logic UF)\n";
        let mut rest = self.check_cover();
        for case in &self.cases {
            script +=
                &format!("\n{}", comment(&format!("The case {}", self.statement.describe(&case.sizes))));
            match case.setting(&self.statement) {
                Ok(setting) => {
                    script += &case_script(case, &setting);
                    rest = rest.and_then(|()| case.check_count(&self.statement, &setting, stop));
                }
                Err(rejection) => rest = Err(rejection),
            }
        }
        script += "\n";
        script += &comment(
            "The solver does not check the rewriting, the count, or that the cases cover all sizes.",
        );
        match rest {
            Ok(()) => script += &(comment("kappasat accepts them.") + "(assert false)\n"),
            Err(Rejection::Limit(limit)) => return Err(limit),
            Err(rejection) => script += &comment(&format!("kappasat rejects them: {rejection}.")),
        }
        Ok(script + "(check-sat)\n")
    }
}

/// A target may have a line break in it, which would end the comment.
fn comment(text: &str) -> String {
    format!("; {}\n", text.replace(char::is_control, " "))
}

fn case_script(case: &Case, setting: &Setting) -> String {
    let mut script = "(push 1)\n".to_owned();
    for shape in &setting.shapes {
        let operand = shape.index;
        script +=
            &format!("(declare-sort Q{operand} 0)\n(declare-fun next{operand} (Q{operand}) Q{operand})\n");
        for (index, named) in shape.named.iter().enumerate() {
            script += &format!("(declare-const state{operand}-{index} Q{operand}) ; {:?}\n", named.sorts[0]);
        }
    }
    for lemma in lemmas(setting, &case.argument).iter().filter(|lemma| !lemma.goals.is_empty()) {
        script += &lemma_script(lemma);
    }
    script + "(pop 1)\n"
}

fn lemma_script(lemma: &Lemma) -> String {
    let signature = &lemma.signature;
    let mut script = "(push 1)\n".to_owned();
    for (index, symbol) in signature.symbols().enumerate() {
        let name = predicate_name(Predicate(index), signature);
        let parameters = &variables(symbol.operand)[..symbol.arity];
        script += &match &symbol.definition {
            Some(body) => {
                format!("(define-fun {name} ({}) Bool {})\n", binders(parameters), formula(body, signature))
            }
            None => format!(
                "(declare-fun {name} ({}) Bool)\n",
                vec![format!("Q{}", symbol.operand); symbol.arity].join(" ")
            ),
        };
    }
    for (_, assumption) in &lemma.assumptions {
        script += &format!("(assert {})\n", formula(assumption, signature));
    }
    for (step, goal) in &lemma.goals {
        script += &comment(&format!("Step: {step}"));
        script += &format!("(push 1)\n(assert (not {}))\n(check-sat)\n(pop 1)\n", formula(goal, signature));
    }
    script + "(pop 1)\n"
}

fn predicate_name(predicate: Predicate, signature: &Signature) -> String {
    format!("{}.{}", signature.symbol(predicate).name, predicate.0)
}

fn variable_name(variable: Variable) -> &'static str {
    ["x", "y", "z"][variable.index]
}

fn binders(bound: &[Variable]) -> String {
    let binder = |&variable: &Variable| format!("({} Q{})", variable_name(variable), variable.operand);
    bound.iter().map(binder).collect::<Vec<_>>().join(" ")
}

/// The text of a term, and its operand.
fn term(state: &Term) -> (String, usize) {
    match state {
        Term::Variable(variable) => (variable_name(*variable).to_owned(), variable.operand),
        Term::Named { operand, index } => (format!("state{operand}-{index}"), *operand),
        Term::Next(inner) => {
            let (text, operand) = term(inner);
            (format!("(next{operand} {text})"), operand)
        }
    }
}

/// Whether the formula mentions the successor of `variable`, outside any further quantifier.
fn moves(sentence: &Formula, variable: Variable) -> bool {
    match sentence {
        Formula::Equal(a, b) => [a, b].contains(&&next(variable)),
        Formula::Holds(_, arguments) => arguments.contains(&next(variable)),
        Formula::Not(inner) => moves(inner, variable),
        Formula::And(parts) => parts.iter().any(|part| moves(part, variable)),
        Formula::ForAll(..) => false,
    }
}

fn formula(sentence: &Formula, signature: &Signature) -> String {
    match sentence {
        Formula::Equal(a, b) => format!("(= {} {})", term(a).0, term(b).0),
        Formula::Holds(predicate, arguments) if arguments.is_empty() => predicate_name(*predicate, signature),
        Formula::Holds(predicate, arguments) => {
            let arguments: Vec<String> = arguments.iter().map(|argument| term(argument).0).collect();
            format!("({} {})", predicate_name(*predicate, signature), arguments.join(" "))
        }
        Formula::Not(inner) => format!("(not {})", formula(inner, signature)),
        Formula::And(parts) => {
            let parts: Vec<String> = parts.iter().map(|part| formula(part, signature)).collect();
            match &parts[..] {
                [] => "true".to_owned(),
                [only] => only.clone(),
                _ => format!("(and {})", parts.join(" ")),
            }
        }
        // Left alone, a solver applies "letters keep the relation" to ever longer words.
        Formula::ForAll(bound, body) if bound.len() == 2 && bound.iter().all(|&own| moves(body, own)) => {
            let successors: Vec<String> = bound.iter().map(|&variable| term(&next(variable)).0).collect();
            format!(
                "(forall ({}) (! {} :pattern ({})))",
                binders(bound),
                formula(body, signature),
                successors.join(" ")
            )
        }
        Formula::ForAll(bound, body) => format!("(forall ({}) {})", binders(bound), formula(body, signature)),
    }
}
