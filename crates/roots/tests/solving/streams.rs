use std::sync::atomic::{AtomicUsize, Ordering};

use roots::{Ball, Bound, Point, Shortfall, Solver, Stream, solve};

use crate::confirm;

fn square_root(n: usize, bits: usize) -> Ball {
    Ball::from(n as f64).sqrt(bits)
}

#[test]
fn bits_are_asked_for_only_when_needed() {
    let most = AtomicUsize::new(0);
    let stream = Stream::real(400, |k, bits| {
        most.fetch_max(bits, Ordering::Relaxed);
        square_root(2 + k * k * 7919 % 401, bits)
            .mul(&if k * k % 7 < 2 { 1.0 } else { -1.0 }.into(), bits + 4)
    });
    assert!(solve(&stream).unwrap().is_complete());
    assert!(most.load(Ordering::Relaxed) < 200);
    let precise = Solver::new().digits(200).solve(&stream).unwrap();
    assert!((664..2000).contains(&most.load(Ordering::Relaxed)));
    confirm(&stream, &precise, 200, 4);
}

#[test]
fn a_double_root_of_a_stream_is_a_counted_cluster() {
    // (z − √2)²·(z + 1) = z³ + (1 − √8)·z² + (2 − √8)·z + 2
    let coefficient = |k: usize, bits: usize| match k {
        0 | 3 => Ball::from(if k == 0 { 2.0 } else { 1.0 }),
        _ => Ball::from(3.0 - k as f64).sub(&square_root(8, bits + 8), bits + 8),
    };
    let solution = solve(&Stream::real(3, coefficient)).unwrap();
    let [simple, double] = solution.roots() else { panic!("expected two disks") };
    assert!(solution.is_complete() && simple.is_real() && !simple.is_cluster());
    assert!(
        double.is_cluster()
            && double.multiplicity() == 2
            && !double.is_real()
            && double.meets(1e-12.into())
    );
    assert!(
        Bound::norm(double.centre().difference(square_root(2, 2000).centre())) <= double.radius()
    );
}

#[test]
fn zeros_that_a_stream_cannot_vouch_for_do_no_harm() {
    let almost_zero = |bits: usize| Ball::new(Point::ZERO, Bound::power_of_two(-(bits as i64)));
    let unity =
        Stream::real(400, |k, bits| if k % 400 == 0 { Ball::ONE } else { almost_zero(bits) });
    confirm(&unity, &solve(&unity).unwrap(), 12, 4);
    assert!(Solver::new().real_only(true).solve(&unity).unwrap().roots().is_empty());

    let through_zero =
        Stream::real(2, |k, bits| if k == 0 { almost_zero(bits) } else { Ball::ONE });
    let solution = solve(&through_zero).unwrap();
    let [_, zero] = solution.roots() else { panic!("expected two disks") };
    assert!(solution.is_complete() && zero.centre().is_zero() && zero.radius().log2() < -335.0);
}

#[test]
fn a_stream_that_runs_dry_gives_an_incomplete_answer() {
    let stream = Stream::real(2, |k, bits| square_root(k + 2, bits.min(100)));
    assert!(solve(&stream).unwrap().is_complete());
    assert_eq!(
        Solver::new().digits(60).solve(&stream).unwrap().shortfall(),
        Some(Shortfall::Stalled)
    );
}
