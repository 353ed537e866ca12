//! TikZ with the `automata` library: one line for each state and each arrow, to edit at will.
//!
//! The file can be `\input` into a paper, and also compiles alone.

use super::graph::{Graph, Name};
use super::{Drawing, TooLargeToDraw, drawings};
use crate::Input;
use crate::picture::layout::{LABEL_MARGIN, LOOP_LOOSENESS, LOOP_SPREAD, Layout, Rect, START_LENGTH, Shape};

const POINTS_PER_CM: f64 = 28.4528;
const SIDES: [&str; 8] =
    ["right", "above right", "above", "above left", "left", "below left", "below", "below right"];
/// From α on. TeX has no omicron.
const GREEK: &str = "\\alpha \\beta \\gamma \\delta \\varepsilon \\zeta \\eta \\theta \\iota \\kappa \\lambda \\mu \
                     \\nu \\xi o \\pi \\rho \\varsigma \\sigma \\tau \\upsilon \\varphi \\chi \\psi \\omega";
const SIGNS: [(char, &str); 5] =
    [('Σ', "\\Sigma"), ('Γ', "\\Gamma"), ('Δ', "\\Delta"), ('Λ', "\\Lambda"), ('∅', "\\emptyset")];

const OPENING: &str = "\
% To \\input this file, put \\usepackage{tikz}\\usetikzlibrary{automata} in the preamble.
% The next line and the last make it compile alone too; they do nothing in a paper.
\\ifdefined\\tikzpicture\\else\\documentclass[tikz,border=4pt]{standalone}\\usetikzlibrary{automata}\
\\def\\kappasatend{\\end{document}}\\begin{document}\\fi
";
const CLOSING: &str = "\\ifdefined\\kappasatend\\expandafter\\kappasatend\\fi\n";

pub fn tikz(input: &Input, warnings: &mut Vec<String>) -> Result<String, TooLargeToDraw> {
    let drawings = drawings(input)?;
    let names =
        input.languages.iter().flat_map(|language| language.names.iter().flatten()).chain(&input.alphabet);
    if let Some(c) = names.flat_map(|name| name.chars()).find(|&c| character(c).is_none()) {
        warnings
            .push(format!("pdflatex may lack characters such as {c:?}, so they are written as code points"));
    }
    Ok(file(&drawings))
}

pub(super) fn file(drawings: &[Drawing]) -> String {
    format!("{OPENING}{}{CLOSING}", pictures(drawings).collect::<Vec<_>>().join("\n"))
}

/// One `tikzpicture` for each operand. If there are two, each has its name on its left.
pub(super) fn pictures(drawings: &[Drawing]) -> impl Iterator<Item = String> {
    drawings.iter().map(|Drawing { name, graph, layout }| {
        let title = match drawings.len() {
            1 => String::new(),
            _ => format!(
                "  \\node[left=6pt] at (current bounding box.west |- q{}) {{${name}$}};\n",
                graph.diagram.initial
            ),
        };
        format!("% {name}\n{}{title}\\end{{tikzpicture}}\n", picture(graph, layout))
    })
}

fn picture(graph: &Graph, layout: &Layout) -> String {
    let mut out = format!(
        "\\begin{{tikzpicture}}[->, >=stealth, semithick, initial text={{}}, initial distance={START_LENGTH}pt,\n    \
         inner sep={LABEL_MARGIN}pt, every state/.style={{minimum size={}pt, inner sep=0pt}},\n    \
         accepting/.style={{double, double distance=1pt, outer sep=1.1pt}}]\n",
        2.0 * graph.diagram.radius
    );
    let origin = Rect::around(&layout.centres).low;
    for (q, &centre) in layout.centres.iter().enumerate() {
        let initial = match layout.strokes[graph.diagram.arrows.len()].shape {
            _ if q != graph.diagram.initial => String::new(),
            Shape::Start(angle) if angle != 180 => format!(", initial {}", SIDES[angle as usize / 45]),
            _ => ", initial".to_owned(),
        };
        let accepting = match &graph.names[q] {
            Name::Dots => ", draw=none",
            _ if graph.finals[q] => ", accepting",
            _ => "",
        };
        let (at, name) = ((centre - origin) * (1.0 / POINTS_PER_CM), math(&graph.names[q]));
        out += &format!(
            "  \\node[state{initial}{accepting}] (q{q}) at ({:.2}, {:.2}) {{${name}$}};\n",
            at.x, at.y
        );
    }
    for ((arrow, label), stroke) in graph.arrows().zip(&layout.strokes) {
        let shape = match stroke.shape {
            Shape::Bend(0) | Shape::Start(_) => String::new(),
            Shape::Bend(bend) => format!("[bend {}={}]", if bend > 0 { "left" } else { "right" }, bend.abs()),
            Shape::Loop(angle) => {
                let (out, back) = (f64::from(angle) + LOOP_SPREAD, f64::from(angle) - LOOP_SPREAD);
                format!("[loop, out={out}, in={back}, looseness={LOOP_LOOSENESS}]")
            }
        };
        let lines: Vec<_> =
            label.lines.iter().map(|line| line.iter().map(math).collect::<Vec<_>>().join(",")).collect();
        let mut options = SIDES[stroke.side].to_owned();
        if stroke.along != 0.5 {
            options += &format!(", pos={}", stroke.along);
        }
        if lines.len() > 1 {
            options += ", align=center";
        }
        let (source, target, label) = (arrow.source, arrow.target, lines.join(",$\\\\$"));
        out += &format!("  \\path (q{source}) edge{shape} node[{options}] {{${label}$}} (q{target});\n");
    }
    out
}

/// A name in math mode.
fn math(name: &Name) -> String {
    match name {
        Name::Symbol(c, digits) if digits.is_empty() => c.to_string(),
        Name::Symbol(c, digits) => format!("{c}_{{{digits}}}"),
        Name::Number(digits) => digits.replace('-', "{-}"),
        Name::AllBut(names) if names.is_empty() => "\\Sigma".to_owned(),
        Name::AllBut(names) => {
            format!("\\Sigma\\setminus\\{{{}\\}}", names.iter().map(math).collect::<Vec<_>>().join(","))
        }
        Name::Dots => "\\ldots".to_owned(),
        Name::Text(text) => {
            let set = |c| character(c).unwrap_or_else(|| format!("U+{:04X}", u32::from(c)));
            format!("\\texttt{{{}}}", text.chars().map(set).collect::<String>())
        }
    }
}

/// A character in typewriter type, which has every ASCII sign in its own place.
fn character(c: char) -> Option<String> {
    let sign = match c {
        'α'..='ω' => GREEK.split(' ').nth(c as usize - 'α' as usize),
        _ => SIGNS.iter().find(|&&(sign, _)| sign == c).map(|&(_, command)| command),
    };
    match c {
        ' ' => Some("\\ ".to_owned()),
        _ if c.is_ascii_alphanumeric() || "()+,./=@*".contains(c) => Some(c.to_string()),
        _ if c.is_ascii_graphic() => Some(format!("\\symbol{{{}}}", u32::from(c))),
        'À'..='ÿ' if !"ÐÞðþ×÷".contains(c) => Some(c.to_string()),
        _ => sign.map(|command| format!("\\ensuremath{{{command}}}")),
    }
}
