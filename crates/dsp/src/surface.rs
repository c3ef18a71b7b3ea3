//! A smooth surface through scattered points, and the outlines of a grid's levels.

use std::collections::BTreeMap;

type Point = (f64, f64);

/// Keeps the equations solvable when two knots coincide, or all lie on one line.
const RIDGE: f64 = 1e-7;

/// The thin-plate spline: of all surfaces through its knots, the one that bends least.
#[derive(Clone, Debug)]
pub struct Surface {
    places: Vec<Point>,
    /// One for each knot, then those of the plane 1, x, y.
    weights: Vec<f64>,
}

impl Surface {
    /// The surface through these places and heights, which should span about one unit.
    /// `None` with fewer than three.
    pub fn new(knots: &[(Point, f64)]) -> Option<Self> {
        let count = knots.len();
        let mut surface = Self {
            places: knots.iter().map(|knot| knot.0).collect(),
            weights: Vec::new(),
        };
        let of_knot = |&(at, height): &(Point, f64)| surface.terms(at).chain([height]).collect();
        let mut rows: Vec<Vec<f64>> = knots.iter().map(of_knot).collect();
        for term in count..count + 3 {
            let balance = rows[..count]
                .iter()
                .map(|row| row[term])
                .chain([0.0; 4])
                .collect();
            rows.push(balance);
        }
        for (index, row) in rows.iter_mut().enumerate() {
            row[index] += if index < count { RIDGE } else { -RIDGE };
        }
        surface.weights = solve(rows);
        (count >= 3 && surface.weights.iter().all(|weight| weight.is_finite())).then_some(surface)
    }

    /// Its height at a place.
    pub fn at(&self, at: Point) -> f64 {
        self.terms(at)
            .zip(&self.weights)
            .map(|(term, weight)| term * weight)
            .sum()
    }

    fn terms(&self, (x, y): Point) -> impl Iterator<Item = f64> {
        let bend = move |place: &Point| {
            let square = (x - place.0).powi(2) + (y - place.1).powi(2);
            square * square.max(f64::MIN_POSITIVE).ln()
        };
        self.places.iter().map(bend).chain([1.0, x, y])
    }
}

/// Gauss-Jordan elimination with partial pivoting. Each row ends with its right-hand side.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let size = rows.len();
    for column in 0..size {
        let largest =
            (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, largest.unwrap_or(column));
        let pivot = rows[column].clone();
        for (_, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != column)
        {
            let factor = row[column] / pivot[column];
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(x, from)| *x -= factor * from);
        }
    }
    rows.iter()
        .enumerate()
        .map(|(index, row)| row[size] / row[index])
        .collect()
}

/// The closed outlines of where `height(x, y)` is positive on a square grid of `side` nodes, by
/// marching squares. The grid's border counts as negative. A hole runs the other way round.
pub fn outlines(side: usize, height: impl Fn(usize, usize) -> f64) -> Vec<Vec<Point>> {
    type Node = (usize, usize);
    let inside = |(x, y): Node| x.min(y) > 0 && x.max(y) + 1 < side && height(x, y) > 0.0;
    // From the edge by which an outline enters a square to the one by which it leaves, each edge
    // given by its inner and its outer node.
    let mut next: BTreeMap<(Node, Node), (Node, Node)> = BTreeMap::new();
    for (x, y) in (1..side).flat_map(|x| (1..side).map(move |y| (x, y))) {
        let corners = [(x - 1, y - 1), (x, y - 1), (x, y), (x - 1, y)];
        let within = corners.map(inside);
        for from in (0..4).filter(|&from| within[from] && !within[(from + 1) % 4]) {
            let back = (from + 2..from + 5)
                .find(|to| within[to % 4])
                .unwrap_or(from + 4);
            next.insert(
                (corners[from], corners[(from + 1) % 4]),
                (corners[back % 4], corners[(back - 1) % 4]),
            );
        }
    }
    let crossing = |(inner, outer): (Node, Node)| {
        let above = height(inner.0, inner.1);
        let share = above / (above - height(outer.0, outer.1).min(0.0));
        let between = |from: usize, to: usize| from as f64 + share * (to as f64 - from as f64);
        (between(inner.0, outer.0), between(inner.1, outer.1))
    };
    let mut outlines = Vec::new();
    while let Some((first, second)) = next.pop_first() {
        let onward = std::iter::successors(Some(second), |edge| next.remove(edge));
        outlines.push(std::iter::once(first).chain(onward).map(crossing).collect());
    }
    outlines
}
