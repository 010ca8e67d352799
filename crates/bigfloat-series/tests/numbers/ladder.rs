use bigfloat_series::ladder::{Kernel, Rung, run};
use bigfloat_series::{Bound, IBig, Point};
use numeric_runtime::lanes::InstructionSet;
use proptest::prelude::*;

use crate::seeded;

/// Each operation of a rung on the same numbers in every lane, against exact arithmetic.
struct Operations<'a>(&'a [Point; 3], usize);

impl Kernel for Operations<'_> {
    type Output = ();

    fn run<R: Rung>(self, rung: R) {
        let zero = Point::ZERO;
        let [x, y, z] = self
            .0
            .each_ref()
            .map(|point| rung.load(|lane| (if lane == 0 { point } else { &zero }, 0)));
        let [a, b, c] = [&x, &y, &z].map(|value| rung.total(value));

        let check = |name: &str, value: &R::Value, truth: Point, size: Bound| {
            let error = Bound::norm(rung.total(value).difference(&truth));
            assert!(
                error <= rung.absolute() + rung.relative() * size,
                "{name} at {} bits is off by 2^{}",
                self.1,
                error.log2()
            );
        };
        assert!(rung.absolute().max(rung.relative()).log2() <= -(self.1 as f64));
        check("load", &x, self.0[0].clone(), a.norm());
        check("add", &rung.add(&x, &y), &a + &b, a.norm() + b.norm());
        check("sub", &rung.sub(&x, &y), &a - &b, a.norm() + b.norm());
        check(
            "mul_add",
            &rung.mul_add(&x, &rung.factor(&y), &z),
            &(&a * &b) + &c,
            a.norm() * b.norm() + c.norm(),
        );
        for factor in [b.clone(), b.re()] {
            let mut sum = z.clone();
            rung.add_product(&mut sum, &x, &factor.clone().shifted(-7), 7);
            check("add_product", &sum, &(&a * &factor) + &c, a.norm() * b.norm() + c.norm());
        }
        let scaled = &a * &Point::from(-0.812_5);
        let mut sum = z.clone();
        rung.add_scaled(&mut sum, &x, -0.812_5);
        check("add_scaled", &sum, &scaled + &c, a.norm() + c.norm());
        check("scale", &rung.scale(&x, -0.812_5, 0.0), scaled, a.norm());
    }
}

/// A point below 2 in each part, of any length. Runs of equal bits make the longest carries.
fn operand() -> impl Strategy<Value = Point> {
    let part = || prop::collection::vec(prop_oneof![any::<u64>(), Just(u64::MAX), Just(0)], 70);
    (part(), part(), any::<[bool; 2]>(), prop_oneof![Just(56usize), 60..4400usize]).prop_map(
        |(re, im, signs, bits)| {
            let part = |words: Vec<u64>, negative| {
                words.into_iter().fold(IBig::ZERO, |n, word| (n << 64) + word)
                    * if negative { -1 } else { 1 }
            };
            Point::new(part(re, signs[0]), part(im, signs[1]), 1 - 64 * 70).rounded(bits).0
        },
    )
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_rung_keeps_its_error_bound(points in [operand(), operand(), operand()]) {
        for bits in [100, 110, 160, 220, 340, 450, 570, 680, 900, 1100, 1380, 1800, 2700, 4000] {
            run(bits, Operations(&points, bits));
        }
    }
}

#[test]
fn a_threads_own_instruction_set_is_no_other_threads() {
    let usual = InstructionSet::current();
    InstructionSet::with_each(|set| {
        assert_eq!(InstructionSet::current(), set);
        assert_eq!(std::thread::spawn(InstructionSet::current).join().unwrap(), usual);
    });
    assert_eq!(InstructionSet::current(), usual);
}
