//! One `[[claim]]` of a file. A claim that loads names only known things, and each variable in it
//! has a value.

use indexmap::IndexMap;
use serde::Deserialize;
use toml::Spanned;

use super::MAX_SIZE;
use super::claim::{Bound, Claim, Family, Parameter, Relation};
use super::shape::{Shape, with_exponents};
use crate::automata::{Class, Measure, Operation};
use crate::notation::Pattern;
use crate::problem::{Formula, Problem};

/// Each parameter multiplies the number of cells by its number of values.
const MAX_PARAMETERS: usize = 2;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Entry {
    pub id: Spanned<String>,
    class: Option<String>,
    #[serde(default)]
    each_class: Vec<String>,
    op: Option<String>,
    #[serde(default)]
    measure: Measure,
    #[serde(default)]
    unrestricted: bool,
    #[serde(default)]
    also: Vec<String>,
    #[serde(default)]
    parameters: IndexMap<String, String>,
    #[serde(default)]
    with: Vec<String>,
    bound: BoundEntry,
    least: Option<Written>,
    #[serde(default)]
    relation: Relation,
    #[serde(default)]
    range: Vec<String>,
    letters: Option<Written>,
    letters_needed: Option<Written>,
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
    source: Option<String>,
    reading: Option<String>,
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

/// The variables that have a value. It reads a formula only if that uses no other.
struct Scope(Vec<char>);

impl Scope {
    fn formula(&self, field: &str, text: &str) -> Result<Formula, String> {
        let formula: Formula = text.parse().map_err(|e| format!("{field}: {e}"))?;
        match formula.variables().into_iter().find(|name| !self.0.contains(name)) {
            Some('m') => Err(format!("{field}: '{text}' uses m, but the operation has one operand")),
            Some(name) => Err(format!("{field}: '{text}' uses {name}, which is not m, n or a parameter")),
            None => Ok(formula),
        }
    }

    fn written(&self, field: &str, written: &Written) -> Result<Formula, String> {
        match written {
            Written::Number(number) => self.formula(field, &number.to_string()),
            Written::Text(text) => self.formula(field, text),
        }
    }

    fn optional(&self, field: &str, written: &Option<Written>) -> Result<Option<Formula>, String> {
        written.as_ref().map(|written| self.written(field, written)).transpose()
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
    pub fn claims(&self) -> Result<Vec<Claim>, String> {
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
        let shape = self.shape(classes)?;
        let arity = shape.classes.len();
        let sizes = Scope(['m', 'n'][2 - arity..].to_vec());
        let counts = shape.counts().map_err(|e| format!("with: {e}"))?;
        let parameters = self.parameters(&sizes, &counts)?;
        let scope = Scope(sizes.0.into_iter().chain(parameters.iter().map(|p| p.name)).collect());
        counts.iter().try_for_each(|count| scope.formula("with", &count.to_string()).map(drop))?;
        let targets = shape.targets().map_err(|e| format!("also: {e}"))?;
        targets.iter().try_for_each(|target| scope.formula("also", target).map(drop))?;
        let outline = shape.outline(&scope.0).map_err(|e| e.to_string())?;
        let only_letters = self.only_letters.or(outline.two_letter_condition().map(|_| 2));
        self.check_fields(&outline, only_letters)?;

        let family = |text: &String, range: &[String], note: &Option<String>| {
            let pattern: Pattern = text.parse().map_err(|e| format!("pattern: {e}"))?;
            if pattern.arity() != arity {
                let given = pattern.arity();
                return Err(format!("pattern: it has {given} automata, but the operation takes {arity}"));
            }
            Ok(Family { pattern, range: scope.range(range)?, note: note.clone() })
        };
        let families = self.family.iter().map(|f| family(&f.pattern, &f.range, &f.note));
        let mut claim = Claim {
            id,
            shape,
            outline,
            parameters,
            bound: match &self.bound {
                BoundEntry::Formula(written) => Bound::Formula(scope.written("bound", written)?),
                BoundEntry::Values { from, values } => Bound::Values { from: *from, values: values.clone() },
            },
            relation: self.relation,
            least: scope.optional("least", &self.least)?,
            range: scope.range(&self.range)?,
            letters: scope.optional("letters", &self.letters)?,
            letters_needed: scope.optional("letters-needed", &self.letters_needed)?,
            only_letters,
            families: families.collect::<Result<_, _>>()?,
            edges: Vec::new(),
            source: self.source.clone(),
            reading: self.reading.clone(),
            computed: self.computed,
            corrects: self.corrects.clone(),
            atlas_sizes: self.atlas_sizes.clone(),
            note: self.note.clone(),
        };
        let edge = |edge: &EdgeEntry| {
            let families = edge.pattern.iter().map(|text| family(text, &[], &None));
            Ok(Claim {
                range: scope.range(&edge.range)?,
                letters: scope.optional("letters", &edge.letters)?.or(claim.letters.clone()),
                letters_needed: claim.letters_needed.clone().filter(|_| edge.letters.is_none()),
                families: families.collect::<Result<_, _>>()?,
                note: Some(edge.about.clone()),
                ..claim.clone()
            })
        };
        claim.edges =
            self.edge.iter().map(edge).collect::<Result<_, String>>().map_err(|e| format!("edge: {e}"))?;
        Ok(claim)
    }

    fn shape(&self, classes: &[Class]) -> Result<Shape, String> {
        let operation = match (&self.op, self.measure) {
            (Some(text), _) => text.clone(),
            (None, Measure::Semigroup) => "L".to_owned(),
            (None, Measure::Kappa) => return Err("missing field `op`".to_owned()),
        };
        let names = self.parameters.keys().flat_map(|name| name.chars()).chain(['m', 'n']);
        let sample = with_exponents(&operation, &names.map(|name| (name, 2)).collect::<Vec<_>>());
        let pair = [classes[0], classes[classes.len() - 1]];
        let arity = Operation::parse(&sample, pair).map_err(|e| format!("op: {e}"))?.arity();
        if classes.len() > arity {
            return Err(format!("class names {} classes, but {operation} takes {arity}", classes.len()));
        }
        Ok(Shape {
            operation,
            classes: pair[2 - arity..].iter().map(Class::to_string).collect(),
            with: self.with.clone(),
            measure: self.measure,
            unrestricted: self.unrestricted,
            also: self.also.clone(),
        })
    }

    /// The parameters: those that are declared, and any other variable in the `counts` of side conditions.
    fn parameters(&self, sizes: &Scope, counts: &[Formula]) -> Result<Vec<Parameter>, String> {
        let mut parameters = Vec::new();
        for (name, values) in &self.parameters {
            let (&[name @ (b'a'..=b'l' | b'o'..=b'z')], Some((first, last))) =
                (name.as_bytes(), values.split_once(".."))
            else {
                return Err("parameters: expected a small letter besides m and n, as in j = \"2..4\"".into());
            };
            let ends = [sizes.formula("parameters", first)?, sizes.formula("parameters", last)?];
            parameters.push(Parameter { name: char::from(name), ends: Some(ends) });
        }
        for name in counts.iter().flat_map(Formula::variables).filter(|name| !"mn".contains(*name)) {
            if parameters.iter().all(|known| known.name != name) {
                parameters.push(Parameter { name, ends: None });
            }
        }
        parameters.sort_by_key(|parameter| parameter.name);
        match parameters.len() {
            ..=MAX_PARAMETERS => Ok(parameters),
            _ => Err(format!("there are more than {MAX_PARAMETERS} parameters")),
        }
    }

    /// Refuses fields that do not go together.
    fn check_fields(&self, outline: &Problem, only_letters: Option<usize>) -> Result<(), String> {
        let admitted = only_letters.iter().try_for_each(|&letters| outline.check_alphabet_size(letters));
        admitted.map_err(|e| format!("only-letters: {e}"))?;
        let has_letters = self.letters.is_some() || self.edge.iter().any(|edge| edge.letters.is_some());
        Err(if self.only_letters.is_some() && has_letters {
            "give only one of letters and only-letters".to_owned()
        } else if only_letters.is_some() && self.letters_needed.is_some() {
            "letters-needed does not go with a claim about one alphabet".to_owned()
        } else if self.relation == Relation::Equal && self.least.is_some() {
            "an equality has its bound as least; leave least out".to_owned()
        } else if self.atlas_sizes.iter().any(|size| !(1..=MAX_SIZE).contains(size)) {
            format!("atlas-sizes: a size is from 1 to {MAX_SIZE}")
        } else {
            return Ok(());
        })
    }
}
