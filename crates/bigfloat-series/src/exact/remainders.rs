//! Integers from their residues modulo many primes, by the Chinese remainder theorem in Garner's form.

use dashu_int::IBig;
use numeric_runtime::lanes::dispatch;
use numeric_runtime::share;

use super::{ExactError, Field, Stop, centred, poll};

/// So many integers are put together at a time.
const WIDTH: usize = 32;

/// The integers that have the residues of each `image`, and whose moduli are below 2^(`bits` − 1).
///
/// The threads share the primes, which suit polynomials of this `degree`. An image is `None` for a prime that does not suit.
///
/// ```
/// use bigfloat_series::IBig;
///
/// let n = IBig::from(-7).pow(101);
/// let found = bigfloat_series::exact::from_images(300.0, 0, &|field| Some(vec![field.of_integer(&n)]), &|| false)?;
/// assert_eq!(found, [n]);
/// # Ok::<(), bigfloat_series::exact::ExactError>(())
/// ```
pub fn from_images(
    bits: f64,
    degree: usize,
    image: &(dyn Fn(Field) -> Option<Vec<f64>> + Sync),
    stop: Stop<'_>,
) -> Result<Vec<IBig>, ExactError> {
    let mut unused = Field::all(degree);
    let mut fields = Vec::new();
    let mut images = Vec::new();
    let mut lacking = bits.max(1.0);
    while lacking > 0.0 {
        let next: Vec<_> = unused.by_ref().take((lacking / 46.9) as usize + 1).collect();
        if next.is_empty() {
            return Err(ExactError::TooLarge);
        }
        let of_field = |field| Some((field, (!stop()).then(|| image(field))??));
        for (field, residues) in share::map(next, of_field).into_iter().flatten() {
            lacking -= (field.prime() as f64).log2() - 1e-6;
            fields.push(field);
            images.push(residues);
        }
        poll(stop)?;
    }

    let combiner = Combiner::new(fields);
    let count = images[0].len();
    let run = |number: usize| {
        let range = number * WIDTH..count.min((number + 1) * WIDTH);
        let padded = |residues: &Vec<f64>| {
            let mut lanes = [0.0; WIDTH];
            lanes[..range.len()].copy_from_slice(&residues[range.clone()]);
            lanes
        };
        combiner.integers(images.iter().map(padded).collect(), range.len(), stop)
    };
    let integers = share::gather(count.div_ceil(WIDTH), 1, run);
    poll(stop).map(|()| integers)
}

struct Combiner {
    fields: Vec<Field>,
    /// For each prime, the inverse of the product of the earlier ones.
    inverses: Vec<f64>,
    modulus: IBig,
}

impl Combiner {
    fn new(fields: Vec<Field>) -> Self {
        let mut modulus = IBig::ONE;
        let inverse = |field: &Field| {
            let inverse = field.inverse(field.of_integer(&modulus));
            modulus *= field.prime();
            inverse
        };
        Self { inverses: fields.iter().map(inverse).collect(), fields, modulus }
    }

    /// The integers of least modulus that have the residues of the first `count` lanes. If it is stopped, there are fewer.
    fn integers(&self, mut digits: Vec<[f64; WIDTH]>, count: usize, stop: Stop<'_>) -> Vec<IBig> {
        // Each residue becomes a digit of the mixed radix p₀, p₁, …
        for (k, (field, &inverse)) in self.fields.iter().zip(&self.inverses).enumerate() {
            if k % 64 == 0 && stop() {
                return Vec::new();
            }
            dispatch!(_ => {
                let mut sum = [0.0; WIDTH];
                for (digit, earlier) in digits[..k].iter().zip(&self.fields).rev() {
                    let radix = field.reduced((earlier.prime() % field.prime()) as f64);
                    for l in 0..WIDTH {
                        sum[l] = field.mul(sum[l], radix) + field.reduced(digit[l]);
                    }
                }
                for l in 0..WIDTH {
                    digits[k][l] = field.reduced(field.mul(digits[k][l] - sum[l], inverse));
                }
            });
        }
        let integer = |lane: usize| {
            let step = |sum: IBig, (digit, field): (&[f64; WIDTH], &Field)| {
                sum * field.prime() + digit[lane] as i64
            };
            // The digits have signs, so it is within one modulus of zero.
            centred(digits.iter().zip(&self.fields).rfold(IBig::ZERO, step), &self.modulus)
        };
        (0..count).take_while(|_| !stop()).map(integer).collect()
    }
}
