//! JFLAP 4 to 7. As in JFLAP, a label is a word, an empty label is ε, and `[0-9]` is a range.

use std::collections::BTreeMap;

use roxmltree::{Document, Node};
use rustc_hash::FxHashSet;

use super::lints::may_be_empty_word;
use super::{ReadError, Reading, quote};
use crate::nfa::{EpsilonNfa, Origin};
use crate::options::{Applied, Options};
use crate::support::syntax::MAX_NESTING;

pub fn read(text: &str, options: &Options, reading: &mut Reading) -> Result<(), ReadError> {
    // The parser makes a node for each tag, for the text after it, and for each attribute.
    reading.meter.charge(text.len() + 128 * text.bytes().filter(|byte| b"<=".contains(byte)).count())?;
    let (mut rest, mut lines_before) = (text, 0);
    // Two operands are written as two documents, one after the other.
    while !rest.trim().is_empty() {
        let (whole, after) = rest.split_at(document_length(rest)?);
        let xml = whole.trim_start();
        let skipped = lines_before + whole[..whole.len() - xml.len()].matches('\n').count();
        let document = Document::parse(xml).map_err(|error| {
            let cause = error.to_string().replace(&format!(" at {}", error.pos()), "");
            let line = match error {
                roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                    xml.lines().count()
                }
                _ => error.pos().row as usize,
            };
            ReadError::new(format!("not well-formed XML: {cause}")).on(skipped + line)
        })?;
        let breaks = xml.match_indices('\n').map(|(at, _)| at as u32).collect();
        let nfa = reading.new_nfa(Origin::Tool);
        let mut file = File { options, skipped, breaks, reading, nfa, warned: FxHashSet::default() };
        file.structure(document.root_element())?;
        let nfa = file.nfa;
        reading.push(nfa)?;
        (rest, lines_before) = (after, lines_before + whole.matches('\n').count());
    }
    Ok(())
}

/// Where a second document starts, or the whole length. The XML parser recurses, so this also
/// refuses deep nesting.
fn document_length(text: &str) -> Result<usize, ReadError> {
    let (mut at, mut depth, mut closed) = (0, 0usize, false);
    while let Some(found) = text[at..].find('<') {
        at += found;
        let tag = &text[at..];
        if closed && (tag.starts_with("<?xml") || tag.starts_with("<structure")) {
            return Ok(at);
        }
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = opaque.iter().find(|(open, _)| tag.starts_with(open)) {
            at += tag[open.len()..].find(close).map_or(tag.len(), |end| open.len() + end);
            continue;
        }
        let mut quote = None;
        let Some(end) = tag.find(|c| {
            quote = if quote == Some(c) { None } else { quote.or(Some(c).filter(|c| "\"'".contains(*c))) };
            c == '>' && quote.is_none()
        }) else {
            break;
        };
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
            closed = depth == 0;
        } else if !tag[..end].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_NESTING {
            let line = 1 + text[..at].matches('\n').count();
            return Err(ReadError::new(format!("elements are nested more than {MAX_NESTING} deep")).on(line));
        }
        at += end;
    }
    Ok(text.len())
}

fn children<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

/// The text of a child, without any comments in it.
fn field(node: Node, name: &'static str) -> String {
    let parts = children(node, name).take(1).flat_map(|child| child.children());
    parts.filter(Node::is_text).filter_map(|part| part.text()).collect()
}

struct File<'a> {
    options: &'a Options,
    /// The lines before this document.
    skipped: usize,
    /// The offsets of the document's line breaks.
    breaks: Vec<u32>,
    reading: &'a mut Reading,
    nfa: EpsilonNfa,
    /// The labels that have had a warning.
    warned: FxHashSet<String>,
}

impl File<'_> {
    fn line(&self, node: Node) -> usize {
        self.skipped + 1 + self.breaks.partition_point(|&at| (at as usize) < node.range().start)
    }

    /// Warns of each label once.
    fn warn(&mut self, node: Node, label: &str, cause: &str) {
        if self.warned.insert(label.to_owned()) {
            self.reading.warn(self.line(node), format_args!("the label {} {cause}", quote(label)));
        }
    }

    fn structure(&mut self, root: Node) -> Result<(), ReadError> {
        let place = self.line(children(root, "type").next().unwrap_or(root));
        check_kind(root).map_err(|fault| fault.on(place))?;
        let body = children(root, "automaton").next().unwrap_or(root);
        let mut nodes = BTreeMap::new();
        for node in children(body, "state") {
            let id = node.attribute("id").and_then(|id| id.trim().parse::<i64>().ok());
            let id = id.ok_or_else(|| {
                ReadError::new("a state needs a whole number as its id").on(self.line(node))
            })?;
            if nodes.insert(id, node).is_some() {
                return Err(ReadError::new(format!("two states have the id {id}")).on(self.line(node)));
            }
        }
        for (id, &node) in &nodes {
            let name = node.attribute("name").filter(|name| !name.trim().is_empty());
            let state = self.nfa.add_state(Some(name.map_or_else(|| format!("q{id}"), str::to_owned)))?;
            if children(node, "final").next().is_some() {
                self.nfa.finals.push(state);
            }
            if children(node, "initial").next().is_some() {
                if !self.nfa.initial.is_empty() {
                    let cause = "several states are marked initial; as in JFLAP, only the highest id counts";
                    self.reading.warn(self.line(node), cause);
                }
                self.nfa.initial = vec![state];
            }
        }
        if self.nfa.initial.is_empty() {
            return Err(ReadError::new("no state is marked <initial/>").on(self.line(body)));
        }
        let notes: Vec<_> = children(body, "note").map(|note| (self.line(note), note)).collect();
        self.reading
            .pass_over_all(notes.into_iter(), |note| format!("the note {}", quote(&field(note, "text"))));
        let labelled = nodes.values().filter(|&&node| !field(node, "label").trim().is_empty());
        let labels: Vec<_> = labelled.map(|&node| (self.line(node), node)).collect();
        self.reading.pass_over_all(labels.into_iter(), |node| {
            format!("the label {} of a state", quote(&field(node, "label")))
        });
        let ids: Vec<i64> = nodes.into_keys().collect();
        for node in children(body, "transition") {
            self.transition(node, &ids).map_err(|fault| fault.on(self.line(node)))?;
        }
        Ok(())
    }

    fn transition(&mut self, node: Node, ids: &[i64]) -> Result<(), ReadError> {
        let end = |name| {
            let id = field(node, name);
            let state = id.trim().parse().ok().and_then(|id| ids.binary_search(&id).ok());
            state.ok_or_else(|| {
                ReadError::new(format!("<{name}> is '{}', which is the id of no state", id.trim()))
            })
        };
        let (source, target) = (end("from")?, end("to")?);
        let label = field(node, "read");
        self.nfa.set_line(self.line(node));
        let is_list = label.contains(',') && label != ",";
        if is_list && self.options.split_commas {
            self.reading.applied.insert(Applied::SplitCommas);
            return label.split(',').try_for_each(|word| self.label(node, source, word.trim(), target));
        } else if is_list {
            let cause = "is read as JFLAP reads it, as one word with the letter ','; pass --split-commas to \
                         read a comma as \"or\"";
            self.warn(node, &label, cause);
        }
        self.label(node, source, &label, target)
    }

    fn label(&mut self, node: Node, source: usize, label: &str, target: usize) -> Result<(), ReadError> {
        if label.is_empty() || self.options.epsilon.iter().any(|name| name == label) {
            self.reading.applied.insert(Applied::Epsilon(label.to_owned()));
            return Ok(self.nfa.add_move(source, None, target)?);
        }
        if label.contains(char::is_whitespace) && !self.options.epsilon.iter().any(|name| name == " ") {
            let cause = "has a blank, which is a letter to JFLAP; pass --epsilon ' ' to pass over spaces";
            self.warn(node, label, cause);
        }
        if label.chars().count() > 2
            && !label.starts_with('[')
            && label.contains(['|', '+', '-', '/', ';', '*'])
        {
            let cause = "is one word to JFLAP, signs and all; give each letter its own transition";
            self.warn(node, label, cause);
        }
        if label.chars().count() > 1 && may_be_empty_word(label) {
            let cause =
                "is a word of several letters to JFLAP; pass it to --epsilon to read it as the empty word";
            self.warn(node, label, cause);
        }
        // A label that has had its warning gets no other for each of its characters.
        let is_told = self.warned.contains(label);
        let nfa = &mut self.nfa;
        nfa.meter().check_room(4 * label.len())?;
        let step = |nfa: &mut EpsilonNfa, source, letter: char, target| {
            let letter = nfa.letter(letter.encode_utf8(&mut [0; 4]))?;
            if is_told {
                nfa.letters.set_exact(letter);
            }
            nfa.add_move(source, Some(letter), target)
        };
        match label.chars().collect::<Vec<_>>()[..] {
            ['[', low, '-', high, ']'] if low <= high => {
                (low..=high).try_for_each(|c| step(nfa, source, c, target))?
            }
            _ if label.contains('[') => {
                return Err(ReadError::new(format!(
                    "the label '{label}' has a [ but is not a range such as [0-9]"
                )));
            }
            ref word => {
                let mut from = source;
                for (index, &letter) in word.iter().enumerate() {
                    let to = if index + 1 == word.len() { target } else { nfa.add_state(None)? };
                    step(nfa, std::mem::replace(&mut from, to), letter, to)?;
                }
            }
        }
        Ok(())
    }
}

fn check_kind(root: Node) -> Result<(), ReadError> {
    if !root.has_tag_name("structure") {
        let name = root.tag_name().name();
        return Err(ReadError::new(format!(
            "this is XML, but not JFLAP's: the root is <{name}>, not <structure>"
        )));
    }
    if root.has_attribute("type") && children(root, "type").next().is_none() {
        return Err(ReadError::new("this is a JFLAP 8 file; only the files of JFLAP 4 to 7 are read"));
    }
    let kind = field(root, "type");
    let what = match kind.trim() {
        "fa" => return Ok(()),
        "" => return Err(ReadError::new("<type> is missing")),
        "re" => return Err(ReadError::new("this is a JFLAP regular expression; pass its text to --regex")),
        "pda" => "a pushdown automaton",
        "turing" | "turingbb" => "a Turing machine",
        "mealy" => "a Mealy machine, a transducer",
        "moore" => "a Moore machine, a transducer",
        "grammar" => "a grammar",
        _ => "another kind of structure",
    };
    Err(ReadError::not_finite(format_args!("{what} (JFLAP type {})", kind.trim())))
}
