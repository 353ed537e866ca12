//! The lines of a file that may hold a table, without the frames of Markdown, LaTeX and plain text.

use std::borrow::Cow;

use crate::meter::Meter;
use crate::read::markup::depth;
use crate::support::limits::Limit;
use crate::support::pasted::is_comment;

/// What a line takes in memory while it is tried as a row, without its cells.
const LINE_BYTES: usize = 360;
/// The most lines that one quoted cell of a spreadsheet may span.
const MAX_CELL_LINES: usize = 10;

/// LaTeX commands that only frame a table, each with the number of its arguments in braces.
const FRAMES: [(&str, usize); 17] = [
    ("\\begin{tabular}", 1),
    ("\\begin{array}", 1),
    ("\\begin{longtable}", 1),
    ("\\begin", 1),
    ("\\end", 1),
    ("\\label", 1),
    ("\\caption", 1),
    ("\\cline", 1),
    ("\\cmidrule", 1),
    ("\\hline", 0),
    ("\\toprule", 0),
    ("\\midrule", 0),
    ("\\bottomrule", 0),
    ("\\centering", 0),
    ("\\[", 0),
    ("\\]", 0),
    ("$$", 0),
];

/// A line of the file, or one row of a line of LaTeX that has several.
pub struct Line<'a> {
    /// Its place among all lines that are kept.
    pub index: usize,
    pub number: usize,
    pub text: Cow<'a, str>,
}

#[derive(Default)]
pub struct Source<'a> {
    pub lines: Vec<Line<'a>>,
    /// A comment has the index of the line after it.
    pub comments: Vec<Line<'a>>,
    /// The numbers of the lines with a caption of LaTeX.
    pub captions: Vec<usize>,
}

impl<'a> Source<'a> {
    pub fn new(
        text: impl Iterator<Item = (usize, &'a str)> + Clone,
        meter: &Meter,
    ) -> Result<Source<'a>, Limit> {
        let is_latex = text.clone().any(|(_, line)| line.contains('&') && line.contains("\\\\"));
        let mut source = Source::default();
        let mut rest = text;
        while let Some((number, line)) = rest.next() {
            meter.poll()?;
            // Before a separator, `#` is a cell: a letter, or the heading of row numbers.
            if is_comment(line) && !["#,", "#;", "#\t", "# &"].iter().any(|start| line.starts_with(start)) {
                meter.charge(2 * size_of::<Line>())?;
                source.comments.push(Line { index: source.lines.len(), number, text: line.into() });
            } else if is_latex && !line.trim_start().starts_with('|') {
                if line.contains("\\caption") {
                    meter.charge(16)?;
                    source.captions.push(number);
                }
                for row in latex_rows(line) {
                    source.push(number, row.into(), meter)?;
                }
            } else if !is_rule(line) {
                source.push(number, continued(line, &mut rest), meter)?;
            }
        }
        Ok(source)
    }

    fn push(&mut self, number: usize, text: Cow<'a, str>, meter: &Meter) -> Result<(), Limit> {
        if !is_rule(&text) {
            meter.charge(
                LINE_BYTES + if matches!(text, Cow::Owned(_)) { 24 * text.len() } else { text.len() },
            )?;
            self.lines.push(Line { index: self.lines.len(), number, text });
        }
        Ok(())
    }
}

/// Whether a line only frames a table, or is an empty row of a spreadsheet.
fn is_rule(line: &str) -> bool {
    if !line.chars().all(|c| "-=+|:_—,;\"$ \t".contains(c) || ('─'..='╿').contains(&c)) {
        return false;
    }
    // In `| | + | - |` the signs are letters.
    let cells = || line.split(['|', ',', ';', '"', ' ', '\t']);
    let has_letter = cells().any(|cell| ["+", "=", "$", "_"].contains(&cell)) && line.trim().len() > 1;
    !has_letter || cells().any(|cell| cell.chars().count() > 1)
}

/// The line with those that continue it. GAP breaks a long line at a backslash or within a list, and
/// a spreadsheet may break one within quotation marks.
fn continued<'a>(
    first: &'a str,
    rest: &mut (impl Iterator<Item = (usize, &'a str)> + Clone),
) -> Cow<'a, str> {
    let is_odd = |line: &str| line.matches('"').count() % 2 == 1;
    let opens_cell =
        first.starts_with('"') || [",\"", ";\"", "\t\""].iter().any(|start| first.contains(start));
    if opens_cell
        && is_odd(first)
        && let Some(last) = rest.clone().take(MAX_CELL_LINES).position(|(_, line)| is_odd(line))
    {
        let more = rest.take(last + 1).flat_map(|(_, line)| ["\n", line]);
        return [first].into_iter().chain(more).collect::<String>().into();
    }
    let mut joined = String::new();
    let mut line = first;
    loop {
        let broken = line.strip_suffix('\\').filter(|start| !start.ends_with(['\\', ',']));
        let own = broken.unwrap_or(line);
        let is_first = joined.is_empty();
        let in_list = own.trim_end().ends_with(',')
            && (!is_first || own.contains("[ "))
            && depth(own) >= isize::from(is_first);
        let next =
            if broken.is_some() || in_list { rest.find(|(_, line)| !line.trim().is_empty()) } else { None };
        match next {
            None if is_first => return own.into(),
            None => return (joined + own).into(),
            Some((_, next)) => {
                joined += own;
                line = next;
            }
        }
    }
}

/// The rows on a line of LaTeX, without its comment and the commands that frame a table.
fn latex_rows(line: &str) -> Vec<String> {
    let comment =
        line.match_indices('%').find(|&(at, _)| !line[..at].ends_with('\\') || line[..at].ends_with("\\\\"));
    let code = comment.map_or(line, |(at, _)| &line[..at]);
    code.split("\\\\").map(|row| without_frames(skip_option(row))).collect()
}

/// The text after an optional argument such as `[2pt]` or `[h]`.
fn skip_option(text: &str) -> &str {
    let option = text.strip_prefix('[').and_then(|inside| inside.split_once(']'));
    option.filter(|(inside, _)| inside.len() < 8).map_or(text, |(_, after)| after)
}

fn without_frames(row: &str) -> String {
    let mut out = String::new();
    let mut rest = row;
    while let Some(c) = rest.chars().next() {
        // A single dollar may open or close the mathematics around a whole array.
        let start = rest.strip_prefix('$').filter(|after| after.starts_with("\\begin")).unwrap_or(rest);
        let Some((command, arguments)) = FRAMES.iter().find(|(command, _)| start.starts_with(command)) else {
            out.push(c);
            rest = &rest[c.len_utf8()..];
            continue;
        };
        rest = &start[command.len()..];
        if *arguments == 1 {
            rest = skip_option(skip_group(skip_option(rest.trim_start_matches("(lr)"))));
            rest = rest.strip_prefix('$').filter(|_| *command == "\\end").unwrap_or(rest);
        }
    }
    out
}

/// The text after the group in braces that it starts with.
fn skip_group(text: &str) -> &str {
    let mut open = 0;
    let end = text.find(|c| {
        open += i32::from(c == '{') - i32::from(c == '}');
        open <= 0
    });
    match end {
        _ if !text.starts_with('{') => text,
        Some(end) => &text[end + 1..],
        None => "",
    }
}
