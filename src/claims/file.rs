//! Claims files. A claim that loads names only known things, and each variable in it has a value.

use std::collections::HashSet;

use serde::Deserialize;
use toml::Spanned;

use super::claim::{Bound, Claim, Counted, Family, Relation};
use super::{Catalogue, MAX_SIZE};
use crate::automata::{Class, Operation};
use crate::notation::Pattern;
use crate::problem::{Condition, Formula, Operand, Problem};
use crate::support::syntax::UnknownName;

const FORMAT: &str = "kappasat-claims";
const VERSION: u64 = 1;
/// Each multiplies the cells by the number of states.
const MAX_PARAMETERS: usize = 2;

/// Read first, so that a later version is named as such and not by its first new field.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: String,
    #[serde(rename = "version")]
    _version: u64,
    source: Option<String>,
    #[serde(default)]
    claim: Vec<Entry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Entry {
    id: Spanned<String>,
    class: Option<String>,
    #[serde(default)]
    each_class: Vec<String>,
    op: String,
    #[serde(default)]
    with: Vec<String>,
    bound: BoundEntry,
    #[serde(default)]
    relation: Relation,
    #[serde(default)]
    range: Vec<String>,
    letters: Option<Written>,
    only_letters: Option<usize>,
    #[serde(default)]
    family: Vec<FamilyEntry>,
    #[serde(default)]
    edge: Vec<EdgeEntry>,
    #[serde(default)]
    computed: bool,
    #[serde(default)]
    corrects: Vec<String>,
    #[serde(default)]
    atlas_sizes: Vec<usize>,
    note: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a whole number, or a formula in quotes")]
enum Written {
    Number(usize),
    Text(String),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a formula in quotes, or { from = N, values = [...] }")]
enum BoundEntry {
    Formula(Written),
    Values { from: usize, values: Vec<usize> },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FamilyEntry {
    pattern: String,
    #[serde(default)]
    range: Vec<String>,
    note: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct EdgeEntry {
    about: String,
    range: Vec<String>,
    letters: Option<Written>,
    pattern: Option<String>,
}

pub fn parse(text: &str) -> Result<Catalogue, String> {
    let tidy = |error: toml::de::Error| error.to_string().trim_end().to_owned();
    let header: Header = toml::from_str(text).map_err(tidy)?;
    match header {
        Header { format: Some(format), version: Some(1..=VERSION) } if format == FORMAT => {}
        Header { format: Some(format), version: Some(version) } if format == FORMAT => {
            return Err(format!(
                "the version is {version}; this kappasat reads {FORMAT} up to version {VERSION}"
            ));
        }
        _ => return Err(format!("a claims file begins with format = \"{FORMAT}\" and version = {VERSION}")),
    }
    let file: File = toml::from_str(text).map_err(tidy)?;
    let place = |entry: &Entry, cause: String| {
        let line = text.bytes().take(entry.id.span().start).filter(|&byte| byte == b'\n').count() + 1;
        format!("line {line}: claim {}: {cause}", entry.id.get_ref())
    };
    let (mut claims, mut ids) = (Vec::new(), HashSet::new());
    for entry in &file.claim {
        for claim in entry.claims().map_err(|cause| place(entry, cause))? {
            if !ids.insert(claim.id.to_lowercase()) {
                return Err(place(entry, format!("the id {} is there twice", claim.id)));
            }
            claims.push(claim);
        }
    }
    for entry in &file.claim {
        let known = || claims.iter().map(|claim| claim.id.as_str());
        if let Some(id) = entry.corrects.iter().find(|id| known().all(|known| known != *id)) {
            return Err(place(entry, format!("corrects: {}", UnknownName::new("claim", id, known()))));
        }
    }
    if claims.is_empty() {
        return Err("there is no [[claim]]".to_owned());
    }
    Ok(Catalogue { source: file.source, claims })
}

/// Reads formulas in the variables that have a value.
struct Scope(Vec<char>);

impl Scope {
    fn formula(&self, field: &str, text: &str) -> Result<Formula, String> {
        let formula: Formula = text.parse().map_err(|e| format!("{field}: {e}"))?;
        match formula.variables().into_iter().find(|name| !self.0.contains(name)) {
            Some('m') => Err(format!("{field}: '{text}' uses m, but the operation has one operand")),
            Some(name) => {
                Err(format!("{field}: '{text}' uses {name}, which is not m, n or a count in 'with'"))
            }
            None => Ok(formula),
        }
    }

    fn written(&self, field: &str, written: &Written) -> Result<Formula, String> {
        match written {
            Written::Number(number) => self.formula(field, &number.to_string()),
            Written::Text(text) => self.formula(field, text),
        }
    }

    fn range(&self, texts: &[String]) -> Result<Vec<Formula>, String> {
        let comparison = |text: &String| match self.formula("range", text)? {
            formula if formula.compares() => Ok(formula),
            _ => Err(format!("range: '{text}' is not a comparison such as 'n>=3'")),
        };
        texts.iter().map(comparison).collect()
    }
}

impl Entry {
    /// One claim, or one for each class of `each-class`.
    fn claims(&self) -> Result<Vec<Claim>, String> {
        let id = self.id.get_ref();
        let allowed = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
        if !id.starts_with(|c: char| c.is_ascii_alphanumeric()) || !id.chars().all(allowed) {
            return Err(
                "an id is letters, digits, '-', '_' and '.', and begins with a letter or digit".to_owned()
            );
        }
        let classes = |text: &str| -> Result<Vec<Class>, String> {
            text.split(',').map(|name| name.parse().map_err(|e| format!("class: {e}"))).collect()
        };
        let suffixed = |text: &String| {
            let classes = classes(text)?;
            let names: Vec<_> = classes.iter().map(|class| class.name().trim_end_matches("-ideal")).collect();
            self.claim(format!("{id}-{}", names.join("-")), &classes)
        };
        match (&self.class, &self.each_class[..]) {
            (Some(text), []) => Ok(vec![self.claim(id.clone(), &classes(text)?)?]),
            (None, each @ [_, ..]) => each.iter().map(suffixed).collect(),
            _ => Err("give one of class and each-class".to_owned()),
        }
    }

    fn claim(&self, id: String, classes: &[Class]) -> Result<Claim, String> {
        let (shape, counted) = self.shape(classes)?;
        let mut parameters: Vec<char> = counted.iter().flat_map(|c| c.count.variables()).collect();
        parameters.retain(|name| !"mn".contains(*name));
        parameters.sort_unstable();
        parameters.dedup();
        if parameters.len() > MAX_PARAMETERS {
            return Err(format!("with: there are more than {MAX_PARAMETERS} parameters"));
        }
        let scope =
            Scope(shape.variables().iter().map(|&(name, _)| name).chain(parameters.clone()).collect());
        counted.iter().try_for_each(|c| scope.formula("with", &c.count.to_string()).map(drop))?;

        let only_letters = self.only_letters.or(shape.two_letter_condition().map(|_| 2));
        only_letters
            .iter()
            .try_for_each(|&k| shape.admit_letters(k))
            .map_err(|e| format!("only-letters: {e}"))?;
        if self.only_letters.is_some()
            && (self.letters.is_some() || self.edge.iter().any(|e| e.letters.is_some()))
        {
            return Err("give only one of letters and only-letters".to_owned());
        }
        if self.relation == Relation::Equal && only_letters.is_none() {
            return Err("an equality is checked over one alphabet: give only-letters".to_owned());
        }
        if self.atlas_sizes.iter().any(|size| !(1..=MAX_SIZE).contains(size)) {
            return Err(format!("atlas-sizes: a size is from 1 to {MAX_SIZE}"));
        }
        let letters =
            |written: &Option<Written>| written.as_ref().map(|w| scope.written("letters", w)).transpose();
        let family = |text: &String, range: &[String], note: &Option<String>| {
            let pattern: Pattern = text.parse().map_err(|e| format!("pattern: {e}"))?;
            if pattern.arity() != shape.operands().len() {
                let (given, wanted) = (pattern.arity(), shape.operands().len());
                return Err(format!("pattern: it has {given} automata, but {} takes {wanted}", self.op));
            }
            Ok(Family { pattern, range: scope.range(range)?, note: note.clone() })
        };
        let mut claim = Claim {
            id,
            shape: shape.clone(),
            counted,
            parameters,
            with: self.with.clone(),
            bound: match &self.bound {
                BoundEntry::Formula(written) => Bound::Formula(scope.written("bound", written)?),
                BoundEntry::Values { from, values } => Bound::Values { from: *from, values: values.clone() },
            },
            relation: self.relation,
            range: scope.range(&self.range)?,
            letters: letters(&self.letters)?,
            only_letters,
            families: self
                .family
                .iter()
                .map(|f| family(&f.pattern, &f.range, &f.note))
                .collect::<Result<_, _>>()?,
            edges: Vec::new(),
            computed: self.computed,
            corrects: self.corrects.clone(),
            atlas_sizes: self.atlas_sizes.clone(),
            note: self.note.clone(),
        };
        let edge = |edge: &EdgeEntry| {
            Ok(Claim {
                range: scope.range(&edge.range)?,
                letters: letters(&edge.letters)?.or(claim.letters.clone()),
                families: edge
                    .pattern
                    .iter()
                    .map(|text| family(text, &[], &None))
                    .collect::<Result<_, _>>()?,
                note: Some(edge.about.clone()),
                ..claim.clone()
            })
        };
        claim.edges =
            self.edge.iter().map(edge).collect::<Result<_, String>>().map_err(|e| format!("edge: {e}"))?;
        Ok(claim)
    }

    fn shape(&self, classes: &[Class]) -> Result<(Problem, Vec<Counted>), String> {
        let pair = [classes[0], classes[classes.len() - 1]];
        let arity = Operation::parse(&self.op, pair).map_err(|e| format!("op: {e}"))?.arity();
        if classes.len() > arity {
            return Err(format!("class names {} classes, but {} takes {arity}", classes.len(), self.op));
        }
        let mut operands: Vec<Operand> =
            pair[2 - arity..].iter().map(|&class| Operand::new(class, 1)).collect();
        let mut counted = Vec::new();
        for text in &self.with {
            let (chosen, name) = match text.split_once(':') {
                None => (0..arity, text.as_str()),
                Some(("K", name)) if arity == 2 => (0..1, name),
                Some(("L", name)) => (arity - 1..arity, name),
                Some((other, _)) => return Err(format!("with: {} has no operand '{other}'", self.op)),
            };
            let by_formula = |condition, count: &str| -> Result<Vec<Counted>, String> {
                let count: Formula = count.parse().map_err(|e| format!("with: {e}"))?;
                Ok(chosen
                    .clone()
                    .map(|operand| Counted { operand, condition, count: count.clone() })
                    .collect())
            };
            match (name.parse::<Condition>(), name.split_once('=').map(|(name, count)| (name.trim(), count)))
            {
                (Ok(condition), _) => operands[chosen].iter_mut().for_each(|o| o.conditions.push(condition)),
                (_, Some(("finals", count))) => counted.extend(by_formula(Condition::Finals, count)?),
                (_, Some(("other-finals", count))) => {
                    counted.extend(by_formula(Condition::OtherFinals, count)?)
                }
                (Err(unknown), _) => return Err(format!("with: {unknown}")),
            }
        }
        Ok((Problem::new(&self.op, operands).map_err(|e| format!("op: {e}"))?, counted))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOUND: &str = r#"format = "kappasat-claims"
version = 1
[[claim]]
id = "mine"
class = "regular,left"
op = "star(union(K,L))"
with = ["K:finals=k", "L:no-empty-word"]
bound = "mn+k"
range = ["k>=1", "k<m", "n=2"]
letters = 2
"#;

    #[test]
    fn a_claim_unfolds_to_its_cells() {
        let cells = parse(SOUND).unwrap().claims[0].cells(3).unwrap();
        let shown: Vec<_> = cells.iter().map(|cell| (cell.place(), cell.bound)).collect();
        let expected = [("m = 2, n = 2, k = 1", 5), ("m = 3, n = 2, k = 1", 7), ("m = 3, n = 2, k = 2", 8)];
        assert_eq!(shown, expected.map(|(place, bound)| (place.to_owned(), bound)));
        assert_eq!(
            cells[2].problem.to_string(),
            "star(union(K,L)) of regular and left-ideal, m = 3, n = 2, K with finals=2, L with no-empty-word"
        );
    }

    #[test]
    fn each_fault_is_named_with_its_place() {
        for (from, to, said) in [
            ("version = 1", "version = 2\nlater = 1", "up to version 1"),
            ("format = \"kappasat-claims\"", "", "begins with format"),
            ("bound =", "buond =", "line 8"),
            ("mn+k", "mn+j", "line 4: claim mine: bound: 'mn+j' uses j"),
            ("mn+k", "mn+", "bound: expected a number"),
            ("regular,left", "regular,lefd", "did you mean 'left'"),
            ("regular,left", "left,left,left", "3 classes"),
            ("star(union(K,L))", "star(onion(K,L))", "op: "),
            ("\"n=2\"", "\"3\"", "not a comparison"),
            ("L:no", "M:no", "no operand 'M'"),
            ("finals=k", "finals=i+j+k", "more than 2 parameters"),
            ("\"mine\"", "\"../mine\"", "an id is"),
            ("letters = 2", "letters = -2", "line 10"),
            ("letters = 2", "only-letters = 0", "at least one letter"),
            ("letters = 2", "relation = \"equal\"", "give only-letters"),
            ("letters = 2", "corrects = [\"mien\"]", "did you mean 'mine'"),
            ("letters = 2", "each-class = [\"left\"]", "one of class and each-class"),
            ("letters = 2", "[[claim.family]]\npattern = \"a: id; final: 0\"", "has 1 automata"),
            ("letters = 2", "[[claim]]\nid = \"Mine\"\nclass = \"left\"\nop = \"star\"\nbound = 1", "twice"),
        ] {
            assert!(SOUND.contains(from), "{from}");
            let error = parse(&SOUND.replace(from, to)).unwrap_err();
            assert!(error.contains(said), "{to}: {error}");
        }
    }
}
