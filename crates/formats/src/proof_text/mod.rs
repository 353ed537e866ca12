//! A checked proof for a person to read. Each sentence of it is a step that the checker decides;
//! the examples are computed, and what else is added is decided too.

mod class;
mod decided;
mod induction;
mod page;
mod predecessors;
mod tally;
mod terms;
pub mod theorem;
pub mod upper;
mod words;

use indexmap::IndexSet;

use self::decided::Decisions;
use self::induction::Claim;
use self::page::Page;
pub use self::page::{Medium, fragment};
use self::words::{Words, case, cases, joined};
use crate::automata::Class;
use crate::evaluate::Evaluator;
use crate::family::Size;
use crate::problem::Formula;
use crate::proof::case::{Atom, Case, Number};
use crate::proof::check::{Checker, Construction, Count, Kind, Rejection, Setting};
use crate::proof::hints::Cover;
use crate::proof::{Proof, StatedProof};
use crate::prove::sample::{Extent, Sample};
use crate::support::limits::{Bytes, Limit, Limits, Stop};
use crate::support::syntax::{UnknownName, lookup};

/// The size of the examples, unless the induction starts later.
const EXAMPLE_SIZE: usize = 6;

/// The theorem is not true without the meaning of its pattern, so this is a part of it.
const NOTATION: &str = "Here an arrow takes a state, or each state of a set, to the next; a list in parentheses is a \
                        cycle; and other states are fixed.";

/// How a proof is written out.
#[derive(Clone, Copy)]
pub enum Writing {
    Mona,
    Latex,
    Text,
}

impl std::str::FromStr for Writing {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Writing, UnknownName> {
        let names: [(_, &[_]); 3] = [
            (Writing::Mona, &["mona"]),
            (Writing::Latex, &["latex", "tex"]),
            (Writing::Text, &["text", "txt"]),
        ];
        lookup("format", name, &names)
    }
}

/// Writes a proof out. For a reader it is checked first; a MONA program is written for a wrong proof too.
pub fn write(proof: &StatedProof, writing: Writing, memory: Bytes, stop: &Stop) -> Result<String, Rejection> {
    let mut evaluator = Evaluator::new(memory, stop.clone());
    let medium = match writing {
        Writing::Mona => return proof.mona(&mut evaluator),
        Writing::Latex => Medium::Latex,
        Writing::Text => Medium::Terminal,
    };
    render(&proof.clone().check(&mut evaluator)?, medium, memory, stop)
}

/// The theorem and its proof, for a person. It fails only at a limit.
pub fn render(checked: &Proof, medium: Medium, memory: Bytes, stop: &Stop) -> Result<String, Rejection> {
    Ok(page(checked, "Theorem", medium, memory, stop)?.finish())
}

/// The same under a `title`, as a part of a document.
fn page(checked: &Proof, title: &str, medium: Medium, memory: Bytes, stop: &Stop) -> Result<Page, Rejection> {
    let proof = checked.stated();
    let setting = Setting::new(&proof.statement, &proof.hints.rewrites)?;
    let mut checker = Checker::new(&setting, Limits { memory, stop: stop.clone() });
    let mut sinks = Vec::new();
    for l in 0..setting.operands.len() {
        let mut has = |accepting| {
            let none = !setting.logic.some(|q| setting.family().is_sink(l, accepting, q));
            checker.counterexample(none, proof.inductive_sizes()).map(|failure| failure.is_some())
        };
        sinks.push([has(false)?, has(true)?]);
    }
    let n = proof.hints.start.max(proof.statement.from).max(EXAMPLE_SIZE);
    let sample = Sample::new(
        &proof.statement,
        setting.result_dfa(&proof.hints),
        Size { m: n, n },
        Extent::REACHED,
        &mut Evaluator::new(memory, stop.clone()),
    )?;
    let mut decisions =
        Decisions { setting: &setting, checker: &mut checker, sizes: proof.inductive_sizes() };
    let proof =
        &StatedProof { hints: decisions.simplified(&proof.hints)?, statement: proof.statement.clone() };
    let predecessors =
        sample.as_ref().map(|sample| decisions.predecessors(&proof.hints, sample)).transpose()?;
    let mut renderer = Renderer { proof, setting: &setting, sinks: &sinks, page: Page::new(medium) };
    renderer.theorem(title);
    for l in 0..setting.operands.len() {
        renderer.operand(l, decisions.chain_letter(l)?);
    }
    if let (Some(quotient), Some(pairs)) = (setting.quotient, &proof.hints.quotient) {
        renderer.quotient(quotient, pairs);
    }
    renderer.result();
    renderer.covers();
    renderer.set(&mut checker)?;
    renderer.inductions(sample.as_ref(), &predecessors.unwrap_or_default());
    renderer.count(checked.is_count_exact());
    Ok(renderer.page)
}

struct Renderer<'a> {
    proof: &'a StatedProof,
    setting: &'a Setting,
    sinks: &'a [[bool; 2]],
    page: Page,
}

impl<'a> Renderer<'a> {
    fn prose(&self, text: &str) -> String {
        self.page.medium.prose(text)
    }

    fn say(&mut self, title: &str, text: &str) {
        self.page.paragraph(title, &self.prose(text));
    }

    fn words(&self, construction: &'a Construction) -> Words<'a> {
        Words { construction, pattern: &self.setting.pattern, sinks: self.sinks, dropped: Vec::new() }
    }

    fn result_words(&self) -> Words<'a> {
        let dropped = self.proof.hints.covers.iter().map(|cover| cover.drop).collect();
        Words { dropped, ..self.words(&self.setting.result) }
    }

    fn name(&self, l: usize) -> &'static str {
        self.proof.statement.problem.operation().operand_name(l)
    }

    fn theorem(&mut self, title: &str) {
        let StatedProof { statement, hints } = self.proof;
        let operands = self.setting.pattern.operands.iter().enumerate();
        let automata = operands.clone().map(|(l, operand)| {
            format!(
                "${}$ be the language of the DFA with states $0, …, {}-1$ and initial state ${}$",
                self.name(l),
                operand.size,
                operand.initial
            )
        });
        self.say(
            title,
            &format!("Let ${}$, and let {}, where", statement.sizes(), joined(automata, ", and ")),
        );
        self.page.pattern(&statement.pattern);
        self.page.figure(&statement.pattern);
        self.say("", &format!("{NOTATION}{}", self.crossed_ranges()));
        let facts = operands.zip(statement.problem.operands()).map(|((l, operand), wanted)| {
            format!("${}$ is {}", self.name(l), terms::operand(wanted, self.name(l), operand.size))
        });
        let claim = self.prose(&format!(
            "Then {}, and {} $≥$ ",
            joined(facts, ", "),
            terms::kappa(statement.problem.operation())
        ));
        self.page.paragraph("", &format!("{claim}{}.", self.page.medium.formula(&statement.target)));
        let small = match (hints.start > statement.from, statement.independent()) {
            (false, _) => String::new(),
            (true, false) => format!(
                " For $n < {0}$ the claim is checked by computing the automata, so let $n ≥ {0}$.",
                hints.start
            ),
            (true, true) => {
                format!(
                    " For $m, n < {0}$ the claim is checked by computing the automata, so let $m ≥ {0}$ or $n ≥ {0}$.",
                    hints.start
                )
            }
        };
        let differing = match self.setting.result.is_reversal {
            true => "",
            false => " $X△Y$ is the symmetric difference of two sets.",
        };
        let finals = if self.sinks.len() == 1 { "$F$ is the set" } else { "$F(K)$ and $F(L)$ are the sets" };
        self.say(
            "Proof",
            &format!(
                "A letter $x$ takes the state $p$ to $px$, and {finals} of final states.{differing}{small}"
            ),
        );
    }

    /// A sentence for each range of the pattern that is empty at some size of the statement. From
    /// the start of the inductions on, only one with an index can be.
    fn crossed_ranges(&self) -> String {
        let mut sentences = IndexSet::new();
        if self.setting.pattern.has_index() {
            sentences.insert(" A range with an index is empty where its ends have crossed.".to_owned());
        }
        for &[low, high] in self.setting.pattern.operands.iter().flat_map(|operand| &operand.written) {
            let is_crossed = |size: &Size| low.at(size.m, size.n) > high.at(size.m, size.n);
            if let Some(size) = self.proof.computed_sizes().find(is_crossed) {
                sentences.insert(format!(
                    " The range between ${low}$ and ${high}$ is empty if ${high} < {low}$, as at ${}$: it is then \
                     left out with both its ends, and does not run the other way.",
                    self.proof.statement.place(size)
                ));
            }
        }
        sentences.into_iter().collect()
    }

    fn operand(&mut self, l: usize, chain_letter: Option<usize>) {
        let (hints, name) = (&self.proof.hints.operands[l], self.name(l));
        let wanted = &self.proof.statement.problem.operands()[l];
        let words = self.words(&self.setting.operands[l]);
        let title = format!("${name}$ is minimal");
        if let Some(letter) = chain_letter {
            let letter = self.page.medium.word(&[letter], &self.setting.pattern.alphabet);
            let text = format!(
                "Its states form a chain under {letter}, from the initial state to the only final one."
            );
            self.page.paragraph(&title, &text);
        } else {
            let claim = Claim { state: "state", origins: "the initial state", set: &[], predecessors: &[] };
            self.reached(&title, &claim, &words, &hints.reached, None);
            self.apart("", "states", &words, &hints.distinguishable, None);
        }
        let conditions = wanted
            .conditions
            .iter()
            .map(|c| format!(" The side condition {c} can be read off the transitions."));
        let narrower =
            hints.class.map(|class| format!("It is even {}. ", terms::member(class))).unwrap_or_default();
        let reason = self.class(l, hints.class.unwrap_or(wanted.class), &hints.relation);
        let text = narrower + &reason + &conditions.collect::<String>();
        if wanted.class != Class::Regular || !wanted.conditions.is_empty() {
            self.say(&format!("${name}$ is {}", terms::member(wanted.class)), &text);
        }
    }

    fn result(&mut self) {
        let (construction, words) = (&self.setting.result, self.words(&self.setting.result));
        let kinds = construction.parts.iter().map(|part| {
            let kind = match part.kind {
                Kind::Number => "a state",
                Kind::Optional => "$∅$ or a state",
                Kind::Flag => "$∅$ (for no) or the initial state (for yes)",
                Kind::Set => "a set of states",
            };
            format!("${}$ is {kind} of ${}$", part.slot, self.name(part.operand))
        });
        let rewritten = match self.proof.hints.rewrites.is_empty() {
            true => String::new(),
            false => {
                let identities: IndexSet<&str> =
                    self.proof.hints.rewrites.iter().map(|step| &*step.identity).collect();
                let identities = joined(identities.iter().map(|text| words::expression(text)), ", ");
                let form = terms::result(self.setting.rewritten.operation());
                format!("It equals {form}, since {identities} for the languages at hand. ")
            }
        };
        let intro = format!(
            "{rewritten}It is accepted by the DFA with the states ${}$, where {}:",
            words.name(false),
            joined(kinds, " and ")
        );
        self.say("The result", &intro);
        let parts = construction.parts.iter().map(|part| {
            let [initial, next] =
                [&part.initial, &part.next].map(|set| words.set(set, part.kind == Kind::Set));
            format!("${}$ starts as ${initial}$, and a letter $x$ takes it to ${next}$;", part.slot)
        });
        let lines: Vec<String> =
            parts.chain([format!("a state accepts if ${}$.", words.test(&construction.accepts))]).collect();
        self.page.lines(&lines.iter().map(|line| self.prose(line)).collect::<Vec<_>>());
        let signs = [
            ('⁻', "Here $Sx⁻¹$ is the set of states that $x$ takes into $S$."),
            (
                '⟨',
                "Here $⟨X⟩$ is the set of accepting sinks if $X$ has one, and else $X$ without its rejecting sinks.",
            ),
            ('D', "$D$ is the set of rejecting sinks."),
            ('Q', "$Q$ is the set of all states."),
            ('Σ', "$XΣ*$ is the set of states to which some word leads from $X$."),
        ];
        let glosses = joined(
            signs.iter().filter(|(sign, _)| lines.concat().contains(*sign)).map(|(_, gloss)| gloss),
            " ",
        );
        let idea = words::idea(self.setting.rewritten.operation().expression());
        if idea.is_some() || !glosses.is_empty() {
            self.say("", &format!("{} {glosses}", idea.unwrap_or_default()));
        }
    }

    /// Says what each state drops, and why that is right.
    fn covers(&mut self) {
        let rule = |Cover { drop, by, when }: &Cover| {
            let other = if drop == by { "another member" } else { "a member" };
            // The cases call the two members p and p', which here may be the names of parts.
            let when = match &when[..] {
                [case] if case.0.is_empty() => String::new(),
                _ => format!(" with {}", cases(when).replace("p'", "j").replace('p', "i")),
            };
            self.prose(&format!("${drop}$ loses a member $i$ if ${by}$ has {other} $j${when}."))
        };
        let rules: Vec<String> = self.proof.hints.covers.iter().map(rule).collect();
        if !rules.is_empty() {
            self.say(
                "",
                "We reduce each state by the rules below, all at once, where a single state counts as a set. A state accepts \
                 exactly if its reduction does, and a letter takes both to states with one reduction. So the language stays \
                 the same.",
            );
            self.page.items(&rules);
        }
    }

    /// Lists the cases of R. Each gets its number of states, if all of those have formulas and add up to |R|.
    fn set(&mut self, checker: &mut Checker) -> Result<(), Limit> {
        let (states, sizes) = (&self.proof.hints.states, self.proof.inductive_sizes());
        let (dfa, mut counts) = (self.setting.result_dfa(&self.proof.hints), Vec::new());
        for case in states {
            counts.push(tally::formula(&mut checker.counter(dfa, std::slice::from_ref(case))?, sizes)?);
        }
        let mut counts: Option<Vec<Formula>> = counts.into_iter().collect();
        let total = counts.as_ref().and_then(|counts| joined(counts, "+").parse().ok());
        if total.map(|total| checker.counter(dfa, states)?.compare(&total, sizes)).transpose()?
            != Some(Count::Exact)
        {
            counts = None;
        }
        let is_shifted = |atom: &Atom| matches!(atom, Atom::Include(_, _, ranges) if ranges.iter().flatten().any(|end| matches!(end, Number::Part(_, ..0))));
        let shifted = states.iter().flat_map(|case| &case.0).any(is_shifted);
        let optional = self.setting.result.parts.iter().any(|part| part.kind == Kind::Optional)
            || self.proof.hints.covers.iter().any(|cover| !cover.drop.is_set());
        self.say(
            "",
            &format!(
                "{} {} Let $R$ be the set of its states in these cases:",
                if optional { "No comparison of numbers holds of $∅$." } else { "" },
                if shifted { "A negative number is left out of a set." } else { "" },
            ),
        );
        let head =
            ["case".to_owned()].into_iter().chain(counts.is_some().then(|| "states".to_owned())).collect();
        let row = |(index, own): (usize, &Case)| {
            [self.prose(&case(own))]
                .into_iter()
                .chain(counts.as_ref().map(|counts| self.page.medium.formula(&counts[index])))
                .collect()
        };
        let rows: Vec<Vec<String>> = [head].into_iter().chain(states.iter().enumerate().map(row)).collect();
        self.page.table(&rows);
        Ok(())
    }

    fn count(&mut self, is_exact: bool) {
        let medium = self.page.medium;
        let how = if is_exact { "exactly" } else { "at least" };
        let text = format!(
            "{}{}{}",
            self.prose(&format!("Counting its cases, $R$ has {how} ")),
            medium.formula(&self.proof.statement.target),
            self.prose(" states, and each gives a quotient of its own. This proves the bound.")
        );
        self.page.paragraph("The count", &text);
    }
}
