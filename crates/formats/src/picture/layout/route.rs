//! Bends the arrows and sets their labels, one arrow at a time until none can do better.
//!
//! Only shapes that TikZ can name are used, and their curves are computed as TikZ computes them,
//! so what is clear here is clear on paper and stays easy to edit.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::geometry::{Curve, Line, Point, Rect, cross, point, towards};
use super::place::Proposal;
use super::{Arrow, Diagram};

/// TikZ puts a control point this far along, for each unit between the ends of a curve.
const CONTROL: f64 = 0.3915;
/// A loop leaves and arrives this many degrees either side of its direction.
pub const LOOP_SPREAD: f64 = 22.0;
pub const LOOP_LOOSENESS: f64 = 7.0;
pub const START_LENGTH: f64 = 15.0;
/// The room around a label's text.
pub const LABEL_MARGIN: f64 = 2.0;

const BENDS: [i32; 8] = [12, 20, 28, 36, 45, 55, 65, 78];
const ALONG: [f64; 7] = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8];
const ROUNDS: usize = 6;
/// The most further orders in which the arrows of a tangled picture are routed.
const RETRIES: usize = 24;
/// The cost of an overlap that makes something unreadable.
const CLASH: f64 = 60.0;
const CROSSING: f64 = 6.0;

/// Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An arrow that is bent so far to the left of its direction of travel; 0 is straight.
    Bend(i32),
    /// A loop that points in this direction.
    Loop(i32),
    /// The mark of the initial state, from this direction.
    Start(i32),
}

#[derive(Clone, Debug)]
pub struct Stroke {
    pub shape: Shape,
    pub curve: Curve,
    pub line: Line,
    /// The point of the curve that the label is set beside, from 0 to 1.
    pub along: f64,
    /// The label's direction from that point, in eighths of a turn from the right.
    pub side: usize,
    pub label: Rect,
}

pub struct Layout {
    pub centres: Vec<Point>,
    /// One for each arrow, then the mark of the initial state.
    pub strokes: Vec<Stroke>,
    pub(super) cost: f64,
    /// The part of the cost that arrows do not change.
    placing: f64,
}

impl Layout {
    pub(super) fn new(diagram: &Diagram, proposal: Proposal) -> Layout {
        // Short arrows go first, because they have the fewest good shapes.
        Layout::route(diagram, proposal, |length| length.round() as u64)
    }

    /// Moving one arrow at a time cannot undo a crossing for which several must move, so a picture
    /// with one is routed again in other orders.
    pub(super) fn untangled(mut self, diagram: &Diagram) -> Layout {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..RETRIES.min(30_000 / diagram.arrows.len().pow(2).max(1)) {
            if self.crossings() == 0 {
                break;
            }
            let proposal = Proposal { centres: self.centres.clone(), cost: self.placing };
            let other = Layout::route(diagram, proposal, |_| rng.random_range(1..u64::MAX));
            if other.cost < self.cost && other.crossings() <= self.crossings() {
                self = other;
            }
        }
        self
    }

    pub fn crossings(&self) -> usize {
        let meet = |a: &Stroke, b: &Stroke| a.line.pieces().any(|a| b.line.pieces().any(|b| cross(a, b)));
        let with_earlier = |(i, stroke)| self.strokes[..i].iter().filter(|other| meet(stroke, other)).count();
        self.strokes.iter().enumerate().map(with_earlier).sum()
    }

    /// Routes the mark of the initial state, the arrows by the `rank` of their length, then loops.
    fn route(
        diagram: &Diagram,
        Proposal { centres, cost }: Proposal,
        mut rank: impl FnMut(f64) -> u64,
    ) -> Layout {
        let mark = Arrow { source: diagram.initial, target: diagram.initial, label_size: Point::default() };
        let arrows: Vec<&Arrow> = diagram.arrows.iter().chain([&mark]).collect();
        let mut router = Router { diagram, centres: &centres, strokes: vec![None; arrows.len()] };

        let mut order: Vec<usize> = (0..arrows.len()).collect();
        order.sort_by_cached_key(|&i| match arrows[i] {
            arrow if arrow.is_mark() => 0,
            arrow if arrow.source == arrow.target => u64::MAX,
            arrow => rank((centres[arrow.source] - centres[arrow.target]).length()),
        });
        let mut total = 0.0;
        for _ in 0..ROUNDS {
            let before: f64 = std::mem::take(&mut total);
            for &i in &order {
                router.strokes[i] = None;
                let choice = router.best(arrows[i]);
                router.strokes[i] = Some(choice.stroke);
                total += choice.own + choice.shared / 2.0;
            }
            if (total - before).abs() < 1e-6 {
                break;
            }
        }
        let strokes = router.strokes.into_iter().flatten().collect();
        Layout { centres, strokes, cost: cost + total, placing: cost }
    }

    /// A box around everything.
    pub fn frame(&self, radius: f64) -> Rect {
        let states = self.centres.iter().map(|&centre| Rect::centred(centre, point(2.0, 2.0) * radius));
        let strokes = self.strokes.iter().flat_map(|stroke| [stroke.line.frame, stroke.label]);
        Rect::around(&states.chain(strokes).flat_map(|rect| [rect.low, rect.high]).collect::<Vec<_>>())
    }
}

/// A cost that is `weight` at distance 0, and falls to 0 at the distance `enough`.
fn nearness(distance: f64, enough: f64, weight: f64) -> f64 {
    weight * (1.0 - distance / enough).max(0.0).powi(2)
}

/// What it costs to have a label so near something that is not its own arrow.
fn crowding(distance: f64, enough: f64) -> f64 {
    nearness(distance, 2.0, CLASH) + nearness(distance, enough, 8.0)
}

struct Choice {
    stroke: Stroke,
    own: f64,
    /// The part of the cost that comes from conflicts with other strokes.
    shared: f64,
}

struct Router<'a> {
    diagram: &'a Diagram,
    centres: &'a [Point],
    strokes: Vec<Option<Stroke>>,
}

impl Router<'_> {
    /// The shapes of an arrow, each with its penalty.
    fn shapes(&self, arrow: &Arrow) -> Vec<(Shape, f64)> {
        if arrow.is_mark() {
            return [(180, 0.0), (90, 6.0), (270, 7.0), (0, 10.0)]
                .map(|(from, cost)| (Shape::Start(from), cost))
                .into();
        }
        if arrow.source == arrow.target {
            return (0..)
                .zip([0.4, 1.0, 0.0, 1.0, 0.4, 1.0, 0.2, 1.0])
                .map(|(i, cost)| (Shape::Loop(45 * i), cost))
                .collect();
        }
        // Two arrows between the same states look best as a pair of equal arcs.
        let paired = self.diagram.has_arrow(arrow.target, arrow.source);
        let (liked, straight, curved) = if paired { (20, 1.0, 0.0) } else { (28, 0.0, 2.5) };
        let cost = |bend: i32| curved + f64::from((bend - liked).abs()) / 25.0;
        let bent = BENDS
            .iter()
            .flat_map(|&bend| [(Shape::Bend(bend), cost(bend)), (Shape::Bend(-bend), cost(bend) + 0.3)]);
        [(Shape::Bend(0), straight)].into_iter().chain(bent).collect()
    }

    fn curve(&self, arrow: &Arrow, shape: Shape) -> Curve {
        let (from, to, radius) =
            (self.centres[arrow.source], self.centres[arrow.target], self.diagram.radius);
        let straight = |a: Point, b: Point| Curve([0.0, 1.0, 2.0, 3.0].map(|i| a + (b - a) * (i / 3.0)));
        let heading = (to - from).angle();
        let (out, back, looseness) = match shape {
            Shape::Start(angle) => {
                let side = towards(angle.into());
                return straight(to + side * (radius + START_LENGTH), to + side * radius);
            }
            Shape::Bend(0) => {
                return straight(from + towards(heading) * radius, to - towards(heading) * radius);
            }
            Shape::Bend(bend) => (heading + f64::from(bend), heading + 180.0 - f64::from(bend), 1.0),
            Shape::Loop(angle) => {
                (f64::from(angle) + LOOP_SPREAD, f64::from(angle) - LOOP_SPREAD, LOOP_LOOSENESS)
            }
        };
        let (start, end) = (from + towards(out) * radius, to + towards(back) * radius);
        let reach = CONTROL * looseness * (end - start).length();
        Curve([start, start + towards(out) * reach, end + towards(back) * reach, end])
    }

    /// The best stroke for an arrow among the others.
    fn best(&self, arrow: &Arrow) -> Choice {
        let (mut best, mut bound) = (None, f64::MAX);
        for (shape, dislike) in self.shapes(arrow) {
            let curve = self.curve(arrow, shape);
            let line = Line::new(&curve);
            let own = dislike + self.among_states(arrow, &line);
            if own >= bound {
                continue;
            }
            let shared: f64 = self.others().map(|other| between(&line, other)).sum();
            for (along, side, dislike) in label_places(arrow, shape, &curve) {
                if own + shared + dislike >= bound {
                    continue;
                }
                let label = label_box(arrow, curve.at(along), side);
                let costs = if arrow.is_mark() { (0.0, 0.0) } else { self.label_cost(&label, &line) };
                let (own, shared) = (own + dislike + costs.0, shared + costs.1);
                if own + shared < bound {
                    bound = own + shared - 1e-6;
                    let stroke = Stroke { shape, curve, line: line.clone(), along, side, label };
                    best = Some(Choice { stroke, own, shared });
                }
            }
        }
        best.expect("every arrow has a shape")
    }

    fn others(&self) -> impl Iterator<Item = &Stroke> {
        self.strokes.iter().flatten()
    }

    fn among_states(&self, arrow: &Arrow, line: &Line) -> f64 {
        let radius = self.diagram.radius;
        let passed = (self.centres.iter().enumerate())
            .filter(|&(q, &centre)| {
                q != arrow.source && q != arrow.target && line.frame.distance(centre) < radius + 12.0
            })
            .map(|(_, &centre)| line.distance(centre) - radius);
        let length: f64 = line.pieces().map(|[a, b]| (b - a).length()).sum();
        length / 60.0 + passed.map(|gap| nearness(gap, 4.0, CLASH) + nearness(gap, 12.0, 6.0)).sum::<f64>()
    }

    /// The label's own cost, and the cost that it shares.
    fn label_cost(&self, label: &Rect, line: &Line) -> (f64, f64) {
        let states = self.centres.iter().map(|&centre| label.distance(centre) - self.diagram.radius);
        let own =
            states.map(|gap| crowding(gap, 5.0)).sum::<f64>() + nearness(line.gap(label, 1.5), 1.5, CLASH);
        let shared = |other: &Stroke| {
            crowding(other.line.gap(label, 9.0), 9.0) + crowding(other.label.gap(label), 10.0)
        };
        (own, self.others().map(shared).sum())
    }
}

/// What a line costs beside another stroke.
fn between(line: &Line, other: &Stroke) -> f64 {
    let mut cost = crowding(line.gap(&other.label, 9.0), 9.0);
    if line.frame.gap(&other.line.frame) > 7.0 {
        return cost;
    }
    for piece in line.pieces().filter(|piece| Rect::around(piece).gap(&other.line.frame) == 0.0) {
        cost += CROSSING * other.line.pieces().filter(|&their| cross(piece, their)).count() as f64;
    }
    // Lines that run together cannot be told apart, least of all at an arrowhead.
    for (a, b) in [(line, &other.line), (&other.line, line)] {
        let near = |p: &Point, enough, weight| match b.frame.distance(*p) < enough {
            true => nearness(b.distance(*p), enough, weight),
            false => 0.0,
        };
        cost += a.points.iter().map(|p| near(p, 5.0, 2.5)).sum::<f64>();
        cost += a.points.last().map_or(0.0, |head| near(head, 6.0, 12.0));
    }
    cost
}

/// Where a label may go: how far along, on which side, and the penalty of that place.
fn label_places(arrow: &Arrow, shape: Shape, curve: &Curve) -> Vec<(f64, usize, f64)> {
    let eighth = |angle: f64| (angle / 45.0).round().rem_euclid(8.0) as usize;
    let bend = match shape {
        Shape::Start(angle) => return vec![(0.0, eighth(angle.into()), 0.0)],
        Shape::Loop(angle) => return vec![(0.5, eighth(angle.into()), 0.0)],
        Shape::Bend(bend) => bend,
    };
    let mut places = Vec::new();
    for along in ALONG {
        for turn in [90.0, -90.0] {
            let normal = curve.heading(along) + turn;
            // A label is best above a straight arrow, and outside an arc.
            let inside = match bend {
                0 => 0.2 * f64::from(towards(normal).y < -0.01),
                _ => 1.2 * f64::from((bend > 0) != (turn > 0.0)),
            };
            let dislike = inside + 4.0 * (along - 0.5f64).abs();
            places.push((along, eighth(normal), dislike));
            // A wide label over a sloping arrow would touch it, unless set off to a corner.
            if arrow.label_size.x > 8.0 && eighth(normal) % 2 == 0 {
                places.push((along, 2 * (normal / 90.0).floor().rem_euclid(4.0) as usize + 1, dislike + 0.5));
            }
        }
    }
    places
}

/// The text of a label whose margin touches `at` with the side or corner that faces it.
fn label_box(arrow: &Arrow, at: Point, side: usize) -> Rect {
    let (size, direction) = (arrow.label_size, towards(45.0 * side as f64));
    let offset = |component: f64, length: f64| component.round() * (length / 2.0 + LABEL_MARGIN);
    Rect::centred(at + point(offset(direction.x, size.x), offset(direction.y, size.y)), size)
}
