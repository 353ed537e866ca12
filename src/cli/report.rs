//! Shows what a search found: witnesses and bounds.

use serde_json::{Value, json};

use super::save::Saved;
use super::{Context, Exit, output};
use crate::notation;
use crate::problem::{Problem, ProblemRecord, Question};
use crate::search::{Alphabet, Answer, Bounds, Engine, Status};
use crate::table::{self, Format};
use crate::witness::Witness;

/// A transition table and the transformations, for each operand.
pub fn witness_text(witness: &Witness) -> anyhow::Result<String> {
    let mut text = String::new();
    for (index, dfa) in witness.operands().iter().enumerate() {
        let name = witness.problem().operation().operand_name(index).to_owned();
        let alphabet: Vec<String> =
            dfa.own_letters().into_iter().map(|x| witness.alphabet()[x].clone()).collect();
        let dfa = &dfa.with_letters(&dfa.own_letters());
        let mut rows = vec![[name].into_iter().chain(alphabet.iter().cloned()).collect::<Vec<_>>()];
        for q in 0..dfa.states() {
            let marks = [(q == dfa.initial(), '→'), (dfa.is_final(q), '*')]
                .map(|(is, mark)| if is { mark } else { ' ' });
            let state = format!("{}{}{q}", marks[0], marks[1]);
            rows.push(
                [state].into_iter().chain((0..dfa.letters()).map(|x| dfa.next(q, x).to_string())).collect(),
            );
        }
        let transformations = notation::clauses(dfa, &alphabet).join("\n");
        text += &format!("\n{}\n{transformations}\n", table::render(&rows, Format::Text)?);
    }
    Ok(text)
}

/// What `search`, `decode` and `collect` answer.
pub struct Asking<'a> {
    pub problem: &'a Problem,
    pub alphabet: Alphabet,
    pub target: usize,
    pub exactly: bool,
}

impl<'a> From<&'a Question> for Asking<'a> {
    fn from(Question { problem, letters, target }: &'a Question) -> Asking<'a> {
        Asking { problem, alphabet: Alphabet::Letters(*letters), target: *target, exactly: false }
    }
}

impl std::fmt::Display for Asking<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Asking { problem, alphabet, target, .. }, sign) = (self, if self.exactly { '=' } else { '≥' });
        write!(f, "{problem}, k = {alphabet}, {} {sign} {target}", problem.measure())
    }
}

/// As in "κ = 17".
pub fn value(witness: &Witness) -> String {
    format!("{} = {}", witness.problem().measure(), witness.value())
}

/// One object with the fields of all.
pub fn merged(parts: impl IntoIterator<Item = Value>) -> Value {
    let fields = parts
        .into_iter()
        .filter_map(|part| if let Value::Object(fields) = part { Some(fields) } else { None });
    Value::Object(fields.flatten().collect())
}

/// What a command adds to the common answer: a line of text, and JSON fields.
#[derive(Default)]
pub struct Extra {
    pub text: String,
    pub fields: Value,
}

/// Shows the answer to a question, as `search`, `decode` and `collect` do.
/// `asked` is the engine that the user chose, which is credited with a refutation by counting.
pub fn answer(
    question: &Asking,
    answer: &Answer,
    asked: Option<Engine>,
    saved: &Saved,
    extra: Extra,
    context: &Context,
) -> anyhow::Result<Exit> {
    saved.vouch()?;
    let (mut witness, mut engine, mut evidence, mut reason) =
        (None, asked.map(|engine| engine.to_string()), None, None);
    let (status, exit, detail) = match answer {
        Answer::Found { witness: found, engine: by } => {
            (witness, engine) = (Some(found), Some(by.to_string()));
            ("found", Exit::Yes, format!("{}, checked natively (engine {by})", value(found)))
        }
        Answer::Impossible { evidence: why, engine: by } => {
            evidence = Some(why);
            engine = by.map(|by| by.to_string()).or(engine).or(Some("counting".to_owned()));
            (
                "impossible",
                Exit::No,
                format!("evidence: {why}{}", by.map(|by| format!(" (engine {by})")).unwrap_or_default()),
            )
        }
        Answer::Unknown { reason: why } => {
            reason = Some(why);
            ("unknown", Exit::Unknown, why.to_string())
        }
    };
    if context.json {
        let common = json!({
            "status": status, "problem": ProblemRecord::from(question.problem), "letters": question.alphabet,
            "target": question.target, "engine": engine, "evidence": evidence, "reason": reason, "witness": witness,
        });
        let exactly = if question.exactly { json!({ "exactly": true }) } else { Value::Null };
        output::json(&merged([common, exactly, saved.fields(), extra.fields]))?;
    } else {
        show(
            &format!("{}: {question}\n{detail}\n{}", output::verdict(status, exit), extra.text),
            saved,
            witness,
        )?;
    }
    Ok(saved.conclude(exit))
}

fn show(head: &str, saved: &Saved, witness: Option<&Witness>) -> anyhow::Result<()> {
    let automata = witness.map(witness_text).transpose()?.unwrap_or_default();
    output::line(format!("{head}{}{automata}", saved.lines()).trim_end())
}

pub fn status(bounds: &Bounds) -> (&'static str, Exit) {
    match bounds.status {
        Status::Exact => ("exact", Exit::Yes),
        Status::Impossible => ("impossible", Exit::No),
        Status::Unknown => ("unknown", Exit::Unknown),
    }
}

/// Shows the answer of `max` or `alphabet`. `about` names the question and `extra` states the bounds.
pub fn bounds(
    about: &str,
    bounds: &Bounds,
    saved: &Saved,
    extra: Extra,
    context: &Context,
) -> anyhow::Result<Exit> {
    saved.vouch()?;
    let (status, exit) = status(bounds);
    if context.json {
        output::json(&merged([json!(bounds), extra.fields, saved.fields()]))?;
    } else {
        let reason = bounds.reason.as_ref().map(|reason| format!("{reason}\n")).unwrap_or_default();
        show(
            &format!("{}: {about}\n{}{reason}", output::verdict(status, exit), extra.text),
            saved,
            bounds.witness.as_ref(),
        )?;
    }
    Ok(saved.conclude(exit))
}
