//! The answers of `confirm` for a person: one table, and then whatever is not plainly confirmed.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::claims::{Catalogue, Cell, Claim, Finding, Reach, Relation, Review, Upper, Verdict};
use crate::cli::table::{self, Format};
use crate::cli::{output, report};
use crate::search::{Alphabet, Evidence};

type Judged = (Cell, Finding);

/// So many cells of one claim are told in words; `--json` has them all.
const MOST_DETAILS: usize = 4;

const LEGEND: &str = "\
holds for: the alphabets over which nothing exceeds the bound at these sizes.
letters, fewest: those claimed to reach the bound and the fewest that do, for each size from the
  smallest (the most over its cells). ≤ is not proved least, ? is open, and - is not reached.
family: the size up to which the witnesses that the claim spells out were checked.
proved: one of them is proved to reach the bound from that size on. That nothing exceeds the bound
  is known only for the sizes searched.
";

fn joined(items: impl IntoIterator<Item = impl ToString>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

pub fn list(catalogue: &Catalogue, claims: &[&Claim]) -> anyhow::Result<String> {
    let mut rows = vec![
        ["claim", "class", "operation", "bound", "relation", "where", "letters"].map(String::from).to_vec(),
    ];
    let mut notes: indexmap::IndexMap<&String, Vec<&String>> = indexmap::IndexMap::new();
    for claim in claims {
        let mut classes: Vec<_> = claim.shape().operands().iter().map(|operand| operand.class).collect();
        classes.dedup();
        let only = claim.only_letters.map(|only| format!("only {only}"));
        rows.push(vec![
            claim.id.clone(),
            joined(classes, ","),
            claim.shape().operation().to_string(),
            claim.bound.to_string(),
            format!("{}{}", claim.relation, if claim.computed { ", computed" } else { "" }),
            joined(claim.range.iter().map(ToString::to_string).chain(claim.with.iter().cloned()), ", "),
            only.or(claim.letters.as_ref().map(ToString::to_string)).unwrap_or_default(),
        ]);
        for note in claim.note.iter().chain(claim.families.iter().flat_map(|family| &family.note)) {
            notes.entry(note).or_default().push(&claim.id);
        }
    }
    let source =
        catalogue.source.as_ref().map(|source| format!("Claims of {source}\n\n")).unwrap_or_default();
    let notes = joined(notes.iter().map(|(note, ids)| format!("{}: {note}", joined(ids, ", "))), "\n");
    Ok(format!("{source}{}\n{notes}", table::render(&rows, Format::Text)?))
}

pub fn report(reviews: &[Review], saved: &[Option<PathBuf>]) -> anyhow::Result<String> {
    let header = [
        "claim",
        "bound",
        "verdict",
        "sizes",
        "holds for",
        "evidence",
        "letters",
        "fewest",
        "family",
        "proved",
    ];
    let rows: Vec<Vec<String>> =
        [header.map(String::from).to_vec()].into_iter().chain(reviews.iter().map(row)).collect();
    let mut text = format!("{}\n{LEGEND}", table::render(&rows, Format::Text)?);
    for (review, saved) in reviews.iter().zip(saved) {
        let details = details(review);
        if !details.is_empty() {
            text += &format!("\n{}: {}\n{details}", review.claim.id, coloured(review.verdict()));
        }
        if let Some((cell, witness)) = review.counterexample() {
            let saved =
                saved.as_ref().map(|path| format!(", saved as {}", path.display())).unwrap_or_default();
            text += &format!("  counterexample at {}{saved}:\n", cell.place());
            let automata = report::witness_text(witness)?;
            text.extend(automata.lines().filter(|line| !line.is_empty()).map(|line| format!("    {line}\n")));
        }
    }
    for edge in reviews.iter().flat_map(|review| &review.edges).filter(|edge| !edge.cells.is_empty()) {
        let (details, about) = (details(edge), edge.claim.note.as_deref().unwrap_or_default());
        let details = if details.is_empty() { "  it holds\n" } else { &details };
        text += &format!("\n{}, apart from its verdict: {about}\n{details}", edge.claim.id);
    }
    let tally = [Verdict::Confirmed, Verdict::Refuted, Verdict::NotTight, Verdict::Unknown]
        .map(|verdict| (reviews.iter().filter(|review| review.verdict() == verdict).count(), verdict));
    let tally =
        tally.iter().filter(|(count, _)| *count > 0).map(|(count, v)| format!("{count} {}", coloured(*v)));
    Ok(format!("{text}\n{}", joined(tally, ", ")))
}

fn coloured(verdict: Verdict) -> String {
    output::verdict(verdict, super::exit(verdict))
}

/// A refuted or not tight claim shows only the cells that make it so.
fn row(review: &Review) -> Vec<String> {
    let (claim, verdict) = (review.claim, review.verdict());
    let covered = |(cell, finding): &&Judged| verdict <= Verdict::Unknown || finding.verdict(cell) == verdict;
    let cells: Vec<&Judged> = review.cells.iter().filter(covered).collect();
    let by_size = |show: &dyn Fn(&[&Judged]) -> String| {
        let values: Vec<String> = cells.chunk_by(|a, b| a.0.size() == b.0.size()).map(show).collect();
        let constant = values.windows(2).all(|pair| pair[0] == pair[1]);
        joined(values.iter().take(if constant { 1 } else { values.len() }), ",")
    };
    let claimed = |group: &[&Judged]| {
        joined(group.iter().filter_map(|(cell, _)| cell.only_letters.or(cell.letters)).max(), "")
    };
    let (alphabets, evidence) = holds_for(claim, &cells);
    let check = &review.family;
    vec![
        claim.id.clone(),
        format!("{}{}", ["≤ ", "", "= "][claim.relation as usize], claim.bound),
        verdict.to_string(),
        sizes(claim, &cells, verdict),
        alphabets,
        evidence,
        by_size(&claimed),
        if verdict == Verdict::Refuted { String::new() } else { by_size(&fewest) },
        if check.failed.is_empty() {
            joined(check.reached.iter().map(Cell::size).max(), "")
        } else {
            "fails".to_owned()
        },
        joined(check.proof.iter().map(|proof| format!("reached for all {}", proof.statement.sizes())), ""),
    ]
}

/// As in "m=2..5 n=2..5 m<n".
fn sizes(claim: &Claim, cells: &[&Judged], verdict: Verdict) -> String {
    let Some((first, _)) = cells.first() else { return "none".to_owned() };
    let (mut parts, mut combinations) = (Vec::new(), 1);
    for (index, (name, _)) in first.variables.iter().enumerate() {
        let values: BTreeSet<usize> = cells.iter().map(|(cell, _)| cell.variables[index].1).collect();
        let values: Vec<usize> = values.into_iter().collect();
        let runs = values.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}..{last}"),
            single => joined(single, ""),
        });
        parts.push(format!("{name}={}", joined(runs, ",")));
        combinations *= values.len();
    }
    if cells.len() < combinations && verdict > Verdict::Unknown {
        parts.push("in part".to_owned());
    } else if cells.len() < combinations {
        parts.extend(claim.range.iter().filter(|f| f.variables().len() > 1).map(ToString::to_string));
    }
    parts.join(" ")
}

/// The alphabets over which the bound holds in all these cells, and the kinds of evidence.
fn holds_for(claim: &Claim, cells: &[&Judged]) -> (String, String) {
    let (mut widest, mut kinds) = (None::<usize>, BTreeSet::new());
    for (_, finding) in cells {
        let evidence = match &finding.upper {
            Upper::Broken(_) => return (String::new(), "witness".to_owned()),
            Upper::Open { holds_to: None, .. } => return ("?".to_owned(), String::new()),
            Upper::Open { holds_to: Some((letters, evidence)), .. } => {
                widest = Some(widest.map_or(*letters, |widest| widest.min(*letters)));
                evidence
            }
            Upper::Holds(evidence) => evidence,
        };
        kinds.insert(match evidence {
            Evidence::Counting => "counting",
            Evidence::Exhaustion => "exhaustion",
            Evidence::Solver => "solver",
            Evidence::Proof => "proof",
        });
    }
    let alphabets = match (widest, claim.only_letters) {
        _ if cells.is_empty() => String::new(),
        (Some(widest), _) => format!("|Σ|≤{widest}"),
        (None, Some(only)) => format!("|Σ|={only}"),
        (None, None) => "any Σ".to_owned(),
    };
    (alphabets, joined(kinds, "+"))
}

/// The fewest letters that do for every cell of one size.
fn fewest(group: &[&Judged]) -> String {
    let (mut most, mut needed, mut open) = (0, 0, false);
    for (cell, finding) in group {
        match &finding.reach {
            Reach::Reached(fewest) | Reach::Missed { wider: Some(fewest), .. } => {
                most = most.max(fewest.witness.letters());
                needed = needed.max(cell.only_letters.unwrap_or(fewest.too_few.map_or(1, |(k, _)| k + 1)));
            }
            Reach::Missed { .. } => return "-".to_owned(),
            Reach::Open(_) | Reach::NoOperand => open = true,
        }
    }
    if open { "?".to_owned() } else { format!("{}{most}", if needed < most { "≤" } else { "" }) }
}

/// A line for each of the worst cells that are not confirmed, and for each failure of a family.
fn details(review: &Review) -> String {
    let mut cells: Vec<_> = review.cells.iter().filter(|(c, f)| f.verdict(c) != Verdict::Confirmed).collect();
    cells.sort_by_key(|(cell, finding)| std::cmp::Reverse(finding.verdict(cell)));
    let cells = cells.iter().map(|(cell, finding)| format!("{}: {}", cell.place(), trouble(cell, finding)));
    let failures =
        review.family.failed.iter().map(|(c, why)| format!("{}: the stated witness fails: {why}", c.place()));
    let mut lines = Vec::new();
    for mut part in [cells.collect::<Vec<_>>(), failures.collect()] {
        if part.len() > MOST_DETAILS + 1 {
            let rest = part.split_off(MOST_DETAILS).len();
            part.push(format!("and {rest} more, which --json lists"));
        }
        lines.extend(part);
    }
    if review.cells.is_empty() {
        lines.push("no operand of the sizes searched is in its range; raise --up-to".to_owned());
    }
    if review.family.cut_short {
        lines.push("a limit ended the check of the stated witnesses".to_owned());
    }
    lines.iter().map(|line| format!("  {line}\n")).collect()
}

fn letters(count: usize) -> String {
    format!("{count} letter{}", if count == 1 { "" } else { "s" })
}

fn trouble(cell: &Cell, finding: &Finding) -> String {
    let bound = cell.bound;
    match (&finding.upper, &finding.reach) {
        (Upper::Broken(witness), _) => {
            format!("κ = {} with {}, where {bound} is claimed", witness.kappa(), letters(witness.letters()))
        }
        (_, Reach::Missed { over, evidence, most, wider }) if cell.relation != Relation::AtMost => {
            let over =
                if let Alphabet::Letters(count) = over { letters(*count) } else { "any alphabet".to_owned() };
            let most = most.map(|most| format!("; the most is {most}")).unwrap_or_default();
            let wider = wider.as_ref().map(|f| format!("; {} reach it", letters(f.witness.letters())));
            format!(
                "{bound} is not reached with {over} (evidence: {evidence}){most}{}",
                wider.unwrap_or_default()
            )
        }
        (Upper::Open { holds_to, reason }, _) => {
            let holds = holds_to
                .map(|(k, evidence)| format!(" with more than {} (to there: {evidence})", letters(k)));
            format!("open whether {bound} holds{}: {reason}", holds.unwrap_or_default())
        }
        (_, Reach::Open(reason)) => format!("open whether {bound} is reached: {reason}"),
        _ => String::new(),
    }
}
