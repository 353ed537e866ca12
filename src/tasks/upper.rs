//! The tasks about upper bounds that come with an argument: `prove --upper` and `max --explain`.

use kappasat_check::upper::{Rejection, Statement};
use kappasat_engine::upper::{self, Attempt, Request};

use super::error::usage;
use super::{Outputs, Run, TaskError};
use crate::answers::{ExplainedMax, Failures, MaxAnswer, SearchedSize, Status, Text, UpperAnswer};
use crate::formats::proof_text::{self, Medium};
use crate::problem::assignment;

/// Proves that no operands exceed the target at any size, or finds some that do.
pub fn prove_upper(request: &Request, outputs: &Outputs, run: &Run) -> Result<UpperAnswer, TaskError> {
    outputs.check_for_one("proof", run)?;
    let mut answer = UpperAnswer {
        status: Status::Unknown,
        target: Text(request.target.clone()),
        from: None,
        sizes: None,
        searched: Vec::new(),
        reason: None,
        at: None,
        witness: None,
        saved: None,
        proof: None,
        error: Failures::default(),
    };
    match request.attempt(&run.options, run.has_timeout).map_err(usage)? {
        Attempt::Proved(proof, evidence) => {
            let statement = proof.statement();
            answer.status = Status::Proved;
            answer.from = Some(statement.from);
            answer.sizes = Some(statement.whole_range());
            for (point, evidence) in statement.except.iter().zip(evidence) {
                answer
                    .searched
                    .push(SearchedSize { at: statement.variables(point).into_iter().collect(), evidence });
            }
            answer.saved =
                answer.error.unless_failed(outputs.write(&proof.to_json(), "proof", run)).flatten();
            answer.proof = Some(*proof);
        }
        Attempt::Refuted(excess) => {
            let (place, kappa) = (assignment(&excess.variables), excess.witness.kappa());
            let later = match request.from {
                Some(_) => "",
                None => {
                    ". So it is at the two sizes below; for a bound that begins later, give the first size"
                }
            };
            answer.status = Status::Refuted;
            answer.reason = Some(format!("at {place}, κ = {kappa} is above {}{later}", request.target));
            answer.at = Some(excess.variables.into_iter().collect());
            answer.witness = Some(excess.witness);
        }
        Attempt::Unknown(reason) => answer.reason = Some(reason),
    }
    Ok(answer)
}

/// Adds the argument for the upper bound of a maximum. A note says why if there is none.
pub fn explain(max: MaxAnswer, run: &Run) -> ExplainedMax {
    let argument = |upper: usize| {
        let target = upper.to_string().parse().expect("a number is a formula");
        let statement = Statement::new(max.problem.clone(), target);
        let case = upper::explain(&statement, &run.limits())?;
        proof_text::upper::render_case(&statement, &case, Medium::Terminal, &run.limits())
    };
    let explanation = match max.bounds.upper.filter(|_| max.bounds.status != Status::Impossible).map(argument)
    {
        Some(Ok(text)) => Ok(text),
        Some(Err(Rejection::Step { .. })) => {
            Err("no invariant that holds over every alphabet gives this bound".to_owned())
        }
        Some(Err(rejection)) => Err(rejection.to_string()),
        None => Err("there is no upper bound to explain".to_owned()),
    };
    let explanation = explanation.inspect_err(|cause| run.note(format_args!("no explanation: {cause}"))).ok();
    ExplainedMax { max, explanation }
}
