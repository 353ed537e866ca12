//! A proof as one MONA program, for a check by a decision procedure that is not ours.

use std::fmt::Write;

use super::{Checker, Outside, Rejection, Setting};
use crate::proof::Proof;
use crate::support::limits::Limits;
use crate::witness::FastEvaluator;

impl Proof {
    /// The program is valid exactly when the steps hold. The proof need not be right.
    pub fn mona(&self, evaluator: &mut dyn FastEvaluator) -> Result<String, Rejection> {
        let Limits { memory, stop } = evaluator.limits();
        let setting = Setting::new(&self.statement)?;
        let (logic, steps) = (&setting.logic, setting.steps(&self.statement.problem, &self.hints)?);
        let steps: Vec<_> =
            steps.into_iter().map(|(step, body)| (step, logic.call("step", &[], |_| body))).collect();
        // A setting of its own keeps the predicates of the count out of the program.
        let (counted, finding) =
            match Checker::new(&Setting::new(&self.statement)?, memory, &stop).arithmetic(self, evaluator) {
                Ok(_) => (true, "they hold".to_owned()),
                Err(
                    limit @ (Rejection::Limit(_)
                    | Rejection::Unfinished(_)
                    | Rejection::Outside(Outside::Start(_))),
                ) => return Err(limit),
                Err(fault) => (false, fault.to_string()),
            };
        // MONA reads ASCII, and a comment ends with its line.
        let plain = |text: String| {
            let text = text.replace('κ', "kappa").replace('≥', ">=").replace('→', "->");
            text.replace(|c: char| !c.is_ascii() || c.is_control(), "?")
        };
        let mut text = format!(
            "# {}\n# {}\n",
            plain(self.statement.to_string()),
            plain(self.statement.pattern.to_string())
        );
        let _ = write!(text, "ws1s;\n\n{}\n", logic.mona_predicates());
        let _ = writeln!(text, "all1 m, n: {} => (", logic.mona(&self.sizes().sentence()));
        for (index, (step, call)) in steps.iter().enumerate() {
            let _ = writeln!(
                text,
                "  {} {}  # {}",
                if index == 0 { ' ' } else { '&' },
                logic.mona(call),
                plain(step.to_string())
            );
        }
        let _ = write!(
            text,
            ");\n\n# MONA does not decide the count, or the sizes below {}.\n# What kappasat found of them: {}.\n{counted};\n",
            self.hints.start,
            plain(finding)
        );
        Ok(text)
    }
}
