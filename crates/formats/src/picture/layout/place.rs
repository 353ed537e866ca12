//! Places for the states: along a line, round a ring, in a fan or on a small grid.
//!
//! Witnesses are mostly a chain or a cycle, with the initial state before it, a sink after it, or
//! a state that all others return to. Each template has slots for one such shape, and annealing
//! assigns states to slots as if all arrows were straight.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Diagram;
use super::geometry::{Point, Rect, cross, point, towards};

/// About how many pairs of arrows one run of annealing may compare.
const EFFORT: usize = 3_000_000;
/// The width of a page's text, beyond which a picture must be scaled down.
const PAGE_WIDTH: f64 = 400.0;

pub struct Proposal {
    pub centres: Vec<Point>,
    /// The part of the cost that arrows do not change.
    pub cost: f64,
}

/// A template has slots, in units of the distance between neighbours, and a penalty for irregularity.
struct Template {
    slots: Vec<Point>,
    cost: f64,
}

/// `busiest` is the most neighbours of one state. In a fan the initial state leads to most others.
fn templates(n: usize, busiest: usize, is_fan: bool) -> Vec<Template> {
    let row = |count: usize, y: f64| (0..count).map(move |i| point(i as f64 - (count - 1) as f64 / 2.0, y));
    let mut all = vec![Template { slots: row(n, 0.0).collect(), cost: 0.0 }];
    let mut add = |slots: Vec<Point>, cost| all.push(Template { slots, cost });
    // A ring, with perhaps a state before it, one after it, and one at its hub.
    for extra in 0..8usize {
        let (before, after, hub) = (extra & 1 != 0, extra & 2 != 0, extra & 4 != 0);
        let count = n.saturating_sub(extra.count_ones() as usize);
        if count < 3 || (hub && (count < 5 || busiest < count - 1)) {
            continue;
        }
        let step = 360.0 / count as f64;
        let radius = (0.55 / (step / 2.0).to_radians().sin()).max(if hub { 1.25 } else { 0.0 });
        let start = if after && !before { (count / 2) as f64 * step } else { 180.0 };
        let mut slots: Vec<Point> = (0..count).map(|i| towards(start - step * i as f64) * radius).collect();
        let exit = slots[count / 2];
        if before {
            slots.insert(0, slots[0] - point(1.0, 0.0));
        }
        slots.extend(after.then_some(exit + point(1.0, 0.0)));
        slots.extend(hub.then_some(Point::default()));
        add(slots, 4.0 + f64::from(before) + f64::from(after));
    }
    if n >= 4 {
        let depth = 1.0 + n as f64 / 12.0;
        if 2 * busiest > n && n > 4 {
            add(row(n - 1, 0.0).chain([point(0.0, -depth)]).collect(), 4.0);
            // A chain bent round the state that all of it returns to, open towards the initial state.
            let step = 270.0 / (n - 3) as f64;
            let radius = (0.55 / (step / 2.0).to_radians().sin()).max(1.3);
            let rim = (0..n - 2).map(|i| towards(135.0 - step * i as f64) * radius);
            add([point(-radius - 0.3, 0.0), Point::default()].into_iter().chain(rim).collect(), 1.0);
        }
        for reach in [0.3 + n as f64 / 6.0, 0.8 + n as f64 / 3.5].into_iter().filter(|_| is_fan) {
            let column = row(n - 2, 0.0).map(|p| point(0.0, -p.x));
            add([point(-reach, 0.0)].into_iter().chain(column).chain([point(reach, 0.0)]).collect(), 2.0);
        }
        // A long cycle, out along the top and back along the bottom.
        let (top, bottom) = (n.div_ceil(2), n / 2);
        let back = (0..bottom).map(|i| point((top - 1 - i) as f64, -1.0));
        add((0..top).map(|i| point(i as f64, 0.0)).chain(back).collect(), 5.0);
        for rows in (2..=4).filter(|rows| rows * (rows - 1) < n) {
            let columns = n.div_ceil(rows) + 1;
            add(
                (0..rows).flat_map(|y| row(columns, -(y as f64))).map(|p| p * 1.1).collect(),
                3.0 + 3.0 * rows as f64,
            );
            let staggered = |y: usize| row(columns + y % 2, -0.9 * y as f64);
            add((0..rows).flat_map(staggered).map(|p| p * 1.15).collect(), 3.0 + 3.0 * rows as f64);
        }
    }
    all
}

pub fn proposals(diagram: &Diagram) -> Vec<Proposal> {
    let n = diagram.states;
    let links = diagram.arrows.iter().filter(|a| a.source != a.target);
    let widest = diagram.arrows.iter().map(|arrow| arrow.label_size.x).fold(0.0, f64::max);
    let crowding = (links.clone().count() as f64 / n as f64 - 1.5).clamp(0.0, 3.0);
    let spacing = (2.0 * diagram.radius + (widest + 8.0).max(30.0) + 10.0 * crowding).round();
    let once = links.filter(|a| a.source < a.target || !diagram.has_arrow(a.target, a.source));
    let edges: Vec<_> = once.map(|a| (a.source, a.target)).collect();
    let mut found = Vec::new();
    let neighbours = |q| edges.iter().filter(|&&(p, r)| p == q || r == q).count();
    let is_fan =
        2 * (0..n).filter(|&q| q != diagram.initial && diagram.has_arrow(diagram.initial, q)).count() >= n;
    for template in templates(n, (0..n).map(neighbours).max().unwrap_or(0), is_fan) {
        let plan = Plan::new(diagram, &edges, &template.slots);
        let natural: Vec<usize> = (0..template.slots.len()).collect();
        let mut orders = vec![plan.anneal(natural.clone(), 0), plan.anneal(natural.clone(), 1), natural];
        orders.sort();
        orders.dedup();
        for order in orders {
            let centres: Vec<Point> = order[..n].iter().map(|&slot| template.slots[slot] * spacing).collect();
            let size = Rect::around(&centres).size();
            let overhang = (size.x - PAGE_WIDTH).max(0.0) / 12.0 + size.y / 80.0;
            let cost = template.cost + overhang + plan.disorder(&order);
            found.push((cost + plan.tangle(&order), Proposal { centres, cost }));
        }
    }
    // Routing takes time in the square of the number of arrows.
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.truncate((40_000 / diagram.arrows.len().pow(2).max(1)).max(1));
    found.into_iter().map(|(_, proposal)| proposal).collect()
}

/// The assignment of states to one template. `order[q]` is the slot of state q; free slots follow.
struct Plan<'a> {
    diagram: &'a Diagram,
    edges: &'a [(usize, usize)],
    slots: &'a [Point],
    /// For each pair of slots, the slots that a straight arrow between them would run into.
    between: Vec<Vec<usize>>,
}

impl<'a> Plan<'a> {
    fn new(diagram: &'a Diagram, edges: &'a [(usize, usize)], slots: &'a [Point]) -> Plan<'a> {
        let count = slots.len();
        let blocks = |a: usize, b: usize, c: usize| {
            c != a && c != b && slots[c].distance_to_segment(slots[a], slots[b]) < 0.33
        };
        let between =
            (0..count * count).map(|i| (0..count).filter(|&c| blocks(i / count, i % count, c)).collect());
        Plan { diagram, edges, slots, between: between.collect() }
    }

    /// How far the picture is from reading left to right, in the order of the states.
    fn disorder(&self, order: &[usize]) -> f64 {
        let at = |q: usize| self.slots[order[q]];
        let (n, start) = (self.diagram.states, at(self.diagram.initial));
        let behind = (0..n).filter(|&q| at(q).x < start.x - 0.01).count();
        let jump =
            |step: Point| 0.4 * (step.length() - 1.2).clamp(0.0, 2.0) + 0.2 * f64::from(step.x < -0.01);
        let jumps: f64 = (1..n).map(|q| jump(at(q) - at(q - 1))).sum();
        // Of two mirror images, the one that starts by going up or along the top is taken.
        let mirror = -0.05 * at(1.min(n - 1)).y - 0.01 * start.y;
        jumps + mirror + if behind > 0 { 6.0 + behind as f64 } else { 0.0 }
    }

    /// A guess at what the arrows will cost.
    fn tangle(&self, order: &[usize]) -> f64 {
        let mut taken = vec![false; order.len()];
        order[..self.diagram.states].iter().for_each(|&slot| taken[slot] = true);
        let mut cost = 0.0;
        for (i, &(p, q)) in self.edges.iter().enumerate() {
            let [a, b] = [self.slots[order[p]], self.slots[order[q]]];
            let between = &self.between[order[p] * order.len() + order[q]];
            cost += (b - a).length() + if between.iter().any(|&slot| taken[slot]) { 2.0 } else { 0.0 };
            for &(r, s) in self.edges[..i].iter().filter(|&&(r, s)| r != p && r != q && s != p && s != q) {
                let [c, d] = [self.slots[order[r]], self.slots[order[s]]];
                if (b - a).cross(c - a).abs() + (b - a).cross(d - a).abs() < 1e-6 {
                    // Arcs along one line cross only if they interleave and take the same side.
                    cost += 2.0 * f64::from(between.contains(&order[r]) != between.contains(&order[s]));
                } else if cross([a, b], [c, d]) {
                    cost += 6.0;
                }
            }
        }
        cost
    }

    fn anneal(&self, mut order: Vec<usize>, seed: u64) -> Vec<usize> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let n = self.diagram.states;
        let steps = (EFFORT / self.edges.len().pow(2).max(1)).min(40 * n * n);
        let cost = |order: &[usize]| self.disorder(order) + self.tangle(order);
        let mut current = cost(&order);
        let mut best = (current, order.clone());
        for step in 0..steps {
            let heat = 4.0 * 0.02f64.powf(step as f64 / steps as f64);
            let (i, j) = (rng.random_range(0..n), rng.random_range(0..order.len()));
            order.swap(i, j);
            let next = cost(&order);
            if rng.random::<f64>() < ((current - next) / heat).exp() {
                current = next;
            } else {
                order.swap(i, j);
            }
            if current < best.0 - 1e-9 {
                best = (current, order.clone());
            }
        }
        best.1
    }
}
