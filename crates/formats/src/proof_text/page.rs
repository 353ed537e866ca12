//! Paragraphs and tables, for a terminal or for LaTeX.

use unicode_width::UnicodeWidthStr;

use crate::Figure;
use crate::automata::spell;
use crate::notation::{Pattern, Uniform, latex_name, quoted};
use crate::problem::Formula;

const WIDTH: usize = 100;
/// Stands for a blank at which no line may break.
const TIE: char = '\u{a0}';

/// About as many characters of a table fit on a line of LaTeX.
const TABLE_WIDTH: usize = 90;

const FOR_TABLES: &str = r"\usepackage{array,longtable}";
const FOR_FIGURES: &str = r"\usepackage{tikz}\usetikzlibrary{automata}";
const LAYOUT: &str = r"\setlength{\textwidth}{16cm}\setlength{\oddsidemargin}{0cm}
\setlength{\textheight}{23cm}\setlength{\topmargin}{-1cm}
\setlength{\parindent}{0pt}\setlength{\parskip}{1ex}";
const BEGIN: &str = "\\begin{document}\n";
const END: &str = "\\end{document}\n";

const SYMBOLS: [(&str, &str); 44] = [
    ("{", r"\{"),
    ("}", r"\}"),
    (" is a singleton", r"\mbox{ is a singleton}"),
    (" is an interval", r"\mbox{ is an interval}"),
    (" has at most one gap", r"\mbox{ has at most one gap}"),
    (", ", r",\; "),
    ("..", r",\dots,"),
    ("…", r"\dots"),
    ("⁻¹", "^{-1}"),
    ("∈", r"\in "),
    ("∉", r"\notin "),
    ("≠", r"\ne "),
    ("≤", r"\le "),
    ("≥", r"\ge "),
    ("⊆", r"\subseteq "),
    ("⊇", r"\supseteq "),
    ("⊊", r"\subset "),
    ("⊋", r"\supset "),
    ("∅", r"\emptyset "),
    ("∪", r"\cup "),
    ("∩", r"\cap "),
    ("△", r"\bigtriangleup "),
    ("→", r"\to "),
    ("≺", r"\prec "),
    ("⟨", r"\langle "),
    ("⟩", r"\rangle "),
    ("Σ*", "Σ^*"),
    ("⊈", r"\not\subseteq "),
    ("Σ", r"\Sigma "),
    ("⁺", "^+"),
    ("ε", r"\varepsilon "),
    ("κ", r"\kappa "),
    ("max", r"\max"),
    ("min", r"\min"),
    ("∗", "^*"),
    ("¬", r"\neg "),
    ("⊕", r"\oplus "),
    ("⧢", r"\mathbin{{\sqcup}\mkern-3mu{\sqcup}}"),
    ("·", r"\cdot "),
    ("∖", r"\setminus "),
    ("F(K)", "F_K"),
    ("F(L)", "F_L"),
    ("Q(K)", "Q_K"),
    ("Q(L)", "Q_L"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Terminal,
    Latex,
}

impl Medium {
    /// Sets our own words, with mathematics between dollars. Nothing is escaped, so a name that a user chose must not pass through here.
    pub(super) fn prose(self, text: &str) -> String {
        let math = |text: &str| match self {
            Medium::Terminal => text.replace(' ', &TIE.to_string()).replace('∗', "*"),
            Medium::Latex => format!(
                "${}$",
                SYMBOLS.iter().fold(text.to_owned(), |text, (sign, name)| text.replace(sign, name))
            ),
        };
        text.split('$')
            .enumerate()
            .map(|(index, part)| if index % 2 == 0 { part.to_owned() } else { math(part) })
            .collect()
    }

    pub(super) fn formula(self, formula: &Formula) -> String {
        match self {
            Medium::Terminal => formula.to_string(),
            Medium::Latex => format!("${}$", formula.latex()),
        }
    }

    /// A word over the letters of a pattern. Its indices are all i if they are `equal`, and else i, j, k and so on.
    pub(super) fn pattern_word(self, word: &[usize], pattern: &Uniform, equal: bool) -> String {
        if word.iter().all(|&x| pattern.stem(x).is_none()) {
            return self.word(word, &pattern.alphabet);
        }
        let mut indices = "ijkhgf".chars();
        let letters = word.iter().map(|&x| match (pattern.stem(x), self) {
            (None, Medium::Latex) => latex_name(&pattern.alphabet[x]),
            (None, Medium::Terminal) => quoted(&pattern.alphabet[x]),
            (Some(stem), _) => {
                let index = if equal { 'i' } else { indices.next().unwrap_or('i') };
                format!("{}_{index}", if self == Medium::Latex { latex_name(stem) } else { stem.to_owned() })
            }
        });
        match self {
            Medium::Latex => format!("${}$", letters.collect::<Vec<_>>().join(r"\,")),
            Medium::Terminal => letters.collect::<Vec<_>>().join(" "),
        }
    }

    pub(super) fn word(self, word: &[usize], alphabet: &[String]) -> String {
        match self {
            Medium::Latex if word.is_empty() => r"$\varepsilon$".to_owned(),
            Medium::Latex => format!(
                "${}$",
                word.iter().map(|&x| latex_name(&alphabet[x])).collect::<Vec<_>>().join(r"\,")
            ),
            Medium::Terminal => spell(word, &alphabet.iter().map(|name| quoted(name)).collect::<Vec<_>>()),
        }
    }
}

fn wrapped(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        match lines.last_mut() {
            Some(line) if line.width() + word.width() < width => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

pub struct Page {
    pub medium: Medium,
    blocks: Vec<String>,
}

impl Page {
    pub fn new(medium: Medium) -> Page {
        Page { medium, blocks: Vec::new() }
    }

    /// The text is already in the medium, and the title may be empty.
    pub fn paragraph(&mut self, title: &str, text: &str) {
        let text = match (self.medium.prose(title), self.medium) {
            (title, _) if title.is_empty() => text.to_owned(),
            (title, Medium::Terminal) => format!("{title}. {text}"),
            (title, Medium::Latex) => format!(r"\paragraph{{{title}.}} {text}"),
        };
        // An inequality is put together from its sign and its two sides.
        let text = text.replace(r"$ $\ge $ $", r" \ge ").replace(r"$ $\le $ $", r" \le ");
        self.blocks.push(wrapped(&text, WIDTH).join("\n"));
    }

    /// Sets sentences apart from the text, if there are any. Each may take several lines.
    pub fn items(&mut self, items: &[String]) {
        let item = |text: &String| match self.medium {
            Medium::Terminal => wrapped(text, WIDTH - 8).join("\n        "),
            Medium::Latex => text.clone(),
        };
        if !items.is_empty() {
            self.lines(&items.iter().map(item).collect::<Vec<_>>());
        }
    }

    pub fn pattern(&mut self, pattern: &Pattern) {
        match self.medium {
            Medium::Terminal => self.lines(&pattern.lines()),
            Medium::Latex => self.lines(&pattern.latex_lines()),
        }
    }

    /// Sets lines apart from the text, one below the other.
    pub fn lines(&mut self, lines: &[String]) {
        self.blocks.push(match self.medium {
            Medium::Terminal => format!("    {}", lines.join("\n    ")),
            Medium::Latex => {
                format!("\\begin{{quote}}\\raggedright\n{}\n\\end{{quote}}", lines.join("\\\\\n"))
            }
        });
    }

    /// The first row is the head.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        let columns = rows[0].len();
        if self.medium == Medium::Terminal {
            let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0) + 3;
            let cell = |(column, cell): (usize, &String)| {
                format!("{cell}{}", " ".repeat(width(column) - cell.width()))
            };
            let line = |row: &Vec<String>| {
                row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned()
            };
            return self.lines(&rows.iter().map(line).collect::<Vec<_>>());
        }
        let lines: Vec<String> = rows
            .iter()
            .map(|row| format!("{} \\\\\n", row.join(" & ").replace(r",\; ", r",\allowbreak\; ")))
            .collect();
        let widths: Vec<usize> = (0..columns)
            .map(|column| rows.iter().map(|row| set_width(&row[column])).max().unwrap_or(0))
            .collect();
        self.blocks.push(format!(
            "{{\\small\\setcounter{{LTchunksize}}{{500}}\n\\begin{{longtable}}{{{}}}\n{}\\hline\n{}\\end{{longtable}}}}",
            column_types(&widths),
            lines[0],
            lines[1..].concat()
        ));
    }

    /// Draws the family for general n, if it has such a figure. A terminal shows none.
    pub fn figure(&mut self, pattern: &Pattern) {
        let Some(Ok(figure)) = (self.medium == Medium::Latex).then(|| Figure::of(pattern)) else { return };
        let at_most_the_line = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}";
        for picture in figure.tikz_pictures() {
            let picture = picture.trim_end();
            self.blocks.push(format!("\\begin{{center}}{at_most_the_line}{{%\n{picture}}}\n\\end{{center}}"));
        }
    }

    pub fn finish(self) -> String {
        let body = self.blocks.join("\n\n").replace(TIE, " ");
        let more = if body.contains("{tikzpicture}") { FOR_FIGURES } else { "" };
        match self.medium {
            Medium::Terminal => body + "\n",
            Medium::Latex => format!(
                "\\documentclass{{article}}\n{FOR_TABLES}{more}\n{LAYOUT}\n{BEGIN}\
                 \\begingroup\\sloppy\\renewcommand{{\\arraystretch}}{{1.25}}\n\n{body}\n\n\\endgroup\n{END}"
            ),
        }
    }

    pub fn append(&mut self, other: Page) {
        self.blocks.extend(other.blocks);
    }
}

/// The part of one of our LaTeX documents that `\input` can read. It is `None` for any other text.
pub fn fragment(document: &str) -> Option<String> {
    let (preamble, body) = document.strip_suffix(END)?.split_once(BEGIN)?;
    let packages = preamble.lines().find(|line| line.starts_with(FOR_TABLES))?;
    Some(format!("% The preamble needs {packages}\n{body}"))
}

/// About how many characters LaTeX prints for a cell. A command counts as a sign with room around it.
fn set_width(cell: &str) -> usize {
    let printed = |text: &str| text.chars().filter(|sign| !"${}^_".contains(*sign)).count();
    let mut parts = cell.split('\\');
    let first = printed(parts.next().unwrap_or_default());
    first
        + parts
            .map(|part| 2 + printed(part.trim_start_matches(|sign: char| sign.is_ascii_alphabetic())))
            .sum::<usize>()
}

/// The columns of a table whose cells have these widths. If it may be too wide, the wide columns share
/// the room that the narrow ones leave, and break their lines.
fn column_types(widths: &[usize]) -> String {
    const GAP: usize = 3;
    const NARROW: usize = 14;
    const POINTS_PER_CHARACTER: usize = 5;
    let total = |most: usize| widths.iter().map(|&width| width.min(most) + GAP).sum::<usize>();
    // A table that is near the full width may be too wide for a narrower page.
    if total(usize::MAX) <= TABLE_WIDTH * 2 / 3 {
        return "l".repeat(widths.len());
    }
    let most = (NARROW..TABLE_WIDTH).rev().find(|&most| total(most) <= TABLE_WIDTH).unwrap_or(NARROW);
    let fixed: usize = widths.iter().filter(|&&width| width <= NARROW).map(|width| width + GAP + 1).sum();
    let column = |&width: &usize| {
        if width <= NARROW {
            return "l".to_owned();
        }
        let percent = 100 * (width.min(most) + GAP) / (total(most).max(TABLE_WIDTH) + widths.len() - fixed);
        let room = format!(r"(\linewidth-{}pt)*{percent}/100-2\tabcolsep", fixed * POINTS_PER_CHARACTER);
        format!(r">{{\raggedright\arraybackslash}}p{{\dimexpr{room}}}")
    };
    widths.iter().map(column).collect::<Vec<_>>().join("\n")
}
