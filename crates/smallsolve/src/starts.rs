//! Starting points for simultaneous iterations.

use std::f64::consts::TAU;

use bigfloat_series::{Complex64, Wide};

/// e^(iφ) for the golden angle φ: its powers spread evenly around the circle, and none is real.
pub(crate) const GOLDEN_TURN: Complex64 =
    Complex64::new(-0.737_368_878_078_319_9, 0.675_490_294_261_523_6);

/// The numbers below `count`, in an order in which every run is spread over them all. Neighbouring points that take
/// their steps one after the other converge sooner.
pub(crate) fn scattered(count: usize) -> impl Iterator<Item = usize> {
    let is_coprime = |step: &usize| {
        let mut a = *step;
        let mut b = count;
        while a > 0 {
            (a, b) = (b % a, a);
        }
        b == 1
    };
    let step = ((count * 3 / 8).max(1)..count).find(is_coprime).unwrap_or(1);
    let next = move |&i: &usize| Some(if i + step < count { i + step } else { i + step - count });
    std::iter::successors(Some(0), next).take(count)
}

/// The edges of the Newton polygon: how many roots each has, and their modulus.
pub(crate) fn circles(heights: &[f64]) -> impl Iterator<Item = (usize, Wide)> {
    // A corner is the highest point so far from one end or the other, which few are.
    let mut records = Vec::with_capacity(32);
    let mut top = f64::NEG_INFINITY;
    let note = |k: usize, top: &mut f64, records: &mut Vec<usize>| {
        if heights[k] > *top {
            *top = heights[k];
            records.push(k);
        }
    };
    (0..heights.len()).for_each(|k| note(k, &mut top, &mut records));
    let rising = records.len();
    let after = records.last().map_or(0, |peak| peak + 1);
    top = f64::NEG_INFINITY;
    (after..heights.len()).rev().for_each(|k| note(k, &mut top, &mut records));
    records[rising..].reverse();

    let mut corners: Vec<(f64, f64)> = Vec::with_capacity(records.len());
    for (k, y) in records.into_iter().map(|k| (k, heights[k])) {
        let x = k as i64 as f64;
        while let [.., (x0, y0), (x1, y1)] = corners[..]
            && (y1 - y0) * (x - x1) <= (y - y1) * (x1 - x0)
        {
            corners.pop();
        }
        corners.push((x, y));
    }
    (1..corners.len()).map(move |i| {
        let (x0, y0) = corners[i - 1];
        let (x1, y1) = corners[i];
        ((x1 - x0) as usize, Wide::exp2((y0 - y1) / (x1 - x0)))
    })
}

/// As [`starting_points`], for a real polynomial. The list starts with conjugate pairs, whose number is returned too.
pub(crate) fn paired_points(heights: &[f64]) -> (Vec<Complex64>, usize) {
    let mut points = Vec::with_capacity(heights.len());
    let mut single = Vec::with_capacity(16);
    let mut phase = Complex64::new(0.8, 0.6);
    for (count, radius) in circles(heights) {
        let radius = radius.in_units(0).re;
        let angle = TAU / count as f64;
        phase *= GOLDEN_TURN;
        // Neighbouring circles must not have their points in line.
        let mut point = Complex64::from_polar(radius, angle * (0.5 + 0.25 * phase.im));
        let step = Complex64::cis(angle);
        for _ in 0..count / 2 {
            points.extend([point, point.conj()]);
            point *= step;
        }
        single.extend((count % 2 == 1).then_some(if count == 1 { phase * radius } else { point }));
    }
    let pairs = points.len() / 2;
    points.append(&mut single);
    (points, pairs)
}

/// One point for each root of a polynomial, on the circles of its Newton polygon (Bini's choice).
///
/// `heights` are log2 |aₖ|, with −∞ for zero. The first and the last are finite.
pub fn starting_points(heights: &[f64]) -> Vec<Wide> {
    let mut points = Vec::with_capacity(heights.len());
    let mut phase = Complex64::new(0.8, 0.6);
    for (count, radius) in circles(heights) {
        let step = if count > 2 { Complex64::cis(TAU / count as f64) } else { -Complex64::ONE };
        let mut point = radius.mantissa() * phase;
        for _ in 0..count {
            points.push(Wide::new(point, radius.exponent()));
            point *= step;
        }
        phase *= GOLDEN_TURN;
    }
    points
}

/// A turn by `n` golden angles. Successive ones spread evenly, and none is real.
pub fn turn(n: usize) -> Complex64 {
    Complex64::cis(2.399_963_229_728_653 * n as f64 + 0.7)
}
