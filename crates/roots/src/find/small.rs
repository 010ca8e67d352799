//! A polynomial of low degree is its own local model. This needs no plan, no transform and no thread.

use bigfloat_series::lanes::Eight;
use bigfloat_series::{Bound, Candidate, Coefficients, Complex64, Extended, ROUNDOFF, Wide};
use kantorovich::{Census, Disk, Prover, prove_by_horner, prove_compensated};
use smallsolve::{Aberth, Guesses};

use crate::costs::{self, Nanoseconds, SMALL_DEGREE};
use crate::ledger::{Finding, Hint, Ledger};
use crate::problem::Method;
use crate::step::{Aim, Context, Offer, Outcome, Step};

/// Up to this degree, polynomials share vectors. Above it, the roots of one fill them nearly as well, and one that is
/// alone in its degree would waste too much.
pub(crate) const MAX_SHARED: usize = 80;
/// The first and last coefficients must be within this many bits of the largest.
const MAX_RANGE: i64 = 300;
/// The most that a rounded coefficient may be off, relative to itself.
const MAX_ROUNDING: f64 = 64.0 * ROUNDOFF;
/// In a long polynomial, a root whose highest power has more bits than this is proved through its reciprocal.
const POWER_BITS: f64 = 400.0;

#[derive(Default)]
pub(crate) struct SmallModel {
    has_run: bool,
}

impl Step for SmallModel {
    fn name(&self) -> &'static str {
        "small model"
    }

    fn offer(&mut self, Context { problem, .. }: &Context, ledger: &Ledger) -> Option<Offer> {
        let degree = problem.table.degree();
        let applies =
            problem.method == Method::Auto && degree <= SMALL_DEGREE && ledger.plane().is_none();
        (applies && !self.has_run).then(|| Aim::Plane.at(costs::small_model(degree)))
    }

    fn run(&mut self, context: &Context, ledger: &mut Ledger, _: Nanoseconds) -> Outcome {
        let mut small = Small::default();
        self.has_run = true;
        if small.load(context.problem.source, SMALL_DEGREE) {
            // Rings in `f64` would see no more than this model does, so it counts as the survey of the plane.
            ledger.enter(Finding { open: Some(Vec::new()), ..small.solve(context.problem.goal) });
        }
        Outcome::Done
    }
}

/// A polynomial in floats, without its roots at zero.
#[derive(Default)]
pub(crate) struct Small {
    /// The multiplicity of the root at zero.
    pub zeros: usize,
    pub real: bool,
    rounded: Vec<Wide>,
    high: Vec<Complex64>,
    /// What `high` lacks, unless that is nothing.
    low: Vec<Complex64>,
}

impl Small {
    #[inline]
    pub fn degree(&self) -> usize {
        self.high.len() - 1
    }

    /// Returns false if the polynomial has a degree above `most`, is not of the kind for this, or has a fault that
    /// its table will name.
    #[inline(always)]
    pub fn load(&mut self, source: &(impl Coefficients + ?Sized), most: usize) -> bool {
        self.try_load(source, most).is_some()
    }

    #[inline(always)]
    fn try_load(&mut self, source: &(impl Coefficients + ?Sized), most: usize) -> Option<()> {
        let Self { rounded, high, low, .. } = self;
        rounded.resize(Some(source.terms()).filter(|&terms| terms <= most + 1)?, Wide::default());
        let rounding = source.rounded(0, rounded).filter(|&error| error <= MAX_ROUNDING)?;
        let powers = rounded.iter().position(|a| !a.is_zero())?
            ..rounded.iter().rposition(|a| !a.is_zero())? + 1;
        let (rounded, real) = (&rounded[powers.clone()], source.is_real());
        let (mut top, mut is_sound) = (i64::MIN, true);
        for a in rounded {
            top = top.max(if a.is_zero() { i64::MIN } else { a.exponent() });
            is_sound &= a.mantissa().is_finite() & (!real | (a.mantissa().im == 0.0));
        }
        let lowest_end = rounded[0].exponent().min(rounded[rounded.len() - 1].exponent());
        if top - lowest_end > MAX_RANGE || top.abs() > 1 << 34 || !is_sound {
            return None;
        }
        (self.zeros, self.real) = (powers.start, real);
        high.resize(rounded.len(), Complex64::ZERO);
        for (high, a) in high.iter_mut().zip(rounded) {
            *high = a.in_units(top);
        }
        low.clear();
        if rounding > 1e-200 {
            // The ball has 2⁻¹⁰⁴, its floats 2⁻¹⁰⁴, their difference 2⁻¹⁰², and its rounding 2⁻¹⁰⁰.
            for (ball, &a) in source.balls(powers, 106).iter().zip(rounded) {
                Some(ball)
                    .filter(|ball| ball.relative_radius().to_f64() <= 4.0 * ROUNDOFF * ROUNDOFF)?;
                low.push((Extended::near(ball.centre()) - a.into()).to_wide().in_units(top));
            }
        }
        (low.is_empty() || low.len() == high.len()).then_some(())
    }

    /// What floats can prove, with a root in each lane. Above [`SMALL_DEGREE`], they stop at a relative radius
    /// of `goal`, and give up early on a hard polynomial.
    pub fn solve(&self, goal: Bound) -> Finding {
        let is_long = self.degree() > SMALL_DEGREE;
        let mut guesses = Guesses::rough(&self.high, is_long);
        if is_long && !guesses.is_clear() {
            return Finding::default();
        }
        if is_long && let Some(disks) = self.prove_plainly(&guesses, goal) {
            return Finding { disks, ..Finding::default() };
        }
        guesses.sharpen();
        let mut points = if guesses.is_clear() { self.wanted(&guesses) } else { Vec::new() };
        let mut large = Vec::new();
        if is_long {
            let largest = (2.0 * POWER_BITS / self.degree() as f64).exp2();
            large.extend(points.extract_if(.., |z| z.norm_sqr() > largest));
        }
        let (mut disks, mut hints) = (Vec::with_capacity(self.degree()), Vec::new());
        let mut terms = [&self.high, &self.low].map(|terms| terms.iter().map(everywhere).collect());
        prove(&terms, &points, |proof, point| match proof {
            Some(disk) => disks.push(disk),
            None => {
                let mirror =
                    (self.real && point.im > -Prover::BELOW * point.re.abs()).then(|| point.conj());
                hints.extend(mirror.into_iter().chain([point]).map(|z| Hint::vague(z.into())));
            }
        });
        if !large.is_empty() {
            terms.iter_mut().for_each(|terms| terms.reverse());
            large.iter_mut().for_each(|z| *z = z.inv());
            let back = |disk: Disk| disk.to_enclosure(f64::INFINITY)?.reciprocal()?.certify(0);
            prove(&terms, &large, |proof, _| disks.extend(proof.and_then(back)));
        }
        Finding { disks, hints: Some(hints), ..Finding::default() }
    }

    /// The points that are worth a proof.
    fn wanted(&self, guesses: &Guesses) -> Vec<Complex64> {
        let mut points = guesses.points().to_vec();
        points.retain(|z| !self.real || z.im >= Prover::BELOW * z.re.abs());
        points
    }

    /// A disk that meets the goal for each point, if values without compensation are enough for all. Outside the unit
    /// circle, they are those of the reversed polynomial.
    fn prove_plainly(&self, guesses: &Guesses, goal: Bound) -> Option<Vec<Disk>> {
        let error = if self.low.is_empty() { 0.0 } else { 2.0 * MAX_ROUNDING };
        let (mut terms, mut disks) = (self.high.clone(), Vec::with_capacity(self.degree()));
        let points = self.wanted(guesses);
        for is_outside in [false, true] {
            let own = points.iter().copied().filter(|z| (z.norm_sqr() > 1.0) == is_outside);
            let candidate =
                |z: Complex64| Candidate { index: 0, point: if is_outside { z.inv() } else { z } };
            for group in own.map(candidate).collect::<Vec<_>>().chunks(8) {
                for proof in prove_by_horner(&terms, error, group).into_iter().take(group.len()) {
                    let disk = if is_outside { proof?.reciprocal() } else { proof }?.certify(0);
                    disks.push(disk.filter(|disk| disk.meets(goal))?);
                }
            }
            terms.reverse();
        }
        Some(disks)
    }
}

fn everywhere(a: &Complex64) -> Eight {
    Eight { re: [a.re; 8], im: [a.im; 8] }
}

/// Tries to prove a root near each point, and reports each outcome.
fn prove(
    [high, low]: &[Vec<Eight>; 2],
    points: &[Complex64],
    mut report: impl FnMut(Option<Disk>, Complex64),
) {
    for group in points.chunks(8) {
        let mut lanes = everywhere(&group[0]);
        group.iter().enumerate().for_each(|(lane, &z)| lanes.set(lane, z));
        for (proof, &point) in prove_compensated(high, low, &lanes).into_iter().zip(group) {
            report(proof, point);
        }
    }
}

/// Up to sixteen small polynomials of one degree, with one in each lane.
#[derive(Default)]
pub(crate) struct PolynomialBatch {
    halves: [Half; 2],
    len: usize,
}

#[derive(Default)]
struct Half {
    high: Vec<Eight>,
    low: Vec<Eight>,
    real: [bool; 8],
}

impl PolynomialBatch {
    /// Adds a polynomial, and returns whether every lane is then taken.
    #[inline]
    pub fn push(&mut self, small: &Small) -> bool {
        let (half, lane) = (&mut self.halves[self.len / 8], self.len % 8);
        if lane == 0 {
            half.high.resize(small.high.len(), Eight::ZERO);
            half.low.clear();
        }
        if !small.low.is_empty() {
            half.low.resize(small.low.len(), Eight::ZERO);
        }
        for (rows, terms) in [(&mut half.high, &small.high), (&mut half.low, &small.low)] {
            rows.iter_mut().zip(terms).for_each(|(row, &a)| row.set(lane, a));
        }
        half.real[lane] = small.real;
        self.len += 1;
        self.len == 16
    }

    /// Gives `take` what floats can prove, for each polynomial in turn. It leaves the batch empty.
    #[inline]
    pub fn solve(
        &mut self,
        aberth: &mut Aberth,
        prover: &mut Prover,
        mut take: impl FnMut(Census),
    ) {
        let len = std::mem::take(&mut self.len);
        let used = len.div_ceil(8);
        // Spare lanes repeat a taken one, so that they do not hold up the others.
        for lane in len + 8 - 8 * used..8 {
            let Half { high, low, .. } = &mut self.halves[used - 1];
            for row in high.iter_mut().chain(low) {
                row.set(lane, Complex64::new(row.re[0], row.im[0]));
            }
        }
        let points = aberth.roots([&self.halves[0].high, &self.halves[used - 1].high]);
        for (h, (half, points)) in self.halves[..used].iter().zip(points).enumerate() {
            let censuses = prover.censuses(&half.high, &half.low, half.real, points);
            censuses.into_iter().take(len - 8 * h).for_each(&mut take);
        }
    }
}
