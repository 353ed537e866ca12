//! Holds the answer of `prove --upper` against its proof or its witness.

use kappasat_engine::upper::questions_at;
use serde_json::Value;

use super::Flaw;
use super::checker::{Checker, agree, require, require_status};
use crate::answers::{Query, Sizes, Status, Text, UpperAnswer};
use crate::problem::Alphabet;
use crate::witness::Witness;

pub fn check(answer: &UpperAnswer<Value, Value>, checker: &mut Checker) -> Result<(), Flaw> {
    let proved = answer.proof.as_ref().map(|proof| checker.upper_proof(proof)).transpose()?;
    let witness = checker.witness_in("witness", answer.witness.as_ref())?;
    let choices = [
        (Status::Proved, proved.is_some() && witness.is_none()),
        (Status::Refuted, proved.is_none() && witness.is_some()),
        (Status::Unknown, witness.is_none()),
    ];
    require_status(answer.status, &choices)?;
    let Some(statement) = proved else {
        agree("from", answer.from, ())?;
        agree("sizes", &answer.sizes, ())?;
        require(answer.searched.is_empty(), "it has \"searched\" sizes, but no proof")?;
        return witness.map_or(Ok(()), |witness| check_excess(answer, &witness, checker));
    };
    agree("target", &answer.target, Text(&statement.target))?;
    agree("from", answer.from, statement.from)?;
    agree("sizes", &answer.sizes, statement.whole_range())?;
    agree("at", &answer.at, ())?;
    let searched: Vec<&Sizes> = answer.searched.iter().map(|size| &size.at).collect();
    let left_out: Vec<Sizes> =
        statement.except.iter().map(|point| statement.variables(point).into_iter().collect()).collect();
    agree("searched", searched, left_out)?;
    // The proof says nothing of these sizes, so each needs a certificate or is named as unchecked.
    for point in &statement.except {
        for (problem, _, above) in questions_at(&statement, point).map_err(Flaw::invalid)? {
            checker.content.impossible.push(Query::at_least(&problem, Alphabet::Any.of(&problem), above));
        }
    }
    Ok(())
}

fn check_excess(
    answer: &UpperAnswer<Value, Value>,
    witness: &Witness,
    checker: &mut Checker,
) -> Result<(), Flaw> {
    let at: Vec<(char, usize)> = answer.at.iter().flatten().map(|(&name, &value)| (name, value)).collect();
    let sizes = witness.problem().variables();
    require(sizes.iter().all(|size| at.contains(size)), "\"at\" is not the size of the \"witness\"")?;
    let target = answer.target.0.floor(&at).map_err(|error| Flaw::invalid(error).at("target"))?;
    require(
        witness.kappa() as i128 > target,
        format_args!("the \"witness\" is not above the target {target}"),
    )?;
    if at.len() > sizes.len() {
        checker.leave("that the numbers of final states in \"at\" are the witness's");
    }
    checker.leave("that the target fails at any size but that of the witness");
    Ok(())
}
