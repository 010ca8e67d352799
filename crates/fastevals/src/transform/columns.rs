//! Eight transforms side by side, one in each lane, so that no step moves data between lanes.

use bigfloat_series::Ball;
use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use numeric_runtime::lanes::{Lanes, dispatch};

use super::powers::{BITS, powers};
use super::real::{
    Constant, Format, Real, butterfly, constant, load, normalised, product, splat, store,
    turned_butterfly,
};

/// √3/2.
const SINE: [f64; 2] = [0.866_025_403_784_438_6, 5.017_542_110_903_451_4e-17];
/// Runs of this many floats stay in the fastest cache through all their remaining passes.
const CACHED: usize = 3072;

/// e^(−2πi·k/`order`) for k below `count`.
pub(super) fn roots(order: usize, count: usize) -> Vec<Constant> {
    let root = Ball::from(Ball::root_of_unity(order as u64, BITS).centre().conj());
    powers(&root, count).into_iter().map(|power| constant(power, 0)).collect()
}

/// Forward transforms of one length 2ᵃ·3ᵇ, by decimation in frequency.
pub(super) struct Columns {
    radices: Vec<usize>,
    /// e^(−2πik/length).
    pub roots: Vec<Constant>,
    /// Where each output is left.
    pub places: Vec<usize>,
}

impl Columns {
    pub fn new(length: usize) -> Self {
        let mut radices = Vec::new();
        let mut rest = length;
        for radix in [3, 4, 2] {
            while rest.is_multiple_of(radix) {
                radices.push(radix);
                rest /= radix;
            }
        }
        assert_eq!(rest, 1, "no transform of length {length}");
        let place = |mut k: usize| {
            let mut span = length;
            let mut place = 0;
            for radix in &radices {
                span /= radix;
                place += k % radix * span;
                k /= radix;
            }
            place
        };
        Self { places: (0..length).map(place).collect(), radices, roots: roots(length, length) }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    /// The error of an output, in [units](super::real::Format::UNIT) of the sum of the inputs' moduli.
    ///
    /// In a pass an input meets one product by a root (4), and two additions. With radix 3 it goes two
    /// ways, with the weights 1/2 and √3/2: 2·(1/2) + 3·√3/2 + 1 < 5.
    pub fn error(&self) -> f64 {
        self.radices.iter().map(|&radix| if radix == 3 { 9.0 } else { 6.0 }).sum()
    }

    /// Transforms in place. Each element is a vector of real parts, and then one of imaginary parts.
    pub fn transform<F: Format>(&self, data: &mut [f64]) {
        let mut span = data.len();
        let mut early = 0;
        while span > CACHED {
            span /= self.radices[early];
            early += 1;
        }
        let (first, last) = self.radices.split_at(early);
        for (radices, run) in [(first, data.len()), (last, span)] {
            for run in data.chunks_exact_mut(run) {
                let mut span = run.len();
                for &radix in radices {
                    match radix {
                        4 => self.pass::<F, 4>(run, span),
                        3 => self.pass::<F, 3>(run, span),
                        _ => self.pass::<F, 2>(run, span),
                    }
                    span /= radix;
                }
            }
        }
    }

    /// One pass over each block of `span` floats. Inlined into its callers, it would take far longer to compile.
    #[inline(never)]
    fn pass<F: Format, const RADIX: usize>(&self, run: &mut [f64], span: usize) {
        dispatch!(simd => for block in run.chunks_exact_mut(span) {
            self.pass_of::<_, F::Real<_>, RADIX>(simd, block);
        });
    }

    #[inline(always)]
    fn pass_of<S: Simd, R: Real<S>, const RADIX: usize>(&self, simd: S, block: &mut [f64]) {
        let size = 2 * R::FLOATS;
        let part = block.len() / RADIX;
        let stride = if part == size { 0 } else { self.len() * size / block.len() };
        for j in 0..part / size {
            let at = [
                j * size,
                part + j * size,
                2 % RADIX * part + j * size,
                3 % RADIX * part + j * size,
            ];
            let a = load::<S, R>(simd, &block[at[0]..][..size]);
            let b = load(simd, &block[at[1]..][..size]);
            let (c, d) = (load(simd, &block[at[2]..][..size]), load(simd, &block[at[3]..][..size]));
            let [y0, y1, y2, y3] = small::<S, R, RADIX>(simd, [a, b, c, d]);
            store(normalised(y0), &mut block[at[0]..][..size]);
            self.store_turned(simd, y1, j * stride, &mut block[at[1]..][..size]);
            if RADIX > 2 {
                self.store_turned(simd, y2, 2 * j * stride, &mut block[at[2]..][..size]);
            }
            if RADIX > 3 {
                self.store_turned(simd, y3, 3 * j * stride, &mut block[at[3]..][..size]);
            }
        }
    }

    #[inline(always)]
    fn store_turned<S: Simd, R: Real<S>>(
        &self,
        simd: S,
        y: Lanes<R>,
        root: usize,
        out: &mut [f64],
    ) {
        if root == 0 {
            store(normalised(y), out)
        } else {
            store(product(simd, y, splat(simd, &self.roots[root])), out)
        }
    }
}

/// The transform of the first `RADIX` values.
#[inline(always)]
fn small<S: Simd, R: Real<S>, const RADIX: usize>(
    simd: S,
    [a, b, c, d]: [Lanes<R>; 4],
) -> [Lanes<R>; 4] {
    match RADIX {
        2 => {
            let [sum, difference] = butterfly(a, b);
            [sum, difference, c, d]
        }
        3 => {
            let [sum, difference] = butterfly(b, c);
            let half = f64x8::splat(simd, 0.5);
            let sine = R::constant(simd, SINE);
            let middle =
                Lanes { re: a.re.sub(sum.re.scaled(half)), im: a.im.sub(sum.im.scaled(half)) };
            let side = Lanes { re: difference.re.mul(sine), im: difference.im.mul(sine) };
            let [first, second] = turned_butterfly(middle, side);
            [butterfly(a, sum)[0], first, second, d]
        }
        _ => {
            let [even, first] = butterfly(a, c);
            let [odd, second] = butterfly(b, d);
            let [y0, y2] = butterfly(even, odd);
            let [y1, y3] = turned_butterfly(first, second);
            [y0, y1, y2, y3]
        }
    }
}
