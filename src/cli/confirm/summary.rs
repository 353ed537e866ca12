//! The tables of `confirm`: one row for each claim, with its statement or with its verdict.

use std::collections::BTreeSet;

use serde_json::json;

use super::document::{Block, Entry};
use crate::claims::{Bound, Catalogue, Cell, Claim, Finding, Reach, Relation, Review, Verdict, Wider};

type Judged = (Cell, Finding);

pub const LEGEND: &str = "\
holds for: the alphabets over which nothing exceeds the bound at these sizes.
letters, fewest: those claimed to reach the bound and the fewest that do, for each size from the
  smallest (the most over its cells). ≤ is not proved least, ? is open, and - is not reached.
family: the size up to which the witnesses that the claim spells out were checked.
proved: at all these sizes the bound holds over every alphabet, or is reached by one of those
  witnesses, or is tight, which is both. The rest is known only for the sizes searched.";

pub fn joined(items: impl IntoIterator<Item = impl ToString>, between: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between)
}

fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [Entry; N]>) -> Block {
    Block::Table([header.map(Entry::from)].into_iter().chain(rows).map(Vec::from).collect())
}

/// The bound, after the least value and with the sign of its relation.
fn bound(claim: &Claim) -> Entry {
    let least = claim.least.as_ref().map(|least| (least.to_string(), least.latex()));
    let (sign, math_sign) = match (claim.relation, least) {
        (Relation::EveryValue, least) => {
            let (text, math) = least.unwrap_or(("1".into(), "1".into()));
            (format!("each of {text}.."), format!(r"\mbox{{each of }}{math},\dots,"))
        }
        (Relation::AtLeast, _) => ("≥ ".into(), r"\ge ".into()),
        (_, Some((text, math))) => (format!("{text}.."), format!(r"{math},\dots,")),
        (Relation::AtMost, None) => ("≤ ".into(), r"\le ".into()),
        (Relation::Equal, None) => ("= ".into(), "=".into()),
        (Relation::Tight, None) => Default::default(),
    };
    let math =
        if let Bound::Formula(formula) = &claim.bound { Some(math_sign + &formula.latex()) } else { None };
    Entry { text: format!("{sign}{}", claim.bound), math }
}

pub fn statements(claims: &[Claim]) -> Block {
    let row = |claim: &Claim| {
        let Claim { shape, .. } = claim;
        let mut classes = shape.classes.clone();
        classes.dedup();
        let operation = match shape.measure.is_kappa() {
            true => claim.operation(),
            false => format!("{} of {}", shape.measure, claim.operation()),
        };
        let parameters = claim.parameters.iter().filter_map(|parameter| {
            Some(format!("{}={}", parameter.name, joined(parameter.ends.as_ref()?, "..")))
        });
        let conditions = (claim.range.iter().map(ToString::to_string).chain(parameters))
            .chain(shape.with.iter().cloned())
            .chain(shape.unrestricted.then(|| "unrestricted".to_owned()))
            .chain(shape.also.iter().map(|bound| format!("also {bound}")));
        let only = claim.only_letters.map(|only| format!("only {only}"));
        let letters = only.or(claim.letters.as_ref().map(ToString::to_string));
        let needed =
            claim.letters_needed.as_ref().map(|needed| match claim.letters.as_ref() == Some(needed) {
                true => "no fewer".to_owned(),
                false => format!("at least {needed}"),
            });
        [
            claim.id.clone().into(),
            joined(classes, ",").into(),
            operation.into(),
            bound(claim),
            format!("{}{}", claim.relation, if claim.computed { ", computed" } else { "" }).into(),
            joined(conditions, ", ").into(),
            joined(letters.into_iter().chain(needed), ", ").into(),
        ]
    };
    table(["claim", "class", "operation", "bound", "relation", "where", "letters"], claims.iter().map(row))
}

pub fn verdicts(catalogue: &Catalogue, reviews: &[Review]) -> Block {
    let malformed = catalogue.malformed.iter().map(|fault| {
        let mut row: [Entry; 10] = Default::default();
        (row[0], row[2]) = (fault.id.clone().into(), "malformed".into());
        row
    });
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
    table(header, reviews.iter().map(row).chain(malformed))
}

/// As in "holds from n = 3" or "holds from m = n = 3".
pub fn holds_from(review: &Review) -> Option<String> {
    let from = review.holds_from()?;
    Some(format!("holds from {} = {}", joined(from.iter().map(|(name, _)| name), " = "), from[0].1))
}

/// For a claim that fails, and not only at small sizes: where it does hold.
pub fn holds_at(review: &Review) -> Option<String> {
    let confirmed = |(cell, finding): &&Judged| finding.verdict(cell) == Verdict::Confirmed;
    let cells: Vec<&Judged> = review.cells.iter().filter(confirmed).collect();
    (review.verdict() > Verdict::Unknown && !cells.is_empty() && review.holds_from().is_none())
        .then(|| format!("it holds at {}", sizes(review.claim, &cells, review.verdict())))
}

/// A refuted or not tight claim shows only the cells that make it so.
fn row(review: &Review) -> [Entry; 10] {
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
    let family = if check.failed.is_empty() { joined(check.up_to, "") } else { "fails".to_owned() };
    [
        claim.id.clone().into(),
        bound(claim),
        joined([verdict.to_string()].into_iter().chain(holds_from(review)), "; ").into(),
        sizes(claim, &cells, verdict).into(),
        alphabets.into(),
        evidence.into(),
        by_size(&claimed).into(),
        if verdict == Verdict::Refuted { Entry::default() } else { by_size(&fewest).into() },
        family.into(),
        proved(review).into(),
    ]
}

/// What is proved for all sizes, as in "holds for all n ≥ 1; tight for all n ≥ 3".
fn proved(review: &Review) -> String {
    let holds = review.upper.as_ref().map(|proof| proof.statement().sizes());
    let reached = review.family.proof.as_ref().map(|proof| proof.statement().sizes());
    match (holds, review.tight()) {
        (Some(holds), Some((_, tight))) if holds != tight => {
            format!("holds for all {holds}; tight for all {tight}")
        }
        (_, Some((_, tight))) => format!("tight for all {tight}"),
        (Some(holds), None) => format!("holds for all {holds}"),
        (None, None) => reached.map(|sizes| format!("reached for all {sizes}")).unwrap_or_default(),
    }
}

/// As in "m=2..5 n=2..5 m<n".
fn sizes(claim: &Claim, cells: &[&Judged], verdict: Verdict) -> String {
    let Some((first, _)) = cells.first() else { return "none".to_owned() };
    let (mut parts, mut combinations) = (Vec::new(), 1);
    for (index, (name, _)) in first.variables.iter().enumerate() {
        let values: BTreeSet<usize> = cells.iter().map(|(cell, _)| cell.variables[index].1).collect();
        let values: Vec<usize> = values.into_iter().collect();
        parts.push(format!("{name}={}", crate::runs::runs(&values, "..", 2).join(",")));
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
    for (cell, finding) in cells {
        let (alphabet, evidence) = match finding.bounds().map(|bounds| bounds.extent()) {
            _ if finding.counterexample().is_some() => return (String::new(), "witness".to_owned()),
            None if finding.verdict(cell) == Verdict::Confirmed => continue,
            None => return Default::default(),
            Some(None) => return ("?".to_owned(), String::new()),
            Some(Some(extent)) => extent,
        };
        widest = widest.into_iter().chain(alphabet.letters()).min();
        kinds.extend(json!(evidence).as_str().map(str::to_owned));
    }
    let alphabets = match (widest, claim.only_letters) {
        _ if cells.is_empty() => String::new(),
        // A lower bound rests on its witnesses alone.
        _ if kinds.is_empty() => return (String::new(), "witness".to_owned()),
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
            Reach::Reached(fewest) | Reach::Missed { wider: Wider::Reached(fewest), .. } => {
                most = most.max(fewest.witness.letters());
                needed = needed.max(cell.only_letters.unwrap_or(fewest.too_few.map_or(1, |(k, _)| k + 1)));
            }
            Reach::Missed { wider: Wider::Missed, .. } | Reach::Gaps { .. } => return "-".to_owned(),
            Reach::Missed { .. } | Reach::Open(_) | Reach::NoOperand => open = true,
        }
    }
    if open { "?".to_owned() } else { format!("{}{most}", if needed < most { "≤" } else { "" }) }
}
