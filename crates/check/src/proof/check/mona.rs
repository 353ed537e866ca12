//! A proof as one MONA program, for a check by a decision procedure that is not ours.

use super::{Checker, Rejection, Setting, Unsupported};
use crate::proof::StatedProof;
use crate::witness::FastEvaluator;

impl StatedProof {
    /// A program that is valid exactly when the steps hold. The proof need not be right.
    pub fn mona(&self, evaluator: &mut dyn FastEvaluator) -> Result<String, Rejection> {
        let setting = Setting::new(&self.statement, &self.hints.rewrites)?;
        let logic = &setting.logic;
        let mut steps = String::new();
        for (step, sentence) in setting.steps(&self.statement.problem, &self.hints)? {
            let call = logic.mona(&logic.call("step", &[], |_| sentence));
            let and = if steps.is_empty() { ' ' } else { '&' };
            steps += &format!("  {and} {call}  # {}\n", comment(step));
        }
        let (rest_holds, finding) = match self.check_beyond_the_logic(evaluator) {
            Ok(()) => (true, "they hold".to_owned()),
            Err(
                limit @ (Rejection::Limit(_)
                | Rejection::Unfinished(_)
                | Rejection::Unsupported(Unsupported::Start(_))),
            ) => {
                return Err(limit);
            }
            Err(fault) => (false, comment(fault)),
        };
        Ok(format!(
            "# {statement}\n# {pattern}\nws1s;\n\n{predicates}\nall1 m, n: {sizes} => (\n{steps});\n\n\
             # MONA does not decide the count, or the sizes below {start}.\n\
             # What kappasat found of them: {finding}.\n{rest_holds};\n",
            statement = comment(&self.statement),
            pattern = comment(&self.statement.pattern),
            predicates = logic.mona_predicates(),
            sizes = logic.mona(&self.inductive_sizes().sentence()),
            start = self.hints.start,
        ))
    }

    /// Checks the small sizes and the count. A setting of its own keeps the count's predicates out of the program.
    fn check_beyond_the_logic(&self, evaluator: &mut dyn FastEvaluator) -> Result<(), Rejection> {
        let setting = Setting::new(&self.statement, &self.hints.rewrites)?;
        let mut checker = Checker::new(&setting, evaluator.limits());
        checker.check_small_sizes(self, evaluator)?;
        checker.check_count(self).map(drop)
    }
}

/// MONA reads ASCII, and a comment ends with its line.
fn comment(text: impl ToString) -> String {
    let text = text.to_string().replace('κ', "kappa").replace('≥', ">=").replace('→', "->");
    text.replace(|c: char| !c.is_ascii() || c.is_control(), "?")
}
