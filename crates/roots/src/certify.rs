//! Checking approximations that came from somewhere else.

use bigfloat_series::{Ball, Bound, Coefficients, Complex64, PowersOfTen, Scalar, Wide};
use fastevals::{Evaluation, Table, evaluate};
use kantorovich::{Census, Disk, Enclosure};
use rayon::prelude::*;

use crate::{Error, Shortfall, Solver};

/// What became of an approximation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It accounts for a root, or for one copy of a repeated root.
    Matched,
    /// Its nearest root is accounted for already, by the approximation at this index.
    Doubled(usize),
    /// No root is proved to be within the tolerance.
    Far,
}

/// The verdict on one approximation.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    status: Status,
    distance: Bound,
}

impl Verdict {
    /// What became of it.
    pub fn status(&self) -> Status {
        self.status
    }

    /// A true root is proved to lie within this distance of it.
    pub fn distance(&self) -> Bound {
        self.distance
    }
}

/// How a list of approximations compares with the true roots.
#[derive(Clone, Debug)]
pub struct Certification {
    verdicts: Vec<Verdict>,
    missing: Vec<(Disk, usize)>,
    shortfall: Option<Shortfall>,
}

impl Certification {
    /// One verdict for each approximation, in their order.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// The roots that lack approximations, and how many each lacks.
    pub fn missing(&self) -> &[(Disk, usize)] {
        &self.missing
    }

    /// Why not all the true roots could be found, if so.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// Whether the approximations and the roots are proved to match one to one.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
            && self.missing.is_empty()
            && self.verdicts.iter().all(|verdict| verdict.status == Status::Matched)
    }
}

impl Solver {
    /// Proves how far each approximation is from a root, and finds those that are doubled or missing.
    ///
    /// An approximation can account only for its nearest root, and only from within `tolerance` times
    /// the modulus of that root, or within `tolerance` of a root at zero. If Kantorovich's test at the
    /// approximations does not settle everything, the whole plane is solved with these options.
    pub fn certify<C: Coefficients + ?Sized, T: Scalar>(
        &self,
        coefficients: &C,
        approximations: &[T],
        tolerance: f64,
    ) -> Result<Certification, Error> {
        // Each approximation gets a point, an evaluation, a disk and a verdict.
        self.check(&coefficients, 280 * approximations.len() as u64)?;
        Error::unless(tolerance > 0.0 && tolerance < 1.0, "the tolerance", "between 0 and 1")?;
        self.install(|| {
            let rounded: Vec<Wide> = approximations
                .par_iter()
                .map_init(PowersOfTen::default, |tens, z| z.to_wide(tens))
                .collect();
            if let Some(index) = rounded.iter().position(|z| !z.mantissa().is_finite()) {
                return Err(Error::Approximation(index));
            }
            if let Some(verdicts) =
                test_each(&Table::new(&coefficients)?, &rounded, T::ROUNDING, tolerance)
            {
                return Ok(Certification { verdicts, missing: Vec::new(), shortfall: None });
            }
            let digits = self.digits.max((2.0 - tolerance.log10()).ceil() as usize);
            let solution =
                Self { digits, real_only: false, region: None, threads: None, ..self.clone() }
                    .solve(coefficients)?;
            let (verdicts, missing) =
                pair_up(solution.roots(), approximations, &rounded, tolerance);
            Ok(Certification { verdicts, missing, shortfall: solution.shortfall() })
        })
    }
}

/// The verdicts, if Kantorovich's test gives each approximation a root of its own and leaves none over.
fn test_each(
    table: &Table,
    rounded: &[Wide],
    rounding: f64,
    tolerance: f64,
) -> Option<Vec<Verdict>> {
    let points: Vec<Complex64> = rounded.iter().map(|z| z.in_units(0)).collect();
    if points.len() != table.degree() {
        return None;
    }
    let test = |((&z, &point), at): ((&Wide, &Complex64), &Evaluation)| {
        // In units of 2^exponent, and divided by a lower bound on |F′| = |p′ − c·p/z|.
        let (value, inverse) =
            (Bound::norm(at.value()) + at.value_error(), Bound::inverse_norm(at.slope()));
        let doubt = at.slope_error() + value * Bound::inverse_norm(z) * at.pivot() as f64;
        let inverse = inverse * (doubt * inverse).geometric();
        let residual = (value * inverse).shifted(-z.exponent());
        let curvature = (at.curvature() * inverse).shifted(z.exponent());
        let proof =
            Enclosure::test(z.mantissa(), residual.to_f64(), 1.0, curvature.to_f64(), at.reach());
        let distance = proof
            .map_or(f64::INFINITY, |proof| proof.radius() + 4.0 * rounding * z.mantissa().l1_norm())
            .next_up();
        let close = distance < tolerance / 2.0 && Wide::from(point) == z;
        let verdict =
            Verdict { status: Status::Matched, distance: Bound::new(distance, z.exponent()) };
        (verdict, proof.filter(|_| close).and_then(|proof| proof.certify(z.exponent())))
    };
    let evaluations = evaluate(table, &points);
    let (verdicts, disks): (Vec<_>, Vec<_>) =
        rounded.par_iter().zip(&points).zip(&evaluations).map(test).unzip();
    let mut census = Census::new(table.degree(), false);
    census.extend(disks.into_iter().collect::<Option<_>>()?);
    census.is_complete().then_some(verdicts)
}

/// Gives each root the closest of the approximations that are nearest to it.
fn pair_up<T: Scalar>(
    roots: &[Disk],
    approximations: &[T],
    rounded: &[Wide],
    tolerance: f64,
) -> (Vec<Verdict>, Vec<(Disk, usize)>) {
    let centres: Vec<Wide> = roots.par_iter().map(Disk::to_wide).collect();
    let nearest = |(approximation, &z): (&T, &Wide)| {
        let gap = |i: usize| centres[i] - z;
        // Hardware precision is enough unless the disk is finer than that.
        let distance = |i: usize| {
            let blur =
                Bound::norm(z) * (2.0 * T::ROUNDING) + Bound::norm(centres[i]) * f64::EPSILON;
            if blur < roots[i].radius().shifted(3) || blur.shifted(8) < Bound::norm(gap(i)) {
                return Bound::norm(gap(i)) + blur + roots[i].radius();
            }
            let bits = roots[i].centre().precision() + 64;
            let exact = approximation.to_exact().map_or(Ball::UNKNOWN, |z| [z].ball(0, bits));
            exact.sub(&roots[i].to_ball(), bits).norm()
        };
        // The roots are ordered by real part, so the search can stop at the first that is too far to a side.
        let start = centres.partition_point(|&centre| (centre - z).mantissa().re < 0.0);
        let mut best: Option<(Bound, usize)> = None;
        let limit = Bound::norm(z) * (2.0 * tolerance);
        let mut next = [Some(start).filter(|&i| i < roots.len()), start.checked_sub(1)];
        for step in 0.. {
            let Some(i) = next[step % 2] else {
                if next == [None; 2] {
                    break;
                }
                continue;
            };
            let aside = Bound::new(gap(i).mantissa().re, gap(i).exponent());
            let done = best.is_some_and(|(least, _)| {
                aside > least + Bound::norm(z) * 1e-14 || (aside > limit && step > 1000)
            });
            next[step % 2] = if step % 2 == 0 { Some(i + 1) } else { i.checked_sub(1) }
                .filter(|&i| !done && i < roots.len());
            best = Some((distance(i), i))
                .filter(|found| best.is_none_or(|best| found.0 < best.0))
                .or(best);
        }
        best
    };
    let nearest: Vec<_> = approximations.par_iter().zip(rounded).map(nearest).collect();

    let far = |found: &Option<(Bound, usize)>| Verdict {
        status: Status::Far,
        distance: found.map_or(Bound::INFINITE, |found| found.0),
    };
    let mut verdicts: Vec<_> = nearest.iter().map(far).collect();
    let within = |&(_, distance, root): &(usize, Bound, usize)| {
        (if centres[root].is_zero() {
            distance
        } else {
            distance * Bound::inverse_norm(centres[root])
        }) <= tolerance.into()
    };
    let mut claims: Vec<_> = nearest
        .iter()
        .enumerate()
        .filter_map(|(index, found)| found.map(|(distance, root)| (index, distance, root)))
        .filter(within)
        .collect();
    claims.par_sort_by(|a, b| a.2.cmp(&b.2).then_with(|| a.1.log2().total_cmp(&b.1.log2())));
    let mut lacking: Vec<usize> = roots.iter().map(Disk::multiplicity).collect();
    for rivals in claims.chunk_by(|a, b| a.2 == b.2) {
        for &(index, _, root) in rivals {
            verdicts[index].status =
                if lacking[root] > 0 { Status::Matched } else { Status::Doubled(rivals[0].0) };
            lacking[root] = lacking[root].saturating_sub(1);
        }
    }
    (
        verdicts,
        roots
            .iter()
            .zip(lacking)
            .filter(|(_, count)| *count > 0)
            .map(|(disk, count)| (disk.clone(), count))
            .collect(),
    )
}
