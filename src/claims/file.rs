//! Claims files. A claim that cannot be read is set aside with its fault, and costs no other.

use std::collections::HashSet;

use indexmap::IndexSet;
use serde::Deserialize;

use super::entry::Entry;
use super::{Catalogue, Claim, Malformed};
use crate::support::syntax::UnknownName;

const FORMAT: &str = "kappasat-claims";
const VERSION: u64 = 1;
/// Advice on an unknown id reads every id, so only the first faults of a file get it.
const MOST_ADVISED: usize = 20;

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
    reading: Option<String>,
    #[serde(default)]
    claim: Vec<Entry>,
}

/// The text from one `[[claim]]` to the next.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    claim: Vec<Entry>,
}

/// An entry with the line of its id, or why there is none.
type Read = Result<(usize, Entry), Malformed>;

fn tidy(error: toml::de::Error) -> String {
    error.to_string().trim_end().to_owned()
}

/// `before` lines of the file come before `text`.
fn placed(text: &str, before: usize, entries: Vec<Entry>) -> Vec<Read> {
    let breaks: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
    let line = |entry: &Entry| breaks.partition_point(|&at| at < entry.id.span().start) + before + 1;
    entries.into_iter().map(|entry| Ok((line(&entry), entry))).collect()
}

fn whole(text: &str) -> Result<(File, Vec<Read>), String> {
    match toml::from_str(text).map_err(tidy)? {
        Header { format: Some(format), version: Some(1..=VERSION) } if format == FORMAT => {}
        Header { format: Some(format), version: Some(version) } if format == FORMAT => {
            return Err(format!(
                "the version is {version}; this kappasat reads {FORMAT} up to version {VERSION}"
            ));
        }
        _ => return Err(format!("a claims file begins with format = \"{FORMAT}\" and version = {VERSION}")),
    }
    let mut file: File = toml::from_str(text).map_err(tidy)?;
    let entries = placed(text, 0, std::mem::take(&mut file.claim));
    Ok((file, entries))
}

/// Reads each section on its own, since even a missing quote stops the reader of the whole.
fn by_sections(text: &str) -> Result<(File, Vec<Read>), String> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let opens = |line: &str| line.replace([' ', '\t'], "").starts_with("[[claim]]");
    let mut sections = lines.chunk_by(|_, next| !opens(next));
    let head = sections.next().unwrap_or_default();
    let ((file, mut entries), mut before) = (whole(&head.concat())?, head.len());
    for section in sections {
        let text = section.concat();
        match toml::from_str::<Section>(&text) {
            Ok(read) => entries.extend(placed(&text, before, read.claim)),
            Err(error) => {
                let id =
                    |line: &&str| Some(line.parse::<toml::Table>().ok()?.get("id")?.as_str()?.to_owned());
                let id = section.iter().find_map(id).unwrap_or_else(|| format!("line-{}", before + 1));
                let line = error
                    .span()
                    .map_or(0, |span| text.bytes().take(span.start).filter(|&b| b == b'\n').count());
                entries.push(Err(Malformed::new(&id, before + line + 1, error.message())));
            }
        }
        before += section.len();
    }
    Ok((file, entries))
}

pub fn parse(text: &str) -> Result<Catalogue, String> {
    let (file, entries) = whole(text).or_else(|_| by_sections(text))?;
    if entries.is_empty() {
        return Err("there is no [[claim]]".to_owned());
    }
    let (mut read, mut malformed, mut ids) = (Vec::new(), Vec::new(), HashSet::new());
    let claims_of = |(line, entry): (usize, Entry)| {
        let fault = |cause: String| Malformed::new(entry.id.get_ref(), line, &cause);
        entry.claims().map(|claims| (line, claims)).map_err(fault)
    };
    for entry in entries {
        match entry.and_then(claims_of) {
            Ok((line, claims)) => read.extend(claims.into_iter().map(|claim| (line, claim))),
            Err(fault) => malformed.push(fault),
        }
    }
    let known: IndexSet<String> =
        read.iter().map(|(_, claim)| &claim.id).chain(malformed.iter().map(|m| &m.id)).cloned().collect();
    let mut claims = Vec::new();
    for (line, claim) in read {
        if !ids.insert(claim.id.to_lowercase()) {
            malformed.push(Malformed::new(&claim.id, line, &format!("the id {} is there twice", claim.id)));
        } else if let Some(id) = claim.corrects.iter().find(|id| !known.contains(*id)) {
            let unknown = match malformed.len() {
                ..MOST_ADVISED => UnknownName::new("claim", id, known.iter().map(String::as_str)),
                _ => UnknownName::advised("claim", id, "no claim of the file has this id".to_owned()),
            };
            malformed.push(Malformed::new(&claim.id, line, &format!("corrects: {unknown}")));
        } else {
            let inherited = |own: Option<String>, common: &Option<String>| {
                own.or_else(|| common.clone().filter(|_| !claim.computed))
            };
            let source = inherited(claim.source.clone(), &file.source);
            let reading = inherited(claim.reading.clone(), &file.reading);
            claims.push(Claim { source, reading, ..claim });
        }
    }
    Ok(Catalogue { source: file.source, claims, malformed })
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
        let claim = &parse(SOUND).unwrap().claims[0];
        let stop = crate::support::limits::Stop::default();
        let cells: Vec<_> =
            (1..=3).flat_map(|size| claim.cells_of_size(size, &stop)).map(Result::unwrap).collect();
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
            ("L:no", "M:no", "unknown operand 'M'"),
            ("finals=k", "finals=i+j+k", "more than 2 parameters"),
            ("\"mine\"", "\"../mine\"", "an id is"),
            ("letters = 2", "letters = -2", "line 10"),
            ("letters = 2", "only-letters = 0", "at least one letter"),
            ("letters = 2", "relation = \"equal\"\nleast = 1", "leave least out"),
            ("letters = 2", "parameters = { n = \"1..2\" }", "besides m and n"),
            ("letters = 2", "also = [\"star>=x\"]", "also: 'x' uses x"),
            ("letters = 2", "also = [\"stra>=2\"]", "did you mean 'star'"),
            ("star(union(K,L))", "power(K∪L,j)", "op: expected an exponent"),
            ("letters = 2", "corrects = [\"mien\"]", "did you mean 'mine'"),
            ("letters = 2", "each-class = [\"left\"]", "one of class and each-class"),
            ("letters = 2", "[[claim.family]]\npattern = \"a: id; final: 0\"", "has 1 automata"),
            ("letters = 2", "[[claim]]\nid = \"Mine\"\nclass = \"left\"\nop = \"star\"\nbound = 1", "twice"),
        ] {
            assert!(SOUND.contains(from), "{from}");
            let error = parse(&SOUND.replace(from, to)).map_or_else(|e| e, |c| c.malformed[0].cause.clone());
            assert!(error.contains(said), "{to}: {error}");
        }
    }
}
