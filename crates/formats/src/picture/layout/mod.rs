//! Lays out a state diagram from the sizes of its states and labels.
//!
//! `place` proposes positions for the states. `route` bends the arrows and sets their labels, and
//! the cheapest result wins. Lengths are in TeX points, with y upwards. The same
//! diagram always gives the same layout.

mod geometry;
mod place;
mod route;

pub use geometry::{Curve, Point, Rect, point, towards};
pub use route::{LABEL_MARGIN, LOOP_LOOSENESS, LOOP_SPREAD, Layout, START_LENGTH, Shape};

pub struct Arrow {
    pub source: usize,
    pub target: usize,
    pub label_size: Point,
}

impl Arrow {
    /// The mark of the initial state is the one arrow without a label.
    fn is_mark(&self) -> bool {
        self.label_size == Point::default()
    }
}

pub struct Diagram {
    pub states: usize,
    pub initial: usize,
    /// Sorted by their ends.
    pub arrows: Vec<Arrow>,
    /// The radius of each state.
    pub radius: f64,
}

impl Diagram {
    pub fn has_arrow(&self, source: usize, target: usize) -> bool {
        self.arrows.binary_search_by_key(&(source, target), |arrow| (arrow.source, arrow.target)).is_ok()
    }

    pub fn layout(&self) -> Layout {
        let layouts = place::proposals(self).into_iter().map(|proposal| Layout::new(self, proposal));
        layouts.min_by(|a, b| a.cost.total_cmp(&b.cost)).expect("a line is always proposed").untangled(self)
    }
}
