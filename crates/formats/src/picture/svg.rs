//! SVG that needs no other program, font file or style sheet.

use super::graph::{Graph, LINE_HEIGHT, Name, printable};
use super::{Drawing, TooLargeToDraw, drawings};
use crate::Input;
use crate::picture::layout::{Curve, Layout, Point, point, towards};

const MARGIN: f64 = 8.0;
/// Pixels to a point, so that the picture is legible on a screen.
const SCALE: f64 = 2.0;
const HEAD_LENGTH: f64 = 5.5;
/// The room for the name of an operand.
const TITLE_WIDTH: f64 = 18.0;

/// Text that stays text, in an element or an attribute.
pub fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub fn svg(input: &Input) -> Result<String, TooLargeToDraw> {
    Ok(file(&drawings(input)?))
}

pub(super) fn file(drawings: &[Drawing]) -> String {
    let indent = if drawings.len() == 2 { TITLE_WIDTH } else { 0.0 };
    let (mut body, mut width, mut height) = (String::new(), 0.0f64, 0.0);
    let mut titles = Vec::new();
    for Drawing { name, graph, layout } in drawings {
        let frame = layout.frame(graph.diagram.radius);
        let top = height + MARGIN;
        let place = |p: Point| point(MARGIN + indent + p.x - frame.low.x, top + frame.high.y - p.y);
        body += &format!("<g id=\"{name}\">\n");
        if indent > 0.0 {
            body += &text(
                &[Name::new(name)],
                point(MARGIN + 4.0, place(layout.centres[graph.diagram.initial]).y),
                "",
            );
        }
        body += &automaton(graph, layout, &place);
        body += "</g>\n";
        width = width.max((frame.size().x + indent + 2.0 * MARGIN).ceil());
        height += (frame.size().y + 2.0 * MARGIN).ceil();
        titles.push(match graph.names.contains(&Name::Dots) {
            true => format!("DFA of {name} at every size"),
            false => format!("DFA of {name} with {} states", graph.diagram.states),
        });
    }
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"'Latin Modern Roman', 'Times New Roman', Times, serif\" \
         font-size=\"10\" text-anchor=\"middle\" stroke-width=\"0.6\">\n<title>{}</title>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n{body}</svg>\n",
        width * SCALE,
        height * SCALE,
        titles.join(", ")
    )
}

fn automaton(graph: &Graph, layout: &Layout, place: &impl Fn(Point) -> Point) -> String {
    let mut out = String::new();
    for (q, &centre) in layout.centres.iter().enumerate() {
        let Point { x, y } = place(centre);
        let circles = if graph.names[q] == Name::Dots { 0 } else { 1 + usize::from(graph.finals[q]) };
        for r in [graph.diagram.radius, graph.diagram.radius - 2.0].into_iter().take(circles) {
            out +=
                &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{r}\" fill=\"none\" stroke=\"black\"/>\n");
        }
        out += &text(std::slice::from_ref(&graph.names[q]), place(centre), "");
    }
    for stroke in &layout.strokes {
        out += &arrow(&Curve(stroke.curve.0.map(place)));
    }
    for ((_, label), stroke) in graph.arrows().zip(&layout.strokes) {
        let last = label.lines.len() - 1;
        for (i, line) in label.lines.iter().enumerate() {
            let down = LINE_HEIGHT * (i as f64 - last as f64 / 2.0) - 0.5;
            out +=
                &text(line, place(stroke.label.centre()) + point(0.0, down), if i < last { "," } else { "" });
        }
    }
    out
}

/// A curve with a head. The head lies along the curve's last stretch, which ends inside it.
fn arrow(curve: &Curve) -> String {
    let [start, first, second, tip] = curve.0;
    let mut back = (1..=200).map(|i| curve.at(1.0 - f64::from(i) / 200.0));
    let heading = (tip - back.find(|&p| (p - tip).length() >= HEAD_LENGTH).unwrap_or(start)).angle();
    let (along, across) = (towards(heading), towards(heading + 90.0) * 2.0);
    let [base, notch, end] = [1.0, 0.72, 0.4].map(|part| tip - along * (part * HEAD_LENGTH));
    let points = [start, first, second, end, tip, base + across, notch, base - across];
    let [start, first, second, end, tip, left, notch, right] =
        points.map(|p| format!("{:.1},{:.1}", p.x, p.y));
    format!(
        "<path d=\"M{start} C{first} {second} {end}\" fill=\"none\" stroke=\"black\"/>\n\
         <polygon points=\"{tip} {left} {notch} {right}\"/>\n"
    )
}

/// Names with commas between them, centred on a point.
fn text(names: &[Name], at: Point, ending: &str) -> String {
    format!("<text x=\"{:.1}\" y=\"{:.1}\">{}</text>\n", at.x, at.y + 3.3, spans(names, ending))
}

fn spans(names: &[Name], ending: &str) -> String {
    let mut out = String::new();
    for (i, name) in names.iter().enumerate() {
        out += &match name {
            Name::Symbol(c, digits) if digits.is_empty() => {
                format!("<tspan font-style=\"italic\">{c}</tspan>")
            }
            Name::Symbol(c, digits) => {
                format!(
                    "<tspan font-style=\"italic\">{c}</tspan><tspan dy=\"2\" font-size=\"7\">{}</tspan>",
                    term(digits)
                )
            }
            Name::Number(text) => term(text),
            Name::Text(text) => xml(text),
            Name::AllBut(names) if names.is_empty() => "Σ".to_owned(),
            // Few text fonts have ∖.
            Name::AllBut(names) => format!("Σ \\ {{{}", spans(names, "}")),
            Name::Dots => "…".to_owned(),
        };
        let comma = if i + 1 < names.len() { ", " } else { ending };
        let lowered = matches!(name, Name::Symbol(_, digits) if !digits.is_empty()) && !comma.is_empty();
        out += &if lowered { format!("<tspan dy=\"-2\">{comma}</tspan>") } else { comma.to_owned() };
    }
    out
}

/// A number, or a term such as `n-1` with its variable in italics.
fn term(text: &str) -> String {
    match text.strip_prefix(['m', 'n']) {
        Some(rest) => {
            format!("<tspan font-style=\"italic\">{}</tspan>{}", &text[..1], rest.replace('-', "−"))
        }
        None => text.to_owned(),
    }
}
