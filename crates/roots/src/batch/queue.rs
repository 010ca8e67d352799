//! Up to sixteen small polynomials of one degree, with one in each lane.

use kantorovich::{Affine, Census, Octet, Prover, Small};
use numeric_runtime::lanes::Eight;
use smallsolve::Aberth;

#[derive(Default)]
pub(super) struct Queue {
    halves: [Half; 2],
    places: Vec<Place>,
}

/// What leads back from a lane to its row.
struct Place {
    row: usize,
    zeros: usize,
    shift: i64,
}

/// The parts of an [`Octet`].
#[derive(Default)]
struct Half {
    high: Vec<Eight>,
    low: Vec<Eight>,
    errors: Vec<[f64; 8]>,
    rounding: [f64; 8],
    real: [bool; 8],
}

impl Queue {
    /// Adds a polynomial, and returns whether every lane is then taken.
    #[inline]
    pub fn push(&mut self, row: usize, small: &Small) -> bool {
        let half = &mut self.halves[self.places.len() / 8];
        let lane = self.places.len() % 8;
        if lane == 0 {
            half.high.resize(small.high.len(), Eight::ZERO);
            half.errors.resize(small.errors.len(), [0.0; 8]);
            half.low.clear();
        }
        if !small.low.is_empty() {
            half.low.resize(small.low.len(), Eight::ZERO);
        }
        for (rows, terms) in [(&mut half.high, &small.high), (&mut half.low, &small.low)] {
            rows.iter_mut().zip(terms).for_each(|(row, &a)| row.set(lane, a));
        }
        half.errors.iter_mut().zip(&small.errors).for_each(|(row, &error)| row[lane] = error);
        (half.real[lane], half.rounding[lane]) = (small.real, small.rounding);
        self.places.push(Place { row, zeros: small.zeros, shift: small.shift });
        self.places.len() == 16
    }

    /// Gives `take` each row, what floats can prove of it, and its roots at zero. It leaves the queue empty.
    #[inline]
    pub fn solve(
        &mut self,
        aberth: &mut Aberth,
        prover: &mut Prover,
        (goal, map): (f64, Option<Affine>),
        mut take: impl FnMut(usize, Census, usize, &mut Prover),
    ) {
        let Some(last) = self.places.len().checked_sub(1) else { return };
        self.halves[last / 8].fill_after(last % 8);
        let points = aberth.roots([&self.halves[0].high, &self.halves[last / 8].high]);
        for ((half, points), places) in self.halves.iter().zip(points).zip(self.places.chunks(8)) {
            let &Half { ref high, ref low, ref errors, rounding, real } = half;
            let censuses =
                prover.censuses(Octet { high, low, errors, rounding, real }, points, goal, map);
            for (mut census, place) in censuses.into_iter().zip(places) {
                if place.shift != 0 {
                    census.shift(place.shift);
                }
                take(place.row, census, place.zeros, prover);
            }
        }
        self.places.clear();
    }
}

impl Half {
    /// Spare lanes repeat a taken one, so that they do not hold up the others.
    fn fill_after(&mut self, last: usize) {
        for lane in last + 1..8 {
            self.high.iter_mut().chain(&mut self.low).for_each(|row| row.set(lane, row.get(0)));
            self.errors.iter_mut().for_each(|row| row[lane] = row[0]);
            (self.real[lane], self.rounding[lane]) = (self.real[0], self.rounding[0]);
        }
    }
}
