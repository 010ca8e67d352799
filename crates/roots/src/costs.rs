//! What each step is expected to cost. No proof rests on these figures; they decide only what runs next.
//!
//! They are nanoseconds on one core with AVX2. To measure one again, run `roots solve --stats --threads 1` on the
//! input that its comment names: the trace has the expected and the real time of each step. No decision looks at a
//! clock, so the answer is the same on any number of threads.

use fastevals::precise::Bernstein;
use numeric_runtime::lanes::InstructionSet;

pub(crate) type Nanoseconds = f64;

/// Shortcuts to a search may cost this share of the plane. With the search's first pass, and estimates that are
/// off by a factor of 2 at worst, a search then costs at most 1.5 times the plane.
pub(crate) const SHORTCUT_SHARE: f64 = 0.25;
/// A first step that costs less runs even if the time is up.
pub(crate) const INSTANT: Nanoseconds = 2e6;

/// Up to this degree, O(d²) operations cost less than rings and the refinement of their disks to the last bit.
pub(crate) const SMALL_DEGREE: usize = kantorovich::Small::SHORT;
/// So few missing roots are most likely one cluster, which no ring can part.
pub(crate) const FEW_ROOTS: usize = 6;
/// A search with fewer open cells than this is worth a zoom, however many the plane has.
pub(crate) const MANY_CELLS: usize = 96;

/// Aberth's iteration and the proofs on the polynomial itself. Gaussian noise of degree 320.
pub(crate) fn small_model(degree: usize) -> Nanoseconds {
    2.5 * (degree as f64).powi(2)
}

/// Up to this degree, O(d²) operations are worth a try before the planner starts: where they succeed, they cost less
/// than rings. Batches of Gaussian noise.
pub(crate) fn hasty_degree(real: bool) -> usize {
    match (InstructionSet::current(), real) {
        (InstructionSet::Avx512, true) => 1100,
        (InstructionSet::Avx512, false) => 760,
        (InstructionSet::Avx2, true) => 720,
        (InstructionSet::Avx2, false) => 500,
        _ => SMALL_DEGREE,
    }
}

/// A real polynomial needs only the upper half of the plane.
fn halved(cost: Nanoseconds, real: bool) -> Nanoseconds {
    if real { cost / 2.0 } else { cost }
}

/// One pass over the whole plane in `f64`. Gaussian noise of degree 200,000.
pub(crate) fn plane_rings(degree: usize, real: bool) -> Nanoseconds {
    let last_bits = if degree <= SMALL_DEGREE { 7.0 * small_model(degree) } else { 0.0 };
    1e6 + halved(1100.0 * degree as f64, real) + last_bits
}

/// Counting the roots in so many cells of a ring where so many terms matter. The same noise, in an annulus.
pub(crate) fn counted_ring(terms: usize, cells: usize) -> Nanoseconds {
    2e4 + 13.0 * terms as f64 + 1000.0 * cells as f64
}

/// Whether a grid of this length gives all the models of so many cells for less than a transform for each of their
/// coefficients. For rough models, any grid does.
pub(crate) fn grid_pays_for_models(length: usize, cells: usize) -> bool {
    cells >= 768 && length <= 6 * cells
}

/// Giving the coefficients their low parts, before the first ring in double-double.
pub(crate) fn low_parts(degree: usize) -> Nanoseconds {
    16.0 * degree as f64
}

/// One ring in double-double: its kernel, and its transform. A Kaiser filter of degree 200,000.
pub(crate) fn double_ring(terms: usize) -> Nanoseconds {
    3.2e5 + 80.0 * terms as f64
}

/// The rings in double-double for so many open cells of one ring in `f64`. They are thinner, so it takes about two.
pub(crate) fn double_place(terms: usize, cells: usize) -> Nanoseconds {
    2.0 * double_ring(terms) + 1000.0 * cells as f64
}

/// Shrinking one disk by a direct sum, in `f64` or in double-double.
pub(crate) fn direct_sum(terms: usize, is_double: bool) -> Nanoseconds {
    terms as f64 * if is_double { 6.4 } else { 0.8 }
}

/// Solving the view of one cell, and the closer ones that it leads to. Bartlett's window of degree 200,000.
pub(crate) const VIEW: Nanoseconds = 2e4;

/// A half-gcd modulo one prime. Gaussian noise of degree 200,000 with a double root.
pub(crate) fn square_free(degree: usize) -> Nanoseconds {
    2e4 + 20.0 * degree as f64 * (degree as f64).log2().powi(2)
}

/// The first pass over the polynomial in xᵏ, and taking the k-th roots of its disks. T₁₀₀₀ in powers.
pub(crate) fn substitute_power(degree: usize, k: usize, real: bool) -> Nanoseconds {
    plane_rings(degree / k, real).min(small_model(degree / k)) + 1e4 * degree as f64
}

/// The least that recovery can cost: about ten values for each missing root, at a precision just above `f64`.
pub(crate) fn least_recovery(missing: usize, degree: usize) -> Nanoseconds {
    missing as f64 * (3e4 + 100.0 * degree as f64)
}

/// The more roots are missing, the more bits they tend to need. Wilkinson's and Mandelbrot's polynomials of
/// degree 1000.
pub(crate) fn recovery(missing: usize, degree: usize) -> Nanoseconds {
    least_recovery(missing, degree) * (1.0 + (missing as f64 / 400.0).min(1.0))
}

/// What recovery wastes on roots that turn out to be one repeated root, before it gives up on parting them.
pub(crate) fn following_a_repeated_root(missing: usize, degree: usize) -> Nanoseconds {
    120.0 * (missing as f64).powi(2) * degree as f64
}

/// Halving a square that meets so many open cells.
pub(crate) fn halving_a_square(cells: usize) -> Nanoseconds {
    2e3 + 20.0 * cells as f64
}

/// Solving the model of one square, and counting its roots.
pub(crate) const SQUARE_MODEL: Nanoseconds = 2e4;

/// Finding out how many bits cancel at a point where so many terms matter.
pub(crate) fn probing_a_square(terms: usize) -> Nanoseconds {
    2e4 + 400.0 * terms as f64
}

/// One value to 100 bits, by Horner's rule. A product of noises of degree 10^6.
pub(crate) fn precise_value(degree: usize) -> Nanoseconds {
    150.0 * degree as f64
}

/// Descartes' rule clears the line in about so many halvings at its first precision.
pub(crate) const HALVINGS: usize = 6;

/// The values that show beforehand whether many roots are real.
pub(crate) fn sampling_signs(degree: usize) -> Nanoseconds {
    24.0 * precise_value(degree)
}

/// Those values and halvings, where about a bit cancels for each degree. Σ C(2003, k)·xᵏ up to degree 1001.
pub(crate) fn rule_of_signs(degree: usize) -> Nanoseconds {
    sampling_signs(degree) + HALVINGS as f64 * Bernstein::halving_cost(degree, degree + 200)
}

/// Zooming costs several times as much for each root as recovery does. So it is not tried on a search that has
/// more than this share of the plane's hard roots.
pub(crate) const ZOOMED_SHARE: f64 = 0.25;

/// Rings that cost less than this share of recovery are tried without asking how many bits cancel.
pub(crate) const TRIFLING_SHARE: f64 = 0.02;

/// Expanding a formula, for so much [work](polyformula::ExpansionCost::work). `(x + 1)^3000 + x`.
pub(crate) fn expansion(work: f64) -> Nanoseconds {
    0.15 * work
}

/// Solving a table whose coefficients have so many bits. Where they come from products of sums, most of those bits cancel.
/// Hermite's and Mandelbrot's polynomials of degree 1000.
pub(crate) fn expanded_plane(degree: usize, real: bool, bits: f64) -> Nanoseconds {
    match bits {
        ..60.0 => plane_rings(degree, real).min(1e4 + small_model(degree)),
        ..300.0 => (VIEW * degree as f64).min(recovery(degree, degree)),
        _ => recovery(degree, degree) * (1.0 + bits / 4000.0),
    }
}

/// Aberth's iteration on values that cost so much each, and the proofs. Mandelbrot's polynomial of degree 65,535.
pub(crate) fn iteration(degree: usize, value: Nanoseconds) -> Nanoseconds {
    2e5 + degree as f64 * (8e3 + 25.0 * value)
}

/// The iteration may always take this many times its expected cost.
pub(crate) const OVERRUN: f64 = 4.0;
/// A value in double-double with its bounds costs as much as so many in `f64`: 7 in a sum of fractions, and 30 in a Laguerre series.
pub(crate) const BOUNDED_VALUE: usize = 25;

/// One value and slope of a formula in balls. The same polynomial, to 100 digits.
pub(crate) fn ball_value(operations: usize, bits: f64) -> Nanoseconds {
    operations as f64 * (400.0 + 2.0 * (bits / 64.0).powf(1.6))
}

/// Searching a sparse polynomial for so many roots. Trinomials of degree 10^9.
pub(crate) fn tiles(terms: usize, roots: f64) -> Nanoseconds {
    (roots + 4.0) * (6e4 + 1e4 * terms as f64)
}

/// The tiles that a function needs for so many roots. Unless bounds on its modulus take the rest, there are also those that
/// follow its values, whose logarithm changes by `steepness` across the region. Mandelbrot's and Hermite's polynomials.
pub(crate) fn function_tiles(roots: f64, steepness: Option<f64>, is_line: bool) -> f64 {
    let across = 4.0 + 6.0 * steepness.unwrap_or(0.0);
    let tiles = if is_line { across + 20.0 * roots } else { across * across + 80.0 * roots };
    tiles.min(1e30)
}

/// One of those tiles, where a value in `f64` costs so much, and the modulus is bounded by so many operations.
pub(crate) fn function_tile(value: Nanoseconds, operations: Option<usize>) -> Nanoseconds {
    1500.0 + BOUNDED_VALUE as f64 * value + 20.0 * operations.unwrap_or(0) as f64
}

/// The first terms of a formula's Taylor series in balls.
pub(crate) fn ball_series(operations: usize, terms: usize, bits: usize) -> Nanoseconds {
    ball_value(operations, bits as f64) * (terms * terms) as f64 / 4.0
}

/// A formula of more operations is most likely a long recurrence, whose series in balls would lose a bit in each step.
pub(crate) const LONGEST_SERIES: usize = 1 << 12;

/// Searching the table of a sparse polynomial for so many roots.
pub(crate) fn sparse_table(degree: usize, roots: f64) -> Nanoseconds {
    8.0 * counted_ring(degree, roots as usize)
}

/// Bringing the roots of an expansion to more digits than floats hold.
pub(crate) fn table_digits(degree: usize, digits: usize) -> Nanoseconds {
    let each = (degree as f64).min(1e3) * 2.0 * (1.0 + digits as f64 / 12.0).powf(1.3);
    if digits > 15 { degree as f64 * each } else { 0.0 }
}

/// Bringing so many roots of a formula to more bits than double-double has.
pub(crate) fn formula_digits(roots: usize, operations: usize, bits: f64) -> Nanoseconds {
    3.0 * roots as f64 * ball_value(operations, bits)
}

/// Recovery on the values of a formula: about thirty in balls for each missing root.
pub(crate) fn formula_recovery(missing: usize, degree: usize, operations: usize) -> Nanoseconds {
    missing as f64 * (30.0 * ball_value(operations, 256.0) + 100.0 * degree as f64)
}

/// Whether a gcd modulo a prime with a numerator of this degree costs less than solving divisors of these. It does not if those
/// are short beside it, or are a few of a degree at which a gcd takes longer than a table's roots do.
pub(crate) fn sifting_pays(degree: usize, divisors: &[usize]) -> bool {
    let are_short = divisors.iter().all(|&own| own <= (degree / 8).max(4))
        && divisors.iter().sum::<usize>() <= 2 * degree + 8;
    !are_short && (degree <= 2048 || divisors.len() > 8)
}

/// A sum of monomials with up to so many operations is collected without a look at the iteration.
pub(crate) const FLAT_TERMS: usize = 1 << 22;
/// Exact algebra is not worth an expansion of a higher degree.
pub(crate) const ALGEBRA_DEGREE: usize = 1 << 22;
/// Up to this degree a gcd costs less than shrinking a disk does, and is taken at once.
pub(crate) const QUICK_GCD: usize = 200;
/// A gcd leaves its factors in powers. Above this degree, one that was not written so is better evaluated with the others.
pub(crate) const LONGEST_GCD: usize = 600;
/// Up to this degree, a search of a quotient takes a gcd only to tell the degree in lowest terms.
pub(crate) const GCD_FOR_DEGREE: usize = 2048;
/// A longer table is not evaluated around each disk of another factor.
pub(crate) const LONGEST_HORNER: usize = 1 << 12;
/// A step on one of many parts is left out of the trace if it costs less.
pub(crate) const UNTRACED: Nanoseconds = 3e5;
/// A thread takes values of a formula for about this long at a time.
pub(crate) const RUN_OF_VALUES: Nanoseconds = 2e5;

/// A search for the roots of an analytic function. Nothing competes with it, and its length is not known before.
pub(crate) const ANALYTIC_SEARCH: Nanoseconds = 1e6;

/// Taylor's series of an analytic function, or with one term a value. In balls, an exponential takes about as long as the
/// square root of its bits in terms.
pub(crate) fn analytic_series(operations: usize, terms: usize, bits: usize) -> Nanoseconds {
    let (terms, bits) = (terms as f64, bits as f64);
    let each = if bits <= 53.0 {
        80.0 + 15.0 * terms
    } else {
        (terms + bits.sqrt()) * (600.0 + bits + 3e-4 * bits * bits)
    };
    300.0 + operations as f64 * each
}
