//! The terms, atoms and axioms of an argument in words, with mathematics between dollars.

use kappasat_check::upper::Setting;
use kappasat_check::upper::argument::{Atom, Literal, Merge, Sort};
use kappasat_check::upper::axioms::Axiom;
use kappasat_check::upper::operand::Shape;

use crate::automata::{Boolean, Relation};
use crate::proof::case::Slot;
use crate::proof::check::{Kind, Part, Set, Test};
use crate::proof_text::words::joined;

#[derive(Clone, Copy)]
pub struct Words<'a> {
    pub setting: &'a Setting,
    /// While the new value of this part is written, those of the earlier parts have primes.
    pub writing: Option<usize>,
}

/// The name of a named state.
pub fn state(sort: Sort) -> Option<&'static str> {
    match sort {
        Sort::Initial => Some("0"),
        Sort::Empty => Some("d"),
        Sort::EmptyWord => Some("e"),
        Sort::SigmaPlus => Some("s"),
        Sort::SigmaStar => Some("t"),
        Sort::AfterA => Some("0a"),
        Sort::AfterB => Some("0b"),
        _ => None,
    }
}

/// The set of the states of a sort.
fn states(sort: Sort) -> String {
    match sort {
        Sort::Other => "R".to_owned(),
        Sort::OtherFinal => "R ∩ F".to_owned(),
        Sort::OtherNonFinal => "R ∖ F".to_owned(),
        Sort::Final => "F".to_owned(),
        Sort::NonInitial => "Q ∖ {0}".to_owned(),
        named => state(named).map_or("Q".to_owned(), |name| format!("{{{name}}}")),
    }
}

/// As in "a, b and c".
pub fn listed(items: &[String], word: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} {word} {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// The value of a test that reads no part.
fn constant(test: &Test) -> Option<bool> {
    match test {
        Test::Empty(Set::Empty) => Some(true),
        Test::Empty(Set::Initial(_)) | Test::Meet(Set::Empty, _) => Some(false),
        Test::Not(inner) => constant(inner).map(|value| !value),
        _ => None,
    }
}

impl Words<'_> {
    fn kind(&self, slot: Slot) -> Kind {
        self.setting.construction.part(slot).kind
    }

    pub fn operand(&self, index: usize) -> &'static str {
        if index + 1 == self.setting.shapes.len() { "L" } else { "K" }
    }

    /// As in "(p, S)".
    pub fn tuple(&self) -> String {
        let parts = &self.setting.construction.parts;
        let names = joined(parts.iter().map(|part| part.slot), ", ");
        if parts.len() == 1 { names } else { format!("({names})") }
    }

    /// The earlier part whose new value this term is. A constant is clearer as it stands.
    fn moved(&self, set: &Set) -> Option<&Part> {
        let earlier = &self.setting.construction.parts[..self.writing?];
        earlier.iter().find(|part| part.next == *set && !matches!(set, Set::Empty | Set::Part(_)))
    }

    fn kind_of(&self, set: &Set) -> Kind {
        match set {
            _ if let Some(part) = self.moved(set) => part.kind,
            Set::Part(slot) => self.kind(*slot),
            Set::Initial(_) => Kind::Number,
            Set::Image(_, inner) => self.kind_of(inner),
            _ => Kind::Set,
        }
    }

    /// The value of a part of this kind.
    pub fn value(&self, set: &Set, kind: Kind) -> String {
        match (set, kind) {
            (Set::If(test, yes, no), _) if let Some(holds) = constant(test) => {
                self.value(if holds { yes } else { no }, kind)
            }
            (Set::Initial(_), Kind::Flag) => "$true$".to_owned(),
            (Set::Empty, Kind::Flag) => "$false$".to_owned(),
            (Set::Empty, Kind::Optional) => "$absent$".to_owned(),
            (Set::If(test, yes, no), Kind::Flag)
                if matches!((&**yes, &**no), (Set::Initial(_), Set::Empty)) =>
            {
                format!("({})", self.test(test, true))
            }
            (Set::Union(a, b), Kind::Flag) => {
                format!("({}$ or ${})", self.value(a, kind), self.value(b, kind))
            }
            (_, Kind::Set) if matches!(self.kind_of(set), Kind::Number | Kind::Optional) => {
                format!("{{{}}}", self.value(set, Kind::Number))
            }
            _ if let Some(part) = self.moved(set) => format!("{}'", part.slot),
            (Set::Part(slot), _) => slot.to_string(),
            (Set::Empty, _) => "∅".to_owned(),
            (Set::Initial(_), _) => "0".to_owned(),
            (Set::Finals(_), _) => "F".to_owned(),
            (Set::RejectingSinks(_), _) => "D".to_owned(),
            (Set::Entered(_, l), _) => format!("0{}", self.operand(*l)),
            (Set::Continued(..), _) => "C".to_owned(),
            (Set::Image(_, inner), _) => format!("{}x", self.factor(inner, kind)),
            (Set::Preimage(_, inner), _) => format!("{}x⁻¹", self.factor(inner, kind)),
            (Set::Union(a, b), _) => format!("{} ∪ {}", self.value(a, kind), self.value(b, kind)),
            (Set::Complement(_, inner), _) if **inner == Set::Empty => "Q".to_owned(),
            (Set::Complement(_, inner), _) => format!("Q ∖ {}", self.factor(inner, kind)),
            (Set::Reduced(..) | Set::Reachable(..), _) => unreachable!("no plain construction has this term"),
            (Set::If(test, yes, no), _) => {
                format!(
                    "({}$ if ${}$, else ${})",
                    self.value(yes, kind),
                    self.test(test, true),
                    self.value(no, kind)
                )
            }
        }
    }

    fn factor(&self, set: &Set, kind: Kind) -> String {
        let text = self.value(set, kind);
        let is_sum = matches!(set, Set::Union(..) | Set::Complement(..)) && self.moved(set).is_none();
        if is_sum && text != "Q" { format!("({text})") } else { text }
    }

    /// Says that the test has this answer.
    pub fn test(&self, test: &Test, holds: bool) -> String {
        let inner = |test: &Test, holds| match test {
            Test::Both(..) => format!("({})", self.test(test, holds)),
            _ => self.test(test, holds),
        };
        let sign = |yes: &'static str, no: &'static str| if holds { yes } else { no };
        let is_one = |set| matches!(self.kind_of(set), Kind::Number | Kind::Optional);
        match test {
            _ if let Some(value) = constant(test) => {
                if value == holds { "$true$" } else { "$false$" }.to_owned()
            }
            Test::Meet(Set::Initial(l), Set::Finals(_)) => {
                format!("ε {} {}", sign("∈", "∉"), self.operand(*l))
            }
            Test::Meet(one, set) | Test::Meet(set, one) if is_one(one) => {
                format!("{} {} {}", self.value(one, Kind::Number), sign("∈", "∉"), self.value(set, Kind::Set))
            }
            Test::Meet(a, b) => {
                format!("{} ∩ {} {} ∅", self.factor(a, Kind::Set), self.factor(b, Kind::Set), sign("≠", "="))
            }
            Test::Empty(set) => match self.kind_of(set) {
                Kind::Set => format!("{} {} ∅", self.value(set, Kind::Set), sign("=", "≠")),
                Kind::Flag => format!("{}$ is {}$", self.value(set, Kind::Flag), sign("false", "true")),
                kind => format!("{}$ is {}$", self.value(set, kind), sign("absent", "present")),
            },
            Test::Not(test) => self.test(test, !holds),
            Test::Both(Boolean::Union, a, b) => {
                format!("{}$ {} ${}", inner(a, holds), sign("or", "and"), inner(b, holds))
            }
            Test::Both(Boolean::Intersection, a, b) => {
                format!("{}$ {} ${}", inner(a, holds), sign("and", "or"), inner(b, holds))
            }
            Test::Both(Boolean::Difference, a, b) => {
                format!("{}$ {} ${}", inner(a, holds), sign("and", "or"), inner(b, !holds))
            }
            Test::Both(Boolean::SymmetricDifference, a, b) => {
                format!(
                    "${} of ${}$ and ${}$ hold{}$",
                    sign("just one", "both or none"),
                    inner(a, true),
                    inner(b, true),
                    sign("s", "")
                )
            }
        }
    }

    /// This is prose, with its mathematics between dollars.
    pub fn literal(&self, Literal { atom, is }: Literal) -> String {
        let sign = |yes: &'static str, no: &'static str| if is { yes } else { no };
        let is_set = |slot| self.kind(slot) == Kind::Set;
        let set = |slot: Slot| if is_set(slot) { slot.to_string() } else { format!("{{{slot}}}") };
        let within = |slot, sort| match sort {
            Sort::Any => set(slot),
            Sort::NonInitial => format!("{} ∖ {{0}}", set(slot)),
            _ => format!("{} ∩ {}", set(slot), states(sort)),
        };
        let claim = |text: String| if is { text } else { format!("it is false that {text}") };
        let each =
            |slot: Slot| if is_set(slot) { format!("each state of ${slot}$") } else { format!("${slot}$") };
        match atom {
            Atom::Accepts => format!("it {}", sign("accepts", "rejects")),
            Atom::SomeFinal(l, Sort::Initial) => format!("$ε {} {}$", sign("∈", "∉"), self.operand(l)),
            Atom::SomeFinal(l, Sort::OtherFinal) => {
                format!("$R ∩ F {} ∅$ in ${}$", sign("≠", "="), self.operand(l))
            }
            Atom::SomeFinal(l, sort) => {
                format!("${} ∩ F {} ∅$ in ${}$", states(sort), sign("≠", "="), self.operand(l))
            }
            Atom::Has(part, sort) => match (self.kind(part), state(sort), sort) {
                (Kind::Flag, _, Sort::Any | Sort::Initial) => {
                    format!("${part}$ is {}", sign("true", "false"))
                }
                (Kind::Set, Some(name), _) => format!("${name} {} {part}$", sign("∈", "∉")),
                (Kind::Set, None, Sort::NonInitial) => format!("${part} {} {{0}}$", sign("⊈", "⊆")),
                (Kind::Set, None, _) => format!("${} {} ∅$", within(part, sort), sign("≠", "=")),
                (_, Some(name), _) => format!("${part} {} {name}$", sign("=", "≠")),
                (_, None, Sort::Any) => format!("${part}$ is {}", sign("present", "absent")),
                (_, None, _) => format!("${part} {} {}$", sign("∈", "∉"), states(sort)),
            },
            Atom::HasTwo(part, sort) => format!("$|{}| {}$", within(part, sort), sign("≥ 2", "≤ 1")),
            Atom::Lacks(part, Sort::Any) => format!("${} {} Q$", set(part), sign("≠", "=")),
            Atom::Lacks(part, sort) => format!("${} {} {}$", states(sort), sign("⊈", "⊆"), set(part)),
            Atom::Meet(a, b) if !is_set(a) && !is_set(b) => format!("${a} {} {b}$", sign("=", "≠")),
            Atom::Meet(a, b) if !is_set(a) => format!("${a} {} {b}$", sign("∈", "∉")),
            Atom::Meet(a, b) => format!("${a} ∩ {} {} ∅$", set(b), sign("≠", "=")),
            Atom::Exceeds(a, b) => format!("${} {} {}$", set(a), sign("⊈", "⊆"), set(b)),
            Atom::Below(a, b) => claim(format!("{} lies below {}", each(a), each(b))),
            Atom::UpwardClosed(a) => claim(format!("with a state, ${a}$ has each state above it")),
            Atom::Disjoint(a, b) => claim(format!("{} is disjoint from {}", each(a), each(b))),
            Atom::PairwiseDisjoint(a) => claim(format!("any two different states of ${a}$ are disjoint")),
            Atom::PairwiseOverlapping(a) => {
                claim(format!("no state of ${a}$ is disjoint from itself or another of ${a}$"))
            }
        }
    }

    pub fn cube(&self, cube: &[Literal]) -> String {
        let literals: Vec<String> = cube.iter().map(|&literal| self.literal(literal)).collect();
        if cube.is_empty() { "always".to_owned() } else { listed(&literals, "and") }
    }

    /// A clause as an implication, from facts about the operands and from what a tuple has.
    pub fn clause(&self, clause: &[Literal]) -> String {
        let is_premise = |literal: &Literal| match literal.atom {
            Atom::SomeFinal(..) => true,
            Atom::HasTwo(..) | Atom::Lacks(..) | Atom::Exceeds(..) => false,
            _ => !literal.is,
        };
        let (mut premises, mut conclusions): (Vec<Literal>, Vec<Literal>) =
            clause.iter().partition(|l| is_premise(l));
        if conclusions.is_empty() {
            let last = premises.iter().rposition(|literal| !matches!(literal.atom, Atom::SomeFinal(..)));
            conclusions.extend(last.map(|index| premises.remove(index)).or_else(|| premises.pop()));
        }
        let conclusion =
            listed(&conclusions.iter().map(|&literal| self.literal(literal)).collect::<Vec<_>>(), "or");
        let premises: Vec<Literal> = premises.into_iter().map(|literal| !literal).collect();
        if premises.is_empty() {
            conclusion
        } else {
            format!("if {}, then {conclusion}", self.cube(&premises))
        }
    }

    pub fn merge(&self, merge: &Merge) -> String {
        match merge {
            Merge::Remove { part, sort, when } => {
                let change = match (self.kind(*part), sort) {
                    (Kind::Flag, _) => format!("make ${part}$ false"),
                    (Kind::Set, Sort::Any) => format!("empty ${part}$"),
                    (Kind::Set, _) => format!(
                        "remove ${}$ from ${part}$",
                        state(*sort).map_or(states(*sort), str::to_owned)
                    ),
                    (_, Sort::Any) => format!("make ${part}$ absent"),
                    _ => format!(
                        "make ${part}$ absent where {}",
                        self.literal(Atom::Has(*part, *sort).is(true))
                    ),
                };
                if when.is_empty() { change } else { format!("if {}, {change}", self.cube(when)) }
            }
            Merge::Advance(part) => {
                let shape = &self.setting.shapes[self.setting.operand(*part)];
                let pairs = [(Sort::EmptyWord, "$e$ by $d$"), (Sort::SigmaPlus, "$s$ by $t$")];
                let own =
                    pairs.iter().filter(|(sort, _)| shape.position(*sort).is_some()).map(|(_, text)| text);
                format!("in ${part}$, replace {}", joined(own, " and "))
            }
            Merge::Absorb(part) => format!("if ${part}$ has $t$, remove all its other states"),
        }
    }

    /// What an axiom says of an operand, and why. `None` for what the notation has said already.
    pub fn axiom(&self, shape: &Shape, axiom: Axiom) -> Option<String> {
        let is_ideal = shape.class.structure().relation == Relation::Order { finals_rise: true };
        let side = if is_ideal { "below" } else { "above" };
        let text = match axiom {
            Axiom::Named | Axiom::OthersFinal | Axiom::Inclusion | Axiom::Disjointness => return None,
            Axiom::HasFinal => "some state is final, as the language is not empty".to_owned(),
            Axiom::FewStates => format!("$|R| = {}$", shape.size.least() - shape.named.len()),
            Axiom::TwoLetters if shape.position(Sort::AfterB).is_some() => "$0x$ is $0a$ or $0b$".to_owned(),
            Axiom::TwoLetters => "$0x = 0a$".to_owned(),
            Axiom::NonReturning => "no letter leads to $0$".to_owned(),
            Axiom::ReturnsOnlyByLoops => "no letter leads from another state to $0$, as each cycle is a loop".to_owned(),
            Axiom::NoLoops => "only $d$ has loops, as the language is finite".to_owned(),
            Axiom::Permutation => "each letter permutes the states".to_owned(),
            Axiom::InitialIsExtreme if is_ideal => {
                "$0$ lies below every state, as any word may be put before a word of the language".to_owned()
            }
            Axiom::InitialIsExtreme => "$0$ lies above every state, as the language has the suffixes of its words".to_owned(),
            Axiom::Monotone => {
                format!("each state $y$ lies {side} $yx$, as a letter may be {} anywhere", if is_ideal { "inserted" } else { "deleted" })
            }
            Axiom::InitialIsDisjoint => {
                "$0$ is disjoint from every other state, as no word of the language is a proper suffix of another".to_owned()
            }
        };
        Some(format!("In ${}$, {text}.", self.operand(shape.index)))
    }
}
