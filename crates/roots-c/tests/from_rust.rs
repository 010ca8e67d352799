//! The solver in a Rust program whose threads C code has left in another floating-point environment.
//!
//! It is here because only this crate may call C, and it is a program of its own because it changes rayon's global pool.
#![cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
#![expect(unsafe_code, reason = "it sets the environment through the C library")]

use roots::{Complex64, Curve, Region, Slots, Solver, Uncertainty};

/// The environment of the x87 unit, and then MXCSR.
type Environment = [u32; 8];

unsafe extern "C" {
    safe fn fegetenv(environment: &mut Environment) -> i32;
    safe fn fesetenv(environment: &Environment) -> i32;
}

const STANDARD: u32 = 0x1f80;
/// Flushing subnormals, rounding down, rounding up, and trapping all but inexact results.
const OTHERS: [u32; 4] = [STANDARD | 0x8040, STANDARD | 0x2000, STANDARD | 0x4000, 0x1000];

/// Sets MXCSR, and returns the controls that it had.
fn replace(mxcsr: u32) -> u32 {
    let mut environment = [0; 8];
    fegetenv(&mut environment);
    let before = std::mem::replace(&mut environment[7], mxcsr);
    fesetenv(&environment);
    before & !0x3f
}

/// Each kind of answer, to the last bit.
fn answers(taps: &[f64]) -> Vec<String> {
    let bits = |z: &Complex64| format!("{:x} {:x}", z.re.to_bits(), z.im.to_bits());
    let square = [-1e-310, 0.0, 1.0];
    let mut solutions = vec![
        roots::solve(&square).unwrap(),
        roots::solve(&[-3e-310, 1.0]).unwrap(),
        roots::solve(taps).unwrap(),
        Solver::new().threads(2).solve(taps).unwrap(),
        Solver::new().region(Region::interval(1e-320, 1.0).unwrap()).solve(&square).unwrap(),
        Solver::new().uncertainty(Uncertainty::absolute(1e-320).unwrap()).solve(&square).unwrap(),
    ];
    solutions.push(Solver::new().digits(40).refine(&solutions[0], &square).unwrap());
    solutions.extend(Solver::new().solve_many(taps.repeat(8).chunks(6)).map(Result::unwrap));
    let mut texts = Vec::new();
    for solution in &solutions {
        assert!(solution.is_complete());
        texts.extend(solution.roots().iter().map(ToString::to_string));
        texts.extend(solution.to_complex().unwrap().iter().map(bits));
    }
    let mut slots = [Complex64::ZERO; 2];
    Solver::new().solve_into([square], Slots::new(&mut slots, 2)).unwrap();
    texts.extend(slots.iter().map(bits));
    let count = Solver::new().count(&[1, 2, 3, 2, 1], &Curve::unit_circle()).unwrap();
    texts.push(count.on().to_string());
    texts
}

#[test]
fn no_environment_of_the_caller_or_of_a_pool_changes_an_answer() {
    let taps: Vec<_> = (0..1200).map(|k| (f64::from(k * k * 37 % 1009) - 504.5) * 1e-312).collect();
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
    let expected = answers(&taps);
    for other in OTHERS {
        replace(other);
        let found = answers(&taps);
        let inherited = rayon::ThreadPoolBuilder::new().num_threads(2).build();
        assert_eq!(replace(STANDARD), other);
        assert!(found == expected, "on the calling thread, with {other:x}");
        assert!(
            inherited.unwrap().install(|| answers(&taps)) == expected,
            "in a pool, with {other:x}"
        );

        let own = |index: usize| if index == 1 { other } else { STANDARD };
        rayon::broadcast(|thread| replace(own(thread.index())));
        assert!(answers(&taps) == expected, "on one thread of the global pool, with {other:x}");
        assert_eq!(rayon::broadcast(|_| replace(STANDARD)), [own(0), own(1)]);
    }
}
