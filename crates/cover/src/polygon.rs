//! The Newton polygon, and the bounds that it gives.

use std::ops::Range;

/// Heights are rounded up to multiples of 1/`GRID`, so that the hull is computed exactly.
const GRID: f64 = 64.0;

/// The upper concave hull H of the points (k, log2 |aₖ|).
///
/// At radius 2ᵗ, term k of the polynomial is at most 2^(H(k) + k·t). All radii here are logarithms
/// to base 2, since they can leave the range of `f64`.
#[derive(Clone, Debug)]
pub struct Polygon {
    vertices: Vec<(usize, f64)>,
    /// For each edge, the radius at which its two ends are equal terms. They increase.
    radii: Vec<f64>,
}

/// An annulus that holds a known number of roots.
#[derive(Clone, Debug, PartialEq)]
pub struct Annulus {
    radii: Range<f64>,
    roots: usize,
}

impl Annulus {
    /// log2 of the inner and outer radius.
    pub fn radii(&self) -> Range<f64> {
        self.radii.clone()
    }

    /// How many roots it holds.
    pub fn roots(&self) -> usize {
        self.roots
    }
}

impl Polygon {
    /// The hull of points (k, height), in increasing order of k, where each height is at least
    /// log2 |aₖ| and below 2⁵⁶ in modulus. Zero coefficients are left out.
    ///
    /// Returns `None` if there are no points, or if they are not as described. A height of −∞ stands for a zero coefficient.
    ///
    /// ```
    /// // 1 + 2²⁰·z + z² has a root in each of two annuli.
    /// let polygon = cover::Polygon::new([(0, 0.0), (1, 20.0), (2, 0.0)]).unwrap();
    /// assert!(polygon.annuli().iter().all(|annulus| annulus.roots() == 1));
    /// assert!(cover::Polygon::new([(2, 0.0), (1, 20.0)]).is_none());
    /// assert!(cover::Polygon::new([(0, f64::NAN)]).is_none());
    /// ```
    pub fn new(points: impl IntoIterator<Item = (usize, f64)>) -> Option<Self> {
        let mut hull: Vec<(i64, i64)> = Vec::new();
        for (k, height) in points.into_iter().filter(|point| point.1 != f64::NEG_INFINITY) {
            let is_next = i64::try_from(k).is_ok_and(|k| hull.last().is_none_or(|last| last.0 < k));
            let is_in_range = height.abs() < (1u64 << 56) as f64;
            if !is_next || !is_in_range {
                return None;
            }
            let truncated = (height * GRID) as i64;
            let x = k as i64;
            let y = truncated + i64::from((truncated as f64) < height * GRID);
            while let [.., (x0, y0), (x1, y1)] = hull[..]
                && i128::from(y1 - y0) * i128::from(x - x1)
                    <= i128::from(y - y1) * i128::from(x1 - x0)
            {
                hull.pop();
            }
            hull.push((x, y));
        }
        let vertices: Vec<_> =
            hull.into_iter().map(|(x, y)| (x as usize, y as f64 / GRID)).collect();
        let radii =
            vertices.array_windows().map(|[a, b]| (a.1 - b.1) / (b.0 - a.0) as f64).collect();
        (!vertices.is_empty()).then_some(Self { vertices, radii })
    }

    /// The corners (k, H(k)).
    pub fn vertices(&self) -> &[(usize, f64)] {
        &self.vertices
    }

    /// For each edge, log2 of the radius near which it has roots, and how many.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (f64, usize)> {
        self.radii
            .iter()
            .zip(self.vertices.array_windows())
            .map(|(&radius, [a, b])| (radius, b.0 - a.0))
    }

    /// The powers from the lowest to the highest nonzero coefficient.
    pub fn powers(&self) -> Range<usize> {
        self.vertices[0].0..self.vertices[self.radii.len()].0 + 1
    }

    /// H(k), for k among the [`powers`](Self::powers).
    pub fn height(&self, k: usize) -> f64 {
        let edge = self.vertices.partition_point(|vertex| vertex.0 <= k).saturating_sub(1);
        self.height_on(edge, k)
    }

    fn height_on(&self, edge: usize, k: usize) -> f64 {
        let (start, height) = self.vertices[edge];
        self.radii.get(edge).map_or(height, |radius| height - radius * (k as f64 - start as f64))
    }

    /// The power of the largest term at radius 2ᵗ.
    pub fn peak(&self, t: f64) -> usize {
        self.vertices[self.radii.partition_point(|&radius| radius < t)].0
    }

    /// log2 of the bound on |aₖ|·r^(k − origin), at radius r = 2ᵗ.
    pub fn term(&self, k: usize, t: f64, origin: usize) -> f64 {
        self.height(k) + (k as f64 - origin as f64) * t
    }

    /// That of the largest [term](Self::term).
    pub fn top(&self, t: f64, origin: usize) -> f64 {
        self.term(self.peak(t), t, origin)
    }

    /// The powers whose terms can be within `depth` bits of the largest, at radius 2ᵗ.
    pub fn window(&self, t: f64, depth: f64) -> Range<usize> {
        let peak = self.peak(t);
        let floor = self.height(peak) - depth;
        let is_inside =
            |&(k, height): &(usize, f64)| height + (k as f64 - peak as f64) * t >= floor;
        // The terms fall on either side of the peak, so each end of the window is on one edge.
        let (left, right) =
            self.vertices.split_at(self.radii.partition_point(|&radius| radius < t));
        let first = left.partition_point(|vertex| !is_inside(vertex));
        let last = left.len() + right[1..].partition_point(is_inside);
        let end = |inner: usize, outer: Option<usize>| {
            let mut inside = self.vertices[inner].0;
            let Some(outer) = outer else { return inside };
            let mut outside = self.vertices[outer].0;
            let edge = inner.min(outer);
            while inside.abs_diff(outside) > 1 {
                let middle = inside.midpoint(outside);
                let holds = is_inside(&(middle, self.height_on(edge, middle)));
                *(if holds { &mut inside } else { &mut outside }) = middle;
            }
            inside
        };
        let after = (last < self.radii.len()).then_some(last + 1);
        end(first, first.checked_sub(1))..end(last, after) + 1
    }

    /// An upper bound on log2 Σ |aₖ|·r^(k − origin) over k in `range`, at radius r = 2ᵗ.
    ///
    /// It allows for its own rounding, and for an error of 2⁻⁴⁰ + 2⁻⁵⁰|t| in t.
    pub fn sum(&self, range: Range<usize>, t: f64, origin: usize) -> f64 {
        let powers = self.powers();
        let start = range.start.max(powers.start);
        let end = range.end.min(powers.end);
        if start >= end {
            return f64::NEG_INFINITY;
        }
        // By concavity the terms fall on either side of the largest, so a block of them is at most
        // its length times its first. Blocks double in length.
        let largest = self.peak(t).clamp(start, end - 1);
        let top = self.height(largest);
        let mut total = 1.0;
        for (count, direction) in [(largest - start, -1), (end - 1 - largest, 1)] {
            let mut distance = 1;
            while distance <= count {
                let k = largest.saturating_add_signed(direction * distance as isize);
                let term = (self.term(k, t, largest) - top).exp2();
                let left = count + 1 - distance;
                let negligible = term * (left as f64) < total / 16.0;
                let block = if negligible { left } else { left.min(distance) };
                total += term * block as f64;
                distance += block;
            }
        }
        let span = origin.abs_diff(start).max(origin.abs_diff(end)) as f64;
        let magnitude =
            self.vertices[0].1.abs() + top.abs() + (span + (end - start) as f64) * t.abs();
        self.term(largest, t, origin) + total.log2() + 0.01 + span * 2e-12 + magnitude * 1e-14
    }

    /// Disjoint annuli, from the inside out, that hold all the nonzero roots.
    ///
    /// Between them one term is at least 4 times each neighbour on the hull, so the others add up
    /// to at most 2/3 of it. That proves the claim if no height was overstated by 1/2 or more.
    pub fn annuli(&self) -> Vec<Annulus> {
        let mut annuli: Vec<Annulus> = Vec::new();
        for (radius, roots) in self.edges() {
            match annuli.last_mut() {
                Some(last) if last.radii.end >= radius - 2.0 => {
                    last.radii.end = radius + 2.0;
                    last.roots += roots;
                }
                _ => annuli.push(Annulus { radii: radius - 2.0..radius + 2.0, roots }),
            }
        }
        annuli
    }
}
