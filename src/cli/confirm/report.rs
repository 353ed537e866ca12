//! The answers of `confirm` for a person: one table, and then whatever is not plainly confirmed.

use indexmap::IndexMap;

use super::Outcome;
use super::document::{Block, Format};
use super::summary::{self, LEGEND, joined};
use crate::claims::{Catalogue, Cell, Claim, Exclusion, Finding, Reach, Relation, Review, Verdict};
use crate::cli::output;
use crate::search::{Alphabet, Evidence};

/// So many cells of one claim are given in words; `--json` has them all.
const MOST_DETAILS: usize = 4;

const VERDICTS: &str = "\
Confirmed: at the sizes shown, nothing contradicts the claim over any alphabet that it speaks of, and
witnesses reach what it says is reached. Only the last column speaks of all sizes. Refuted: the witness below
contradicts it. Not-tight: a value that it says is reached is not. Unknown: a search gave up.
κ is the number of states of the minimal complete DFA; K has m and L has n.";

/// The ids of the claims that have each of these texts.
fn by_text<'a, I: IntoIterator<Item = &'a String>>(
    claims: &'a [Claim],
    texts: impl Fn(&'a Claim) -> I,
) -> IndexMap<&'a String, Vec<&'a String>> {
    let mut ids: IndexMap<&String, Vec<&String>> = IndexMap::new();
    for claim in claims {
        texts(claim).into_iter().for_each(|text| ids.entry(text).or_default().push(&claim.id));
    }
    ids
}

/// Warns of the claims that were not read from their source's own statement.
fn readings(claims: &[Claim]) -> impl Iterator<Item = Block> {
    by_text(claims, |claim| &claim.reading).into_iter().map(|(reading, ids)| {
        let which = if ids.len() == claims.len() { "these claims".to_owned() } else { joined(ids, ", ") };
        Block::Paragraph(format!(
            "Our reading of {which}: {reading}.\nA disagreement is one with the formula as we read it, and not yet an error of its source."
        ))
    })
}

pub fn list(catalogue: &Catalogue) -> Vec<Block> {
    let Catalogue { claims, source, .. } = catalogue;
    let topic = |title: &str, ids: IndexMap<&String, Vec<&String>>| {
        let points: Vec<String> =
            ids.iter().map(|(text, ids)| format!("{}: {text}", joined(ids, ", "))).collect();
        (!points.is_empty()).then(|| Block::Topic { title: title.to_owned(), points, listing: Vec::new() })
    };
    let sources = by_text(claims, |claim| claim.source.iter().filter(|&own| Some(own) != source.as_ref()));
    let notes = by_text(claims, |claim| claim.note.iter().chain(claim.families.iter().flat_map(|f| &f.note)));
    let mut blocks = vec![Block::Heading("The claims".to_owned())];
    blocks.extend(source.iter().map(|source| Block::Paragraph(format!("Claims of {source}"))));
    blocks.extend(readings(claims).chain([summary::statements(claims)]));
    blocks.extend(topic("Sources", sources).into_iter().chain(topic("Notes", notes)));
    blocks
}

/// In Markdown and LaTeX it stands on its own: it says how it was made, and states the claims.
pub fn report(outcome: &Outcome, format: Format) -> anyhow::Result<Vec<Block>> {
    let Outcome { catalogue, reviews, saved, up_to, budget } = outcome;
    let shown = |verdict: Verdict| match format {
        Format::Text => output::verdict(verdict, super::exit(verdict)),
        _ => verdict.to_string(),
    };
    let mut blocks = Vec::new();
    if format != Format::Text {
        let of = catalogue.source.as_ref().map(|source| format!(" of {source}")).unwrap_or_default();
        blocks.push(Block::Heading(format!("A check of the claims{of}")));
        blocks.push(Block::Paragraph(format!(
            "Computed by kappasat {} for operands with up to {up_to} states, with a budget of {} s for each search. {VERDICTS}",
            env!("CARGO_PKG_VERSION"),
            budget.as_secs_f64()
        )));
    }
    blocks.extend([summary::verdicts(catalogue, &reviews.claims), Block::Paragraph(LEGEND.to_owned())]);
    blocks.extend(readings(&catalogue.claims));
    for (review, saved) in reviews.claims.iter().zip(saved) {
        let (claim, mut points, mut listing) = (review.claim, details(review, format), Vec::new());
        if let Some((cell, witness)) = review.counterexample() {
            let saved = saved.as_ref().map(|path| format!(", saved as {}", path.display()));
            points.push(format!("counterexample at {}{}:", cell.place(), saved.unwrap_or_default()));
            listing = crate::cli::witness::operands(witness)?
                .lines()
                .filter(|l| !l.is_empty())
                .map(String::from)
                .collect();
        }
        let disagrees = review.verdict() > Verdict::Unknown;
        let reading = if disagrees && claim.reading.is_some() { " as we read it" } else { "" };
        let from = summary::holds_from(review).map(|from| format!("; {from}, checked to {up_to}"));
        let source = claim.source.as_ref().filter(|&own| disagrees && Some(own) != catalogue.source.as_ref());
        let source = source.map(|source| format!(" ({source})"));
        let title = format!(
            "{}: {}{reading}{}",
            claim.id,
            shown(review.verdict()),
            joined(from.iter().chain(&source), "")
        );
        blocks.extend((!points.is_empty()).then_some(Block::Topic { title, points, listing }));
    }
    for edge in reviews.claims.iter().flat_map(|review| &review.edges).filter(|edge| !edge.cells.is_empty()) {
        let about = edge.claim.note.as_deref().unwrap_or_default();
        let points =
            Some(details(edge, format)).filter(|all| !all.is_empty()).unwrap_or(vec!["it holds".to_owned()]);
        let title = format!("{}, apart from its verdict: {about}", edge.claim.id);
        blocks.push(Block::Topic { title, points, listing: Vec::new() });
    }
    // On a terminal, standard error gives each cause.
    if format != Format::Text {
        blocks.extend(catalogue.malformed.iter().map(|fault| Block::Topic {
            title: format!("{}: malformed, and not checked", fault.id),
            points: vec![fault.cause.clone()],
            listing: Vec::new(),
        }));
    }
    let tally = [Verdict::Confirmed, Verdict::Refuted, Verdict::NotTight, Verdict::Unknown]
        .map(|v| (reviews.claims.iter().filter(|review| review.verdict() == v).count(), shown(v)));
    let tally = tally.into_iter().chain([(catalogue.malformed.len(), "malformed".to_owned())]);
    let tally = tally.filter(|(count, _)| *count > 0).map(|(count, word)| format!("{count} {word}"));
    let stopped = reviews.stopped.as_ref().map(|limit| format!("; cut short: {limit}"));
    let tally = Block::Paragraph(joined(tally, ", ") + &stopped.unwrap_or_default());
    if format == Format::Text {
        blocks.push(tally);
    } else {
        blocks.insert(2, tally);
        blocks.extend(list(catalogue));
    }
    Ok(blocks)
}

/// The first few of `lines`, and how many more there are.
fn few(lines: impl ExactSizeIterator<Item = String>) -> impl Iterator<Item = String> {
    let rest = lines.len().checked_sub(MOST_DETAILS).filter(|&rest| rest > 1);
    let more = rest.map(|rest| format!("and {rest} more, which --json lists"));
    lines.take(MOST_DETAILS + usize::from(rest.is_none())).chain(more)
}

/// A line for each of the worst cells that are not confirmed, and for each failure of a family.
fn details(review: &Review, format: Format) -> Vec<String> {
    let mut cells: Vec<_> = review.cells.iter().filter(|(c, f)| f.verdict(c) != Verdict::Confirmed).collect();
    cells.sort_by_key(|(cell, finding)| std::cmp::Reverse(finding.verdict(cell)));
    let cells = cells.iter().map(|(cell, finding)| format!("{}: {}", cell.place(), trouble(cell, finding)));
    let failures =
        review.family.failed.iter().map(|f| format!("{}: the stated witness fails: {}", f.place(), f.reason));
    let mut lines: Vec<String> = few(cells).chain(few(failures)).collect();
    lines.extend(summary::holds_at(review));
    if format != Format::Text {
        lines.extend(review.fault.iter().map(ToString::to_string));
    } else if review.fault.is_some() {
        lines.push("it has no value at some size of its range; see the error below".to_owned());
    }
    match &review.unsearched {
        Some((size, reason)) => lines.push(format!("not searched in full from size {size} on: {reason}")),
        None if review.cells.is_empty() && review.fault.is_none() => {
            lines.push("no operand of the sizes searched is in its range; raise --up-to".to_owned())
        }
        None => {}
    }
    if review.family.cut_short {
        lines.push("a limit ended the check of the stated witnesses".to_owned());
    }
    lines
}

fn letters(count: usize) -> String {
    format!("{count} letter{}", if count == 1 { "" } else { "s" })
}

/// What makes the cell's verdict.
fn trouble(cell: &Cell, finding: &Finding) -> String {
    let (bound, least, needed) = (cell.bound, cell.least.unwrap_or(0), cell.letters_needed.unwrap_or(1));
    if let Some(witness) = finding.counterexample() {
        let claimed = match witness.value() {
            value if value < least && least < bound => format!("at least {least} is claimed"),
            value if value < bound || (value > bound && cell.relation.is_upper()) => {
                format!("{bound} is claimed")
            }
            _ => format!("{} are said to be needed for {bound}", letters(needed)),
        };
        return format!(
            "{} with {}, where {claimed}",
            crate::cli::witness::value(witness),
            letters(witness.letters())
        );
    }
    let missed = |what: String, over: Alphabet, evidence: &Evidence| {
        format!(
            "{what} not reached with {} (evidence: {evidence})",
            over.letters().map_or("any alphabet".into(), letters)
        )
    };
    let open = |what: String, exclusion: &Option<Exclusion>| {
        let Some(Exclusion::Open { holds_to, reason }) = exclusion else { return None };
        let holds =
            holds_to.map(|(k, evidence)| format!(" with more than {} (to there: {evidence})", letters(k)));
        Some(format!("open whether {what}{}: {reason}", holds.unwrap_or_default()))
    };
    match &finding.reach {
        Reach::Missed { over, evidence, most, wider, .. } if cell.relation.is_lower() => {
            let most = most.filter(|&most| most > 0).map(|most| format!("; the most is {most}"));
            let wider = wider.fewest().map(|f| format!("; {} reach it", letters(f.witness.letters())));
            missed(format!("{bound} is"), *over, evidence) + &joined(most.into_iter().chain(wider), "")
        }
        Reach::Gaps { letters, evidence, values } => {
            let verb = if values.len() == 1 { "is" } else { "are" };
            missed(format!("{} {verb}", joined(values, ", ")), Alphabet::Letters(*letters), evidence)
        }
        reach => {
            let reach = match reach {
                Reach::Open(reason) if cell.relation.is_lower() => {
                    let what = if cell.relation == Relation::EveryValue { "each value to " } else { "" };
                    Some(format!("open whether {what}{bound} is reached: {reason}"))
                }
                _ => None,
            };
            let parts = [
                open(format!("{bound} holds"), &finding.above),
                open(format!("none is below {least}"), &finding.below),
                reach,
                open(format!("{} are needed", letters(needed)), &finding.fewer),
            ];
            joined(parts.into_iter().flatten(), "; ")
        }
    }
}
