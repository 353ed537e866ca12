//! The two inductions in words, with a table of their cases and an example of each.

use super::Renderer;
use super::words::{Words, case, cases, joined};
use crate::automata::Word;
use crate::proof::check::letters_of;
use crate::proof::hints::Induction;
use crate::prove::sample::{Sample, View};

/// The pairs of an example come from so many states.
const EXAMPLE_STATES: usize = 400;

impl Renderer<'_> {
    pub(super) fn inductions(&mut self, sample: Option<&Sample>) {
        let (hints, words) = (&self.proof.hints, self.words(&self.setting.result));
        self.reached("All of $R$ is reached", "state of $R$", &words, &hints.reached, sample);
        let title = "The states of $R$ are distinguishable";
        match self.setting.result.is_reversal {
            true => self.say(
                title,
                "Let $q$ lie in just one of two sets, and let $w$ lead from the initial state of $L$ to $q$. Then the reverse \
                 of $w$ is accepted from just one of them.",
            ),
            false => self.apart(title, "states of $R$", &words, &hints.distinguishable, sample),
        }
    }

    pub(super) fn reached(
        &mut self,
        title: &str,
        state: &str,
        words: &Words,
        hint: &Induction,
        sample: Option<&Sample>,
    ) {
        let set = &self.proof.hints.states;
        let example = |row: usize, word: &Word| {
            let sample = sample?;
            let sources =
                (0..sample.states.len()).rev().filter(|&s| s == 0 || sample.view(s, None).is_in(set));
            let moves = sources.map(|s| (s, sample.view(s, None), sample.view(sample.after(s, word), None)));
            let fitting = moves.filter(|(s, from, to)| {
                to.first != sample.states[0]
                    && to.is_in(set)
                    && row_of(hint, to) == Some(row)
                    && (*s == 0 || is_earlier(hint, from, to))
            });
            // The first case of R is the largest, so it has the most typical examples.
            let usual = fitting.clone().filter(|(_, _, to)| to.meets(&set[0]));
            middle(usual)
                .or_else(|| middle(fitting))
                .map(|(_, from, to)| format!("${} → {}$", words.state(&from.first), words.state(&to.first)))
        };
        let order = if hint.order.is_empty() {
            String::new()
        } else {
            format!(", and then order them {}", words.order(&hint.order))
        };
        let lead = format!(
            "Put the initial state before all others{order}. Each other {state}, say ${}$, comes from an earlier one by",
            words.name(false)
        );
        self.by_cases(title, &lead, "So by induction each is reached.", hint, sample, &example);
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
        let order = if hint.order.is_empty() {
            String::new()
        } else {
            format!(" Order the pairs {}.", words.order(&hint.order))
        };
        let kind = if hint.ordered { "ordered " } else { "" };
        let lead = format!(
            "Consider the {kind}pairs of distinct {states}, say ${}$ and ${}$.{wider}{order} If both states of a pair accept or both reject, \
             it goes to an earlier pair, or to two states of which just one accepts, by",
            words.name(false),
            words.name(true)
        );
        let naming = if hint.table.len() > 1 && !hint.ordered {
            "A case fits if it holds with either state as the primed one. "
        } else {
            ""
        };
        self.by_cases(
            title,
            &lead,
            &format!("{naming}So by induction some word tells the two apart."),
            hint,
            sample,
            &example,
        );
    }

    /// Ends the sentence `lead` with one word, or with a table of them.
    fn by_cases(
        &mut self,
        title: &str,
        lead: &str,
        end: &str,
        hint: &Induction,
        sample: Option<&Sample>,
        example: &dyn Fn(usize, &Word) -> Option<String>,
    ) {
        let (medium, alphabet) = (self.page.medium, &self.setting.pattern.alphabet);
        let words = |row: usize| -> Vec<Word> {
            hint.table[row].words.iter().flat_map(|word| letters_of(word, alphabet)).collect()
        };
        let spelled = |row| joined(words(row).iter().map(|word| medium.word(word, alphabet)), " or ");
        let [lead, end] = [lead, end].map(|text| medium.prose(text));
        match hint.table.len() {
            0 => return self.page.paragraph(title, "No case is left to consider."),
            1 => return self.page.paragraph(title, &format!("{lead} {}. {end}", spelled(0))),
            _ => self.page.paragraph(title, &format!("{lead} the word of the first case that fits. {end}")),
        }
        let at = sample.map(|sample| {
            medium.prose(&format!("for example, at ${}$", self.proof.statement.place(sample.size)))
        });
        let mut rows = vec![["case", "word"].map(String::from).into_iter().chain(at).collect::<Vec<_>>()];
        for (index, row) in hint.table.iter().enumerate() {
            let when =
                if row.when.0.is_empty() { "otherwise".to_owned() } else { medium.prose(&case(&row.when)) };
            let shown = if let [word] = &words(index)[..] { example(index, word) } else { None };
            rows.push(
                [when, spelled(index)]
                    .into_iter()
                    .chain(sample.map(|_| medium.prose(&shown.unwrap_or_default())))
                    .collect(),
            );
        }
        self.page.table(&rows);
    }
}

fn row_of(hint: &Induction, view: &View) -> Option<usize> {
    hint.table.iter().position(|row| view.fits(&row.when, hint.ordered))
}

fn is_earlier(hint: &Induction, first: &View, second: &View) -> bool {
    hint.order.iter().map(|key| first.rank(key)).lt(hint.order.iter().map(|key| second.rank(key)))
}

/// The middle item, which makes a more typical example than the first or the last.
fn middle<T>(items: impl Iterator<Item = T>) -> Option<T> {
    let items: Vec<T> = items.collect();
    let place = items.len() / 2;
    items.into_iter().nth(place)
}
