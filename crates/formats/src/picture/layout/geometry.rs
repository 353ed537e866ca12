//! Points, boxes and curves, and the distances between them.

use std::ops::{Add, Mul, Sub};

/// A curve is approximated by this many segments.
const PIECES: usize = 12;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

/// The unit vector at an angle in degrees.
pub fn towards(angle: f64) -> Point {
    point(angle.to_radians().cos(), angle.to_radians().sin())
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Point) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The angle, in degrees.
    pub fn angle(self) -> f64 {
        self.y.atan2(self.x).to_degrees()
    }

    pub fn distance_to_segment(self, a: Point, b: Point) -> f64 {
        let along = ((self - a).dot(b - a) / (b - a).dot(b - a).max(1e-9)).clamp(0.0, 1.0);
        (a + (b - a) * along - self).length()
    }
}

/// Whether two segments cross. A shared end counts for one side only.
pub fn cross([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let left = |from: Point, to: Point, p: Point| (to - from).cross(p - from) > 1e-6;
    left(a, b, c) != left(a, b, d) && left(c, d, a) != left(c, d, b)
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rect {
    pub low: Point,
    pub high: Point,
}

impl Rect {
    pub fn centred(centre: Point, size: Point) -> Rect {
        Rect { low: centre - size * 0.5, high: centre + size * 0.5 }
    }

    /// The smallest box that holds some points.
    pub fn around(points: &[Point]) -> Rect {
        points.iter().fold(Rect { low: points[0], high: points[0] }, |Rect { low, high }, p| Rect {
            low: point(low.x.min(p.x), low.y.min(p.y)),
            high: point(high.x.max(p.x), high.y.max(p.y)),
        })
    }

    pub fn centre(&self) -> Point {
        (self.low + self.high) * 0.5
    }

    pub fn size(&self) -> Point {
        self.high - self.low
    }

    /// The distance to another box, which is 0 if they overlap.
    pub fn gap(&self, other: &Rect) -> f64 {
        let x = (self.low.x - other.high.x).max(other.low.x - self.high.x).max(0.0);
        let y = (self.low.y - other.high.y).max(other.low.y - self.high.y).max(0.0);
        point(x, y).length()
    }

    pub fn distance(&self, p: Point) -> f64 {
        self.gap(&Rect { low: p, high: p })
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    pub fn at(&self, t: f64) -> Point {
        let ([a, b, c, d], s) = (self.0, 1.0 - t);
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    }

    /// The direction of travel, in degrees.
    pub fn heading(&self, t: f64) -> f64 {
        (self.at(t + 0.01) - self.at(t - 0.01)).angle()
    }
}

/// A curve in straight pieces.
#[derive(Clone, Debug)]
pub struct Line {
    pub points: [Point; PIECES + 1],
    pub frame: Rect,
}

impl Line {
    pub fn new(curve: &Curve) -> Line {
        let points = std::array::from_fn(|i| curve.at(i as f64 / PIECES as f64));
        Line { points, frame: Rect::around(&points) }
    }

    pub fn pieces(&self) -> impl Iterator<Item = [Point; 2]> {
        self.points.windows(2).map(|pair| [pair[0], pair[1]])
    }

    pub fn distance(&self, p: Point) -> f64 {
        self.pieces().map(|[a, b]| p.distance_to_segment(a, b)).fold(f64::MAX, f64::min)
    }

    /// The distance to a box, or `enough` if it is more.
    pub fn gap(&self, rect: &Rect, enough: f64) -> f64 {
        if self.frame.gap(rect) >= enough {
            return enough;
        }
        let corners = [rect.low, rect.high, point(rect.low.x, rect.high.y), point(rect.high.x, rect.low.y)];
        let near = self.pieces().filter(|piece| Rect::around(piece).gap(rect) < enough);
        near.fold(enough, |gap, [a, b]| {
            if cross([a, b], [corners[0], corners[1]]) || cross([a, b], [corners[2], corners[3]]) {
                return 0.0;
            }
            let from_corners = corners.map(|corner| corner.distance_to_segment(a, b));
            from_corners.into_iter().chain([rect.distance(a), rect.distance(b)]).fold(gap, f64::min)
        })
    }
}
