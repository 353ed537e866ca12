//! A report as paragraphs, tables and lists, set as plain text, Markdown or LaTeX.

use crate::table;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Markdown,
    /// A whole document for pdflatex
    Latex,
}

/// A cell of a table, and what LaTeX sets in math mode in its place.
#[derive(Clone, Default)]
pub struct Entry {
    pub text: String,
    pub math: Option<String>,
}

impl<T: Into<String>> From<T> for Entry {
    fn from(text: T) -> Entry {
        Entry { text: text.into(), math: None }
    }
}

pub enum Block {
    /// Plain text leaves it out.
    Heading(String),
    /// Its line breaks matter only in plain text.
    Paragraph(String),
    /// The first row is the header. A column with nothing below it is left out.
    Table(Vec<Vec<Entry>>),
    /// A title, the points under it, and lines to be shown as they are.
    Topic { title: String, points: Vec<String>, listing: Vec<String> },
}

/// A character that LaTeX does not know becomes a question mark, so that a note cannot break the build.
const PREAMBLE: &str = r"\documentclass[10pt]{article}
\usepackage[T1]{fontenc}
\usepackage[utf8]{inputenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[a4paper,landscape,margin=18mm]{geometry}
\usepackage{array,longtable}
\makeatletter\def\UTFviii@undefined@err#1{?}\makeatother
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}\setlength{\tabcolsep}{3pt}
";
const SYMBOLS: [(char, &str); 12] = [
    ('Σ', r"\Sigma"),
    ('ε', r"\varepsilon"),
    ('∅', r"\emptyset"),
    ('→', r"\to"),
    ('∪', r"\cup"),
    ('∩', r"\cap"),
    ('∈', r"\in"),
    ('⊕', r"\oplus"),
    ('≠', r"\ne"),
    ('−', "-"),
    ('⁺', "{}^+"),
    ('⋅', r"\cdot"),
];
/// In LaTeX, a column is as wide as so many characters at most, and wraps.
const WIDEST: usize = 34;

pub fn render(blocks: &[Block], format: Format) -> anyhow::Result<String> {
    let set = match format {
        Format::Text | Format::Json => text,
        Format::Markdown => markdown,
        Format::Latex => latex,
    };
    let mut parts: Vec<String> = blocks.iter().map(set).collect::<Result<_, _>>()?;
    parts.retain(|part| !part.is_empty());
    let body = parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n");
    if format != Format::Latex {
        return Ok(body);
    }
    let declare =
        |(c, math)| format!("\\DeclareUnicodeCharacter{{{:04X}}}{{\\ensuremath{{{math}}}}}\n", c as u32);
    let symbols = SYMBOLS.map(declare).concat();
    Ok(format!("{PREAMBLE}{symbols}\\begin{{document}}\n\n{body}\n\n\\end{{document}}"))
}

fn filled(rows: &[Vec<Entry>]) -> Vec<Vec<&Entry>> {
    let is_used = |column: usize| column == 0 || rows[1..].iter().any(|row| !row[column].text.is_empty());
    let columns: Vec<usize> = (0..rows[0].len()).filter(|&column| is_used(column)).collect();
    rows.iter().map(|row| columns.iter().map(|&column| &row[column]).collect()).collect()
}

fn plain_table(rows: &[Vec<Entry>], format: table::Format) -> anyhow::Result<String> {
    let texts = |row: Vec<&Entry>| row.into_iter().map(|entry| one_line(&entry.text)).collect();
    Ok(table::render(&filled(rows).into_iter().map(texts).collect::<Vec<_>>(), format)?)
}

fn lines(lines: &[String], show: impl Fn(&str) -> String) -> String {
    lines.iter().map(|line| show(line) + "\n").collect()
}

/// `body` between `open` and `close`, unless it is empty.
fn within(open: &str, body: String, close: &str) -> String {
    if body.is_empty() { body } else { format!("{open}{body}{close}") }
}

/// A name may hold any character. With its control characters gone, it cannot end a line or a row.
fn one_line(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn text(block: &Block) -> anyhow::Result<String> {
    Ok(match block {
        Block::Heading(_) => String::new(),
        Block::Paragraph(text) => text.clone(),
        Block::Table(rows) => plain_table(rows, table::Format::Text)?,
        Block::Topic { title, points, listing } => {
            let indented = |part, by: &str| lines(part, |line| format!("{by}{line}"));
            format!("{title}\n{}{}", indented(points, "  "), indented(listing, "    "))
        }
    })
}

fn markdown(block: &Block) -> anyhow::Result<String> {
    let escaped = |text: &str| table::markdown(&one_line(text));
    Ok(match block {
        Block::Heading(text) => format!("## {}", escaped(text)),
        Block::Paragraph(text) => escaped(text),
        Block::Table(rows) => plain_table(rows, table::Format::Markdown)?,
        Block::Topic { title, points, listing } => format!(
            "**{}**\n\n{}{}",
            escaped(title),
            lines(points, |point| format!("- {}", escaped(point))),
            fenced(listing),
        ),
    })
}

/// A Markdown code block whose fence is longer than any run of backticks in it, so that no line ends it.
fn fenced(listing: &[String]) -> String {
    let body = lines(listing, |line| line.replace(char::is_control, " "));
    let longest = body.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    within(&format!("\n{fence}text\n"), body, &fence)
}

/// One line of text. The empty group keeps "--" from turning into a dash.
fn latex_text(text: &str) -> String {
    text.split("--").map(table::latex).collect::<Vec<_>>().join("-{}-")
}

/// Lines with their blanks kept. `verbatim` will not do, since a name could end it.
fn typewritten(listing: &[String]) -> String {
    let line = |line: &str| {
        let words: Vec<String> = line.split(|c: char| c == ' ' || c.is_control()).map(latex_text).collect();
        format!(r"\mbox{{}}{}\par", words.join(r"\ "))
    };
    within("{\\ttfamily\\frenchspacing\\raggedright\\setlength{\\parskip}{0pt}\n", lines(listing, line), "}")
}

fn latex(block: &Block) -> anyhow::Result<String> {
    let escaped = |text: &str| latex_text(&one_line(text));
    Ok(match block {
        Block::Heading(text) => format!(r"\section*{{{}}}", escaped(text)),
        Block::Paragraph(text) => escaped(text),
        Block::Table(rows) => latex_table(&filled(rows)),
        Block::Topic { title, points, listing } => format!(
            "\\textbf{{{}}}\\nopagebreak\n{}{}",
            escaped(title),
            within(
                "\\begin{itemize}\\setlength{\\itemsep}{0pt}\\setlength{\\parskip}{0pt}\n",
                lines(points, |point| format!(r"\item{{}} {}", escaped(point))),
                "\\end{itemize}\n"
            ),
            typewritten(listing),
        ),
    })
}

/// As wide as the page at most, and over as many pages as it takes.
fn latex_table(rows: &[Vec<&Entry>]) -> String {
    let longest = |column: usize| rows.iter().map(|row| row[column].text.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(|column| longest(column).min(WIDEST) + 4).collect();
    let all = widths.iter().sum::<usize>().max(150) as f64;
    let column = |&width: &usize| {
        format!(r">{{\raggedright\arraybackslash}}p{{\dimexpr{:.3}\linewidth-7pt}}", width as f64 / all)
    };
    let entry = |entry: &&Entry| {
        entry.math.as_ref().map_or_else(|| latex_text(&one_line(&entry.text)), |m| format!("${m}$"))
    };
    let row = |row: &Vec<&Entry>| {
        let cells = row.iter().map(entry).collect::<Vec<_>>().join(" & ");
        // The end of the row above would take either character for its own argument.
        let guard = if cells.starts_with(['[', '*']) { "{}" } else { "" };
        format!("{guard}{cells} \\\\\n")
    };
    format!(
        "{{\\small\\renewcommand{{\\arraystretch}}{{1.2}}\n\\begin{{longtable}}[l]{{{}}}\n{}\\hline\n\\endhead\n{}\\end{{longtable}}}}",
        widths.iter().map(column).collect::<String>(),
        row(&rows[0]),
        rows[1..].iter().map(row).collect::<String>(),
    )
}
