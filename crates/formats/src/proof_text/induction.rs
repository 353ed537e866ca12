//! The two inductions in words, with a table of their cases and an example of each.

use super::Renderer;
use super::words::{Words, case, cases, joined};
use crate::automata::Word;
use crate::proof::case::{Case, Number, Subject};
use crate::proof::check::{Direction, Quotient, letters_of};
use crate::proof::hints::{Induction, Lemma, Stage};
use crate::prove::sample::{Sample, View};

/// The pairs of an example come from so many states.
const EXAMPLE_STATES: usize = 400;

/// A sample, what gives an example from it for a row and its word, and the predecessors of the rows.
#[derive(Clone, Copy)]
struct Examples<'a> {
    sample: &'a Sample,
    example: &'a dyn Fn(usize, &Word) -> Option<String>,
    predecessors: &'a [Option<String>],
}

/// What an induction over states is about.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    /// What one of them is called.
    pub state: &'a str,
    /// The states that need no word.
    pub origins: &'a str,
    pub set: &'a [Case],
    /// For the first rows of its table, the state that the word comes from, where that has a name.
    pub predecessors: &'a [Option<String>],
}

impl Renderer<'_> {
    pub(super) fn inductions(&mut self, sample: Option<&Sample>, predecessors: &[Option<String>]) {
        let (hints, words) = (&self.proof.hints, self.result_words());
        let mut origins = "the initial state".to_owned();
        for (number, Lemma { states, reached }) in (1..).zip(&hints.lemmas) {
            let title = format!("Lemma {number}");
            self.say(&title, &format!("Each state in these cases is reached: {}.", cases(states)));
            self.reached(
                "",
                &Claim { state: "state in them", origins: &origins, set: states, predecessors: &[] },
                &words,
                reached,
                None,
            );
            origins = format!("the initial state and those of Lemma {}", joined(1..=number, " and "));
        }
        let claim = Claim { state: "state of $R$", origins: &origins, set: &hints.states, predecessors };
        self.reached(
            "All of $R$ is reached",
            &claim,
            &words,
            &hints.reached,
            sample.filter(|_| hints.lemmas.is_empty()),
        );
        let title = "The states of $R$ are distinguishable";
        match self.setting.result.is_reversal {
            true => self.say(
                title,
                &format!(
                    "Let $q$ lie in just one of two sets, and let $w$ lead from the initial state of ${}$ to $q$. Then the reverse \
                     of $w$ is accepted from just one of them.",
                    self.name(self.setting.result.parts[0].operand)
                ),
            ),
            false => self.apart(title, "states of $R$", &words, &hints.distinguishable, sample),
        }
    }

    /// Says which pairs of states decide the quotient, and why.
    pub(super) fn quotient(&mut self, quotient: Quotient, Lemma { states, reached }: &Lemma) {
        let ([k, l], construction) = (quotient.operands.map(|l| self.name(l)), quotient.construction());
        let words = Words { construction: &construction, ..self.words(&self.setting.result) };
        let lead = format!(
            "Let $P$ be the set of pairs $(p, q)$ of a state of ${k}$ and one of ${l}$ in these cases: {}.",
            cases(states)
        );
        if quotient.direction == Direction::Forward {
            self.say(
                "The quotient",
                &format!("{lead} It has the pair of initial states, and no letter leads out of it."),
            );
            self.reached(
                "",
                &Claim { state: "pair of $P$", origins: "that pair", set: states, predecessors: &[] },
                &words,
                reached,
                None,
            );
            return self.say("", &format!("So the words of ${l}$ lead ${k}$ to the set $E$ of those $p$ that $P$ pairs with a final state."));
        }
        self.say(
            "The quotient",
            &format!("{lead} It has each pair of final states, and no letter leads into it from outside."),
        );
        let lead = format!(
            "Put those pairs before all others{}. Each other pair of $P$ goes to an earlier one by",
            ordering(&words, reached)
        );
        self.by_cases(
            "",
            &lead,
            "So $P$ has just the pairs that accept a common word.",
            &words,
            reached,
            None,
        );
        self.say(
            "",
            &format!("That gives the set $C$ of the states of ${k}$ that accept a non-empty word of ${l}$."),
        );
    }

    pub(super) fn reached(
        &mut self,
        title: &str,
        claim: &Claim,
        words: &Words,
        hint: &Induction,
        sample: Option<&Sample>,
    ) {
        let Claim { state, origins, set, predecessors } = *claim;
        let example = |row: usize, word: &Word| {
            let sample = sample?;
            let sources =
                (0..sample.states.len()).rev().filter(|&s| s == 0 || sample.view(s, None).is_in(set));
            let moves = sources.map(|s| (s, sample.view(s, None), sample.view(sample.after(s, word), None)));
            let fitting = moves.filter(|(s, from, to)| {
                to.first != sample.states[0]
                    && to.is_in(set)
                    && row_of(hint, to) == Some(row)
                    && (*s == 0 || from.compare(to, &hint.order).is_lt())
            });
            // The first case of R is the largest, so it has the most typical examples.
            let usual = fitting.clone().filter(|(_, _, to)| to.meets(&set[0]));
            middle(usual)
                .or_else(|| middle(fitting))
                .map(|(_, from, to)| format!("${} → {}$", words.state(&from.first), words.state(&to.first)))
        };
        let earlier = match predecessors {
            [Some(predecessor)] => format!("the earlier state ${predecessor}$"),
            _ => "an earlier one".to_owned(),
        };
        let lead = format!(
            "Put {origins} before all others{}. Each other {state}, say ${}$, comes from {earlier} by",
            ordering(words, hint),
            words.name(false)
        );
        let is_shifted = |name: &String| {
            ['S', 'T', 'U']
                .iter()
                .any(|set| ["+", "-"].iter().any(|sign| name.contains(&format!("{set}{sign}"))))
        };
        let gloss = match predecessors.iter().flatten().any(is_shifted) {
            true => "A number is added to a set member by member, and negative ones are left out. ",
            false => "",
        };
        let examples = sample.map(|sample| Examples { sample, example: &example, predecessors });
        self.by_cases(
            title,
            &lead,
            &format!("{gloss}So by induction each is reached."),
            words,
            hint,
            examples,
        );
    }

    pub(super) fn apart(
        &mut self,
        title: &str,
        states: &str,
        words: &Words,
        hint: &Induction,
        sample: Option<&Sample>,
    ) {
        let set = &self.proof.hints.states;
        let example = |row: usize, word: &Word| {
            let sample = sample?;
            let inside: Vec<usize> = (0..sample.states.len())
                .filter(|&q| sample.view(q, None).is_in(set))
                .take(EXAMPLE_STATES)
                .collect();
            let pairs = inside.iter().flat_map(|&s| inside.iter().map(move |&t| (s, t)));
            let (s, t) = middle(pairs.filter(|&(s, t)| {
                let view = sample.view(s, Some(t));
                s != t
                    && sample.dfa.is_final(s) == sample.dfa.is_final(t)
                    && row_of(hint, &view) == Some(row)
                    && view.meets(&hint.table[row].when)
            }))?;
            let [s, t, u, v] =
                [s, t, sample.after(s, word), sample.after(t, word)].map(|q| words.state(&sample.states[q]));
            Some(format!("${s}, {t} → {u}, {v}$"))
        };
        let wider = hint.alike.iter().map(|alike| format!("the states with {}", cases(alike)));
        let wider = match hint.alike.len() {
            0 => String::new(),
            1 => format!(" Allow in them also {}, but not two of those.", joined(wider, "")),
            _ => {
                format!(" Allow in them also {}, but not two of one of those kinds.", joined(wider, ", and "))
            }
        };
        let through = match hint.through.is_empty() {
            true => String::new(),
            false => format!(" Allow in them also the states in these cases: {}.", cases(&hint.through)),
        };
        let order = match (hint.stages.is_empty(), hint.order.is_empty()) {
            (false, false) => format!(" Order the pairs {}; then by the stages below.", words.order(&hint.order)),
            (false, true) => " Each pair from $R$ whose states agree on accepting is in one of the stages below, and other pairs \
                           count only if they are. Order them by their stage."
                .replace(" from $R$", if states.contains('R') { " from $R$" } else { "" }),
            (true, false) => format!(" Order the pairs {}.", words.order(&hint.order)),
            (true, true) => String::new(),
        };
        let is_ordered = hint.ordered && hint.stages.is_empty();
        let kind = if is_ordered { "ordered " } else { "" };
        let lead = format!(
            "Consider the {kind}pairs of distinct {states}, say ${}$ and ${}$.{wider}{through}{order} If both states of a pair accept or both reject, \
             it goes to an earlier pair, or to two states of which just one accepts, by",
            words.name(false),
            words.name(true)
        );
        let naming = if (hint.table.len() > 1 || !hint.stages.is_empty()) && !is_ordered {
            "A case fits if it holds with either state as the primed one. "
        } else {
            ""
        };
        let end = format!("{naming}So by induction some word tells the two apart.");
        self.by_cases(
            title,
            &lead,
            &end,
            words,
            hint,
            sample.map(|sample| Examples { sample, example: &example, predecessors: &[] }),
        );
    }

    /// The words as alternatives, with what their indices are.
    fn spelled(&self, words: &[String], index: Option<Number>) -> String {
        let (medium, pattern) = (self.page.medium, &self.setting.pattern);
        let words: Vec<Word> = words.iter().flat_map(|word| letters_of(word, &pattern.alphabet)).collect();
        let spelled =
            joined(words.iter().map(|word| medium.pattern_word(word, pattern, index.is_some())), " or ");
        let indices = |word: &Word| word.iter().filter(|&&x| pattern.stem(x).is_some()).count();
        let gloss = match (words.iter().map(indices).max(), index) {
            (None | Some(0), _) => String::new(),
            (_, Some(index @ (Number::Least(set) | Number::Greatest(set))))
                if let Subject::Differing(slot) = set
                    && !slot.is_set() =>
            {
                let sets = format!("{{{slot}}}△{{{}}}", slot.twin());
                format!(" with $i = {}$", index.to_string().replace(&set.to_string(), &sets))
            }
            (_, Some(index)) => format!(" with $i = {index}$"),
            (Some(1), None) => " for some $i$".to_owned(),
            (Some(_), None) => " for some indices".to_owned(),
        };
        spelled + &medium.prose(&gloss)
    }

    /// Ends the sentence `lead` with one word, with a table of them, or with the stages.
    fn by_cases(
        &mut self,
        title: &str,
        lead: &str,
        end: &str,
        words: &Words,
        hint: &Induction,
        examples: Option<Examples>,
    ) {
        let (medium, pattern) = (self.page.medium, &self.setting.pattern);
        let [lead, end] = [lead, end].map(|text| medium.prose(text));
        if !hint.stages.is_empty() {
            self.page.paragraph(
                title,
                &format!("{lead} the word of its stage, which is the first that fits. {end}"),
            );
            let line = |(number, stage): (usize, &Stage)| {
                let order = if stage.order.is_empty() {
                    String::new()
                } else {
                    format!(" Order this stage {}.", words.order(&stage.order))
                };
                let word = self.spelled(std::slice::from_ref(&stage.word), None);
                format!(
                    "{}{word}.{}",
                    medium.prose(&format!("Stage {number}: {}. The word is ", cases(&stage.when))),
                    medium.prose(&order)
                )
            };
            let lines: Vec<String> = (1..).zip(&hint.stages).map(line).collect();
            return self.page.items(&lines);
        }
        let spelled: Vec<String> = hint.table.iter().map(|row| self.spelled(&row.words, row.index)).collect();
        match &spelled[..] {
            [] => return self.page.paragraph(title, "No case is left to consider."),
            [word] => return self.page.paragraph(title, &format!("{lead} {word}. {end}")),
            _ => self.page.paragraph(title, &format!("{lead} the word of the first case that fits. {end}")),
        }
        // The letters of a sample are those of the pattern only if none has an index.
        let examples = examples.filter(|_| pattern.indices.iter().all(Option::is_none));
        let at = examples.map(|Examples { sample, .. }| {
            medium.prose(&format!("for example, at ${}$", self.proof.statement.place(sample.size)))
        });
        let predecessors =
            examples.map(|examples| examples.predecessors).filter(|names| names.iter().any(Option::is_some));
        let head = ["case", "word"].into_iter().chain(predecessors.map(|_| "from")).map(String::from);
        let mut rows = vec![head.chain(at).collect::<Vec<_>>()];
        for ((index, row), spelled) in hint.table.iter().enumerate().zip(spelled) {
            let when =
                if row.when.0.is_empty() { "otherwise".to_owned() } else { medium.prose(&case(&row.when)) };
            let shown = examples.map(|Examples { example, .. }| match &row.words[..] {
                [word] => letters_of(word, &pattern.alphabet).ok().and_then(|word| example(index, &word)),
                _ => None,
            });
            let named = |name: &String| medium.prose(&format!("${name}$"));
            rows.push(
                [when, spelled]
                    .into_iter()
                    .chain(predecessors.map(|names| names[index].as_ref().map(named).unwrap_or_default()))
                    .chain(shown.map(|shown| medium.prose(&shown.unwrap_or_default())))
                    .collect(),
            );
        }
        self.page.table(&rows);
    }
}

/// How an induction over states orders them, to follow "Put … before all others".
fn ordering(words: &Words, hint: &Induction) -> String {
    match (hint.order.is_empty(), hint.stages.is_empty()) {
        (true, true) => String::new(),
        (true, false) => ", and then order them by the stages below".to_owned(),
        (false, true) => format!(", and then order them {}", words.order(&hint.order)),
        (false, false) => {
            format!(", and then order them {}; then by the stages below", words.order(&hint.order))
        }
    }
}

pub(super) fn row_of(hint: &Induction, view: &View) -> Option<usize> {
    hint.table.iter().position(|row| view.fits(&row.when, hint.ordered))
}

/// The middle item, which makes a more typical example than the first or the last.
fn middle<T>(items: impl Iterator<Item = T>) -> Option<T> {
    let items: Vec<T> = items.collect();
    let place = items.len() / 2;
    items.into_iter().nth(place)
}
