//! A polynomial of low degree is its own local model: one cell inside the unit circle, and its
//! reversal outside. This needs no plan, no transform and no thread.

use bigfloat_series::{Batch, Candidate, Coefficients, Complex64, ROUNDOFF, Wide};
use kantorovich::{Census, Fidelity, prove};

use crate::isolate::Findings;

/// Up to this degree, O(d²) operations cost less than laying out rings.
pub(crate) const MAX_DEGREE: usize = 320;
/// The first and last coefficients must be within this many bits of the largest.
const MAX_RANGE: i64 = 300;

/// The multiplicity of the root at zero, and what `f64` can prove of the others. `None` if the
/// polynomial is not of the kind for this, or has a fault that the general path will name.
pub(crate) fn solve(source: &dyn Coefficients) -> Option<(usize, Findings)> {
    let mut rounded =
        vec![Wide::default(); Some(source.terms()).filter(|&terms| terms <= MAX_DEGREE + 1)?];
    let rounding = source.rounded(0, &mut rounded).filter(|&error| error <= 128.0 * ROUNDOFF)?;
    let (zeros, last) =
        (rounded.iter().position(|a| !a.is_zero())?, rounded.iter().rposition(|a| !a.is_zero())?);
    let rounded = &rounded[zeros..=last];
    let top = rounded.iter().filter(|a| !a.is_zero()).map(|a| a.exponent()).max()?;
    let lowest_end = rounded[0].exponent().min(rounded[last - zeros].exponent());
    if top - lowest_end > MAX_RANGE
        || top.abs() > 1 << 34
        || !rounded.iter().all(|a| a.mantissa().is_finite())
    {
        return None;
    }
    let coefficients: Vec<Complex64> = rounded.iter().map(|a| a.in_units(top)).collect();
    let mut both = Batch::default();
    both.reshape(coefficients.len(), 2);
    for (n, (&a, &reversed)) in coefficients.iter().zip(coefficients.iter().rev()).enumerate() {
        both.row_mut(n).copy_from_slice(&[a, reversed]);
    }

    // Roots near the unit circle stay in the first cell, which spares them the rounding of 1/z.
    let limit = 2.0 / coefficients.len() as f64 * 20.0 + 1.0;
    let candidate = |z: Complex64| {
        if z.norm_sqr() <= limit {
            Candidate { index: 0, point: z }
        } else {
            Candidate { index: 1, point: z.inv() }
        }
    };
    let candidates: Vec<_> =
        smallsolve::all_roots(&coefficients).into_iter().map(candidate).collect();
    let (mut disks, mut hints) = (Vec::with_capacity(candidates.len()), Vec::new());
    // The absolute part covers coefficients that underflowed, as |w|ᵈ stays below e²¹.
    prove(
        &both,
        Fidelity::new(&[1e-290], rounding * 1.01, f64::INFINITY),
        &candidates,
        |Candidate { index, point }, proof| {
            let proof = if index == 0 { proof } else { proof.and_then(|proof| proof.reciprocal()) };
            match proof.and_then(|proof| proof.certify(0)) {
                Some(disk) => disks.push(disk),
                None => hints.push(if index == 0 { point } else { point.inv() }.into()),
            }
        },
    );
    let mut census = Census::new(last - zeros, source.is_real());
    census.extend(disks);
    Some((zeros, Findings { census, hints }))
}
