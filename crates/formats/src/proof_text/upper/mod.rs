//! A checked proof of an upper bound, for a person to read.
//!
//! Each claim in it is a step that the checker decides. The reasons name premises from which the step
//! has been decided once more, and each count is the checker's.

mod count;
mod formula;
mod reasons;
mod words;

#[cfg(test)]
mod tests;

use kappasat_check::rewrite::replay;
use kappasat_check::upper::argument::{Argument, Atom, Literal, SpecialTuples};
use kappasat_check::upper::axioms::Axiom;
use kappasat_check::upper::operand::Shape;
use kappasat_check::upper::tuples::Premise;
use kappasat_check::upper::{Case, Rejection, Setting, Size, StatedUpperProof, Statement, Step, UpperProof};
use kappasat_engine::upper::SOLVERS;

use self::count::{Row, Table};
use self::formula::{Names, written};
use self::reasons::Reasons;
use self::words::{Words, listed, state};
use super::page::{Medium, Page};
use super::terms;
use super::words::{idea, joined};
use crate::automata::{Expression, Unary};
use crate::problem::Formula;
use crate::proof::check::Kind;
use crate::support::limits::Limits;
use crate::support::syntax::{UnknownName, lookup};

/// How a proof is written out.
#[derive(Clone, Copy)]
pub enum Writing {
    Smtlib,
    For(Medium),
}

impl std::str::FromStr for Writing {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Writing, UnknownName> {
        let names: [(_, &[_]); 3] = [
            (Writing::Smtlib, &["smtlib", "smt2"]),
            (Writing::For(Medium::Latex), &["latex", "tex"]),
            (Writing::For(Medium::Terminal), &["text", "txt"]),
        ];
        lookup("format", name, &names)
    }
}

/// Writes a proof out. For a reader it is checked first; an SMT-LIB script is written for a wrong proof too.
pub fn write(proof: &StatedUpperProof, writing: Writing, limits: &Limits) -> Result<String, Rejection> {
    match writing {
        Writing::Smtlib => Ok(proof.smtlib(&limits.stop)?),
        Writing::For(medium) => render(&proof.clone().check(SOLVERS, &limits.stop)?, medium, limits),
    }
}

/// The theorem and its proof. It fails only at a limit.
pub fn render(proof: &UpperProof, medium: Medium, limits: &Limits) -> Result<String, Rejection> {
    Ok(page(proof, "Theorem", medium, limits)?.finish())
}

/// The same under a `title`, as a part of a document.
pub(super) fn page(
    proof: &UpperProof,
    title: &str,
    medium: Medium,
    limits: &Limits,
) -> Result<Page, Rejection> {
    let statement = proof.statement();
    let mut sizes =
        format!("${}$", statement.describe(&vec![Size::AtLeast(statement.from); statement.arity()]));
    if !statement.except.is_empty() {
        let places = statement.except.iter().map(|point| format!("${}$", statement.place(point)));
        sizes += &format!(", except for {}", joined(places, "; "));
    }
    Renderer { statement, limits, page: Page::new(medium) }.whole(title, &sizes, &proof.stated().cases)
}

/// The same for a checked case with fixed sizes.
pub fn render_case(
    statement: &Statement,
    case: &Case,
    medium: Medium,
    limits: &Limits,
) -> Result<String, Rejection> {
    let sizes = format!("${}$", statement.describe(&case.sizes));
    let renderer = Renderer { statement, limits, page: Page::new(medium) };
    Ok(renderer.whole("Theorem", &sizes, std::slice::from_ref(case))?.finish())
}

struct Renderer<'a> {
    statement: &'a Statement,
    limits: &'a Limits,
    page: Page,
}

impl Renderer<'_> {
    /// Words and mathematics that meet with no blank between them may leave an empty formula.
    fn prose(&self, text: &str) -> String {
        self.page.medium.prose(&text.replace("$$", ""))
    }

    fn say(&mut self, title: &str, text: &str) {
        self.page.paragraph(title, &self.prose(text));
    }

    fn list(&mut self, lines: &[String]) {
        self.page.items(&lines.iter().map(|line| self.prose(line)).collect::<Vec<_>>());
    }

    fn whole(mut self, title: &str, sizes: &str, cases: &[Case]) -> Result<Page, Rejection> {
        self.theorem(title, sizes);
        self.say(
            "Proof",
            "In the minimal DFA of an operand, $Q$ is the set of states, $0$ is the initial state, $F$ is the set of \
             final states, and a letter $x$ takes $y$ to $yx$.",
        );
        for (index, case) in cases.iter().enumerate() {
            let setting = case.setting(self.statement)?;
            let words = Words { setting: &setting, writing: None };
            let title = format!("The case ${}$", self.statement.describe(&case.sizes));
            let operands = joined(setting.shapes.iter().map(|shape| operand(shape, words)), " ");
            self.say(if cases.len() > 1 { &title } else { "" }, &operands);
            match cases[..index].iter().find(|earlier| earlier.argument == case.argument) {
                Some(earlier) => {
                    let sizes = self.statement.describe(&earlier.sizes);
                    self.say("", &format!("The argument for ${sizes}$ holds here too. What it says of a state that is not named here is void."));
                }
                None => self.argument(&setting, &case.argument)?,
            }
            self.count(&setting, &case.argument)?;
        }
        Ok(self.page)
    }

    fn theorem(&mut self, title: &str, sizes: &str) {
        let (statement, medium) = (self.statement, self.page.medium);
        let mut operands = Vec::new();
        let mut counted = String::new();
        for (index, operand) in statement.problem.operands().iter().enumerate() {
            let name = statement.problem.operation().operand_name(index);
            operands
                .push(format!("${name}$ be {}", terms::operand(operand, name, statement.size_name(index))));
            for finals in statement.finals.iter().filter(|finals| finals.operand == index) {
                let besides = if finals.with_initial { "" } else { " besides the initial state" };
                counted += &format!(
                    " Let the minimal DFA of ${name}$ have ${}$ final states{besides}.",
                    finals.name
                );
            }
        }
        let alphabet =
            if statement.problem.two_letter_condition().is_some() { "two letters" } else { "any alphabet" };
        let given =
            self.prose(&format!("Let {}, over {alphabet}, where {sizes}", listed(&operands, "and let")));
        let range: String =
            statement.range.iter().map(|comparison| format!(" and {}", medium.formula(comparison))).collect();
        let then =
            self.prose(&format!(".{counted} Then {} $≤$", terms::kappa(statement.problem.operation())));
        self.page.paragraph(title, &format!("{given}{range}{then} {}.", medium.formula(&statement.target)));
    }

    fn argument(&mut self, setting: &Setting, argument: &Argument) -> Result<(), Rejection> {
        let words = Words { setting, writing: None };
        let reasons = Reasons::new(setting, argument, self.limits)?;
        self.facts(&reasons, words);
        self.automaton(words, argument)?;
        let mut merges: Vec<String> = argument.merges.iter().map(|merge| words.merge(merge)).collect();
        merges.extend(
            argument
                .maximal
                .iter()
                .map(|part| format!("remove from ${part}$ each state that lies below another of ${part}$")),
        );
        if !merges.is_empty() {
            let bit = if argument.acceptance_bit { "note whether the state accepts, and " } else { "" };
            self.say(
                "Equivalent states",
                &format!("At the start and after each letter, {bit}change the state as follows."),
            );
            self.list(&merges);
            let by = reasons.by(|step| matches!(step, Step::Merged | Step::Bisimulation));
            let kept = if argument.acceptance_bit {
                "the same non-empty words, and the note decides on the empty one"
            } else {
                "the same words"
            };
            self.say("", &format!(
                "If two states become alike by these changes, then{by} so do their successors under any letter, and \
                 both of those accept or both reject. So by induction on the word, a changed state accepts {kept}."
            ));
        }
        if !argument.invariant.is_empty() {
            self.say("Reachable states", "Each claim below holds at the start. If they all hold of a state, then each holds of its successors, for the reasons given beside it. So every reachable state satisfies them.");
            let clause = |(index, clause): (usize, &Vec<_>)| {
                let by = reasons.by(|step| step == Step::Initial(index + 1) || step == Step::Kept(index + 1));
                format!(
                    "({}) {}{}",
                    index + 1,
                    words.clause(clause),
                    if by.is_empty() { by } else { format!(";{by}") }
                )
            };
            self.list(&argument.invariant.iter().enumerate().map(clause).collect::<Vec<_>>());
        }
        let mut title = "Special quotients";
        for special in
            SpecialTuples::ALL.into_iter().filter(|&special| !argument.special.of(special).is_empty())
        {
            let cubes = argument.special.of(special);
            let which = match cubes {
                [only] if only.is_empty() => "any reachable state".to_owned(),
                _ => format!(
                    "a reachable state such that {}",
                    joined(cubes.iter().map(|cube| words.cube(cube)), "; or ")
                ),
            };
            let next = if special.next() == special {
                "such a state".to_owned()
            } else {
                format!("a state of ${}$", special.next().symbol())
            };
            let (verb, by) = (
                if special.is_final() { "accepts" } else { "rejects" },
                reasons.by(|step| step == Step::Special(special)),
            );
            self.say(std::mem::take(&mut title), &format!(
                "Take {which}. It {verb}, and{by} every letter takes it to {next}. So all these are the one quotient ${}$.",
                special.symbol()
            ));
        }
        Ok(())
    }

    /// The relations and the axioms that some step needs.
    fn facts(&mut self, reasons: &Reasons, words: Words) {
        let uses = |wanted: &[Axiom]| reasons.axioms.iter().any(|(_, axiom)| wanted.contains(axiom));
        let mut text = Vec::new();
        if reasons.speaks_of_inclusion || uses(&[Axiom::Inclusion, Axiom::InitialIsExtreme, Axiom::Monotone])
        {
            text.push("A state lies below another, or itself, if each word accepted from it is accepted from the other. This is a partial order, and letters keep it.");
        }
        if reasons.speaks_of_disjointness || uses(&[Axiom::Disjointness, Axiom::InitialIsDisjoint]) {
            text.push(
                "Two states are disjoint if no word is accepted from both. Letters keep this relation.",
            );
        }
        if !reasons.labelled.is_empty() {
            text.push("We use these facts.");
        }
        if !text.is_empty() {
            self.say("", &text.join(" "));
        }
        let facts = reasons.labelled.iter().filter_map(|&(operand, axiom)| {
            Some(format!(
                "{} {}",
                reasons.label(Premise::Axiom(operand, axiom))?,
                words.axiom(&words.setting.shapes[operand], axiom)?
            ))
        });
        self.list(&facts.collect::<Vec<_>>());
    }

    fn automaton(&mut self, words: Words, argument: &Argument) -> Result<(), Rejection> {
        let (problem, construction) = (&self.statement.problem, &words.setting.construction);
        let mut text = String::new();
        if !argument.rewrites.is_empty() {
            let form = |steps| {
                replay(problem, &argument.rewrites[..steps]).map(|form| terms::result(form.operation()))
            };
            let forms: Option<Vec<String>> = (0..=argument.rewrites.len()).map(form).collect();
            text =
                format!("For operands in these classes, {}. ", forms.ok_or(Rejection::Rewrite)?.join(" = "));
        }
        if construction.parts.is_empty() {
            self.say("The automaton", &format!("{text}The result is accepted by a DFA with one state."));
            return Ok(());
        }
        let mut kinds = Vec::new();
        let mut lines = Vec::new();
        for (index, part) in construction.parts.iter().enumerate() {
            let (slot, operand) = (part.slot, words.operand(part.operand));
            kinds.push(match part.kind {
                Kind::Number => format!("${slot}$ is a state of ${operand}$"),
                Kind::Optional => format!("${slot}$ is a state of ${operand}$ or is absent"),
                Kind::Flag => format!("${slot}$ is true or false"),
                Kind::Set => format!("${slot}$ is a set of states of ${operand}$"),
            });
            let next = Words { writing: Some(index), ..words }.value(&part.next, part.kind);
            lines.push(format!(
                "${slot}$ starts as ${}$, and ${slot}' = {next}$;",
                words.value(&part.initial, part.kind)
            ));
        }
        lines.push(format!("the state accepts if ${}$.", words.test(&construction.accepts, true)));
        text += &format!(
            "The result is accepted by the DFA with the states ${}$, where {}. A prime marks the value after the letter $x$.",
            words.tuple(),
            listed(&kinds, "and")
        );
        if let generator @ Expression::Unary(Unary::MinimalGenerator(_), _) = &words.setting.expression {
            text.extend(idea(generator).map(|idea| format!(" {idea}")));
        }
        let uses = |name: char| lines.concat().contains(name);
        for (name, meaning) in [
            ('⁻', " $Xx⁻¹$ is the set of the states that $x$ takes into $X$."),
            ('D', " $D$ has the state that accepts no word, if there is one."),
            ('C', " $C$ has the states that accept a non-empty word of the divisor."),
        ] {
            text += if uses(name) { meaning } else { "" };
        }
        self.say("The automaton", &text);
        self.list(&lines);
        Ok(())
    }

    fn count(&mut self, setting: &Setting, argument: &Argument) -> Result<(), Rejection> {
        let words = Words { setting, writing: None };
        let statement = self.statement;
        let mut free =
            "fghij".chars().filter(|&name| statement.finals.iter().all(|finals| finals.name != name));
        let names: Vec<Names> = (setting.shapes.iter())
            .map(|shape| Names {
                shape,
                size: statement.size_name(shape.index),
                finals: free.next().unwrap_or('z'),
            })
            .collect();
        let tables = count::tables(setting, argument, &self.limits.stop)?;
        let rows: Vec<Vec<[String; 2]>> = tables.iter().map(|table| rows(table, words, &names)).collect();
        let formulas: String = rows.iter().flatten().map(|row| row[1].as_str()).collect();
        let mut text = String::new();
        for own in names.iter().filter(|own| formulas.contains(own.finals)) {
            text += &format!("Let ${} = |R ∩ F|$ in ${}$. ", own.finals, words.operand(own.shape.index));
        }
        if argument.literals().iter().any(|literal| matches!(literal.atom, Atom::Below(..))) {
            text += "Number the states so that none lies below an earlier one. ";
        }
        if formulas.contains('=') {
            text += "An equation in a formula counts 1 if it holds, and else 0. ";
        }
        self.say("The count", &format!("{text}The states that are left give at most so many quotients."));
        let are_alike = rows.iter().all(|own| *own == rows[0]);
        for (table, rows) in tables.iter().zip(&rows).take(if are_alike { 1 } else { rows.len() }) {
            if !are_alike {
                self.say("", &format!("If {}:", words.cube(&finality(table, setting))));
            }
            let mut cells = vec![vec!["case".to_owned(), "quotients".to_owned()]];
            for [case, formula] in rows {
                let formula: Formula = formula.parse().expect("a count is written as a formula");
                cells.push(vec![self.prose(case), self.page.medium.formula(&formula)]);
            }
            self.page.table(&cells);
        }
        let finals = if names.iter().any(|own| formulas.contains(own.finals)) || !are_alike {
            " and every choice of final states that an operand can have"
        } else {
            ""
        };
        let range = if statement.range.is_empty() { "" } else { ", within the range of the theorem" };
        let sizes = self.prose(&format!(
            "For ${}${finals}{range}, this is at most",
            statement.describe(&setting.sizes())
        ));
        self.page.paragraph("", &format!("{sizes} {}.", self.page.medium.formula(&statement.target)));
        Ok(())
    }
}

/// The named states of an operand, and which states are final.
fn operand(shape: &Shape, words: Words) -> String {
    let mut facts = Vec::new();
    for named in &shape.named {
        let name = state(named.sorts[0]).unwrap_or_default();
        match (named.special, named.is_final) {
            (Some(special), _) if named.sorts.len() > 1 => {
                facts.push(format!("${name} = 0$ is the state of the quotient ${}$", special.symbol()))
            }
            (Some(special), _) => {
                facts.push(format!("${name}$ is the state of the quotient ${}$", special.symbol()))
            }
            (None, Some(is_final)) => facts.push(format!("${name} {} F$", if is_final { '∈' } else { '∉' })),
            (None, None) => {}
        }
    }
    let named = joined(shape.named.iter().filter_map(|named| state(named.sorts[0])), ", ");
    facts.push(match shape.others_final {
        _ if shape.size == Size::Exactly(shape.named.len()) => format!("$Q = {{{named}}}$"),
        Some(true) => format!("all states of $R = Q ∖ {{{named}}}$ are final"),
        Some(false) => format!("no state of $R = Q ∖ {{{named}}}$ is final"),
        None => format!("we put $R = Q ∖ {{{named}}}$"),
    });
    format!("In ${}$, {}.", words.operand(shape.index), listed(&facts, "and"))
}

/// Which of the named states that may be either are final in a table.
fn finality(table: &Table, setting: &Setting) -> Vec<Literal> {
    let mut literals = Vec::new();
    for (shape, finals) in setting.shapes.iter().zip(&table.named_finals) {
        for (named, &is_final) in shape.named.iter().zip(finals).filter(|(named, _)| named.is_final.is_none())
        {
            literals.push(Atom::SomeFinal(shape.index, named.sorts[0]).is(is_final));
        }
    }
    literals
}

fn rows(table: &Table, words: Words, names: &[Names]) -> Vec<[String; 2]> {
    let has_specials = table.rows.iter().any(|(row, _)| matches!(row, Row::Special(_)));
    let case = |row: &Row| match row {
        Row::Ordinary(cube) if cube.is_empty() => if has_specials { "not special" } else { "all" }.to_owned(),
        Row::Ordinary(cube) => {
            format!("{}{}", words.cube(cube), if has_specials { ", not special" } else { "" })
        }
        Row::Special(special) => format!("the quotient ${}$", special.symbol()),
        Row::Total => "in all".to_owned(),
    };
    table.rows.iter().map(|(row, series)| [case(row), written(series, names)]).collect()
}
