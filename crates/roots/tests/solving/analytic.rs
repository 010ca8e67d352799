//! Analytic functions: known zeros, planted ones, winding numbers, and what cannot be completed.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use proptest::prelude::*;
use roots::{
    Ball, Cancel, Complex64, Curve, Equation, Error, Evaluator, Formula, Shortfall, Solution,
    Solver,
};

use crate::{holds, real, seeded};

fn equation(text: &str) -> Equation {
    Equation::new(&text.parse().unwrap()).unwrap()
}

fn within(region: &str) -> Solver {
    Solver::new().region(region.parse().unwrap())
}

fn solve(text: &str, region: &str) -> Solution {
    within(region).solve_equation(&equation(text)).unwrap()
}

/// Checks that the roots, each as often as its multiplicity, are these to eleven digits.
#[track_caller]
fn assert_roots<T: Into<Complex64> + Copy>(solution: &Solution, expected: &[T]) {
    assert_eq!(solution.shortfall(), None);
    let mut found = solution.to_complex().unwrap();
    for root in expected.iter().map(|&root| root.into()) {
        let place = found.iter().position(|z| (z - root).norm() <= 1e-11 * root.norm());
        found.swap_remove(place.unwrap_or_else(|| panic!("{root} is not among\n{solution}")));
    }
    assert_eq!(found, []);
}

#[test]
fn classical_equations_have_their_known_zeros() {
    assert_roots(&solve("cos(x) = x", "interval:-10,10"), &[0.739_085_133_215_160_6]);
    let angles = [
        0.935_929_455_661_326,
        2.573_763_280_661_149,
        3.709_422_026_518_437,
        5.347_255_851_518_261,
    ];
    assert_roots(&solve("4cos(t)^2 + cos(t) - 2", "interval:0,6.3"), &angles);
    assert_roots(
        &solve("s + 0.36787944exp(-s)", "disk:-1,0,0.5"),
        &[-1.000_079_805_761_664, -0.999_920_198_484_083],
    );
    for (text, region, count, one) in [
        ("tan(x) = x", "interval:1,299", 94, (4.493_409_457_909_064, 0.0)),
        ("x - 0.9sin(x) = 1", "box:-50,50,-10,10.5", 31, (1.862_086_686_874_532, 0.0)),
        (
            "s + exp(-s)",
            "box:-10,2,-0.5,1000",
            159,
            (-0.318_131_505_204_764, 1.337_235_701_430_689),
        ),
    ] {
        let solution = solve(text, region);
        assert!(solution.is_complete() && !solution.has_degree());
        let roots = solution.to_complex().unwrap();
        assert_eq!(roots.len(), count);
        assert!(roots.iter().any(|z| (z - Complex64::new(one.0, one.1)).norm() < 1e-12));
    }
    assert_eq!(solve("sum(n^(-s), n, 1, 20)", "box:-20,2,0.1,200").roots().len(), 95);
}

#[test]
fn hard_zeros_on_the_line_are_right() {
    let e = 1f64.exp();
    let cases: &[(&str, &str, &[f64])] = &[
        ("sin(x)", "0,7", &[0.0, PI, TAU]),
        ("sin(pi*x)", "1,3", &[1.0, 2.0, 3.0]),
        ("x^(x - x + 2) - 4", "-3,3", &[-2.0, 2.0]),
        ("tan(x) = x", "-1,1", &[0.0; 3]),
        ("1 - cos(x)", "-1,7", &[0.0, 0.0, TAU, TAU]),
        ("(cos(x) - x)^2*(x - 1)", "0,2", &[0.739_085_133_215_160_6, 0.739_085_133_215_160_6, 1.0]),
        ("cos(x) = 1 - 1e-60/2", "-1,7", &[-1e-30, 1e-30, TAU, TAU]),
        ("cos(x) = 1 + 1e-60", "-1,7", &[]),
        ("sin(x)/x", "-4,4", &[-PI, PI]),
        ("sin(x)/x = 1", "-4,4", &[]),
        ("sin(x)/(x - pi)", "1,7", &[TAU]),
        ("sin(2x)/sin(x)", "-1,4", &[PI / 2.0]),
        ("tan(x) + tan(3x)", "0.1,3", &[PI / 4.0, 0.75 * PI]),
        ("sin(x - 1)/(x - 1 - 1e-30)", "0,2", &[1.0]),
        ("tan(x) = 1e30", "0,2", &[PI / 2.0]),
        ("exp(sin(x)/x) = 1", "-1,4", &[PI]),
        ("exp(x) = 1e400", "0,1000", &[400.0 * 10f64.ln()]),
        ("exp(-x^2) = exp(-10000)", "-500,500", &[-100.0, 100.0]),
        ("exp(exp(x)) = exp(1)", "1,1000", &[]),
        ("log(x) = 1", "-5,5", &[e]),
        ("x*log(x)", "-5,5", &[1.0]),
        ("x^x = 4", "-5,5", &[2.0]),
        ("log(x - 1) = -100", "0,5", &[1.0]),
        ("sqrt(x) = x", "-5,5", &[0.0, 1.0]),
        ("x^pi = x", "-5,5", &[0.0, 1.0]),
        ("sqrt(2 - x^2)*cos(x)", "-5,5", &[-(2f64.sqrt()), 2f64.sqrt()]),
        ("(x + 1)*log(x)/log(x)", "-5,5", &[]),
        ("exp(-1/x) = 1/2", "-1,5", &[1.0 / 2f64.ln()]),
        ("atan(1/(x - 1/3)) = 1", "-1,5", &[1.0 / 3.0 + 1.0 / 1f64.tan()]),
        ("exp(i*x) = 1", "-1,7", &[0.0, TAU]),
    ];
    for &(text, ends, expected) in cases {
        let solution = solve(text, &format!("interval:{ends}"));
        assert!(solution.iter().all(|disk| disk.is_real()), "{text}");
        assert_roots(&solution, expected);
    }
}

#[test]
fn hard_zeros_in_the_plane_are_right() {
    let turn = Complex64::new(0.0, TAU);
    assert_roots(&solve("(exp(z) - 1)/z", "disk:0,0,7"), &[turn, -turn]);
    assert_roots(
        &solve("cos(z) = 1 + 1e-60/2", "disk:0,0,1"),
        &[1e-30, -1e-30].map(|y| Complex64::new(0.0, y)),
    );
    assert_roots(&solve("log(z) = 1", "box:-5,5,0,1e-9"), &[1f64.exp()]);
    assert_roots(&solve("log(z) = 3i", "box:-5,5,0,5"), &[Complex64::cis(3.0)]);
    assert_roots(&solve("log(z) = 4i", "box:-5,5,1e-9,5"), &[0.0; 0]);
    assert_roots(&solve("z^1.5 + 1", "box:-2,2,0.1,2"), &[Complex64::cis(TAU / 3.0)]);
    let double = solve("z*exp(-z) = exp(-1)", "disk:1,0,1");
    assert!(
        double.is_complete()
            && double.roots()[0].is_cluster()
            && holds(&double.roots()[0], &real("1"))
    );
    let origin = solve("sin(z) - z + z^3/6", "disk:0,0,1");
    assert!(origin.roots()[0].radius().is_zero() && origin.roots()[0].multiplicity() == 5);
    let around = solve("cos(z + 1) = cos(1)", "disk:0,0,1");
    assert!(
        around.is_complete()
            && holds(&around.roots()[0], &real("0"))
            && around.roots()[0].radius().log2() < -256.0
    );
}

#[test]
fn a_search_that_cannot_be_completed_names_its_cause() {
    let reason = |text, region| solve(text, region).shortfall().unwrap();
    let cut = solve("log(z) = 1", "box:-5,5,-5,5");
    assert!(matches!(cut.shortfall(), Some(Shortfall::BranchCut(at)) if at.to_complex().re <= 0.0));
    assert!((cut.to_complex().unwrap()[0].re - 1f64.exp()).abs() < 1e-12);
    assert!(matches!(reason("sqrt(z) = 9", "box:-5,-1,-1,1"), Shortfall::BranchCut(_)));
    assert!(
        matches!(reason("sin(1/(x - 1/2))", "interval:0,1"), Shortfall::Singularity(at) if at.to_complex() == 0.5.into())
    );
    for not_real in ["i*(x + 1)*sqrt(x)", "sqrt(x) = (1 + i)*x"] {
        assert!(matches!(reason(not_real, "interval:-2,2"), Shortfall::BranchCut(_)));
    }
    assert!(matches!(reason("exp(1/z) = 2", "disk:0,0,1"), Shortfall::Singularity(_)));
    assert!(matches!(
        reason("sin(x)^2 + cos(x)^2 = 1", "interval:0,1"),
        Shortfall::ZeroThroughout(_)
    ));
    assert!(matches!(
        reason("(cos(x) - x)/(cos(x)^2 - x^2)", "interval:0,1"),
        Shortfall::NearPole(_)
    ));
    for solver in [Solver::new(), within("interval:0,inf")] {
        assert_eq!(solver.solve_equation(&equation("cos(x) = x")).unwrap_err(), Error::Unbounded);
    }
}

#[test]
fn zeros_are_refined_placed_and_counted() {
    let x = Formula::variable();
    let f = Equation::new(&((x.cos() - &x) * (1 - x.cos()) * (&x + 2).sqrt())).unwrap();
    let rough = within("interval:-3,7").solve_equation(&f).unwrap();
    let fine = Solver::new().digits(300).refine_equation(&rough, &f).unwrap();
    assert!(fine.is_complete() && fine.iter().all(|disk| disk.meets(1e-300.into())));
    assert!(
        fine.roots()[2]
            .to_string()
            .starts_with("0.739085133215160641655312087673873404013411758900757464965680")
    );
    assert!(fine.roots()[3].to_ball().holds(&Ball::pi(2000).shifted(1)));

    // At the gain π/2, a pair of zeros is on the axis.
    let axis = Curve::imaginary_axis();
    for (gain, expected) in [("3/2", [4, 0, 0]), ("pi/2", [2, 2, 0]), ("8/5", [2, 0, 2])] {
        let count = within("box:-5,5,-10,10")
            .count_equation(&equation(&format!("s + {gain}*exp(-s)")), &axis)
            .unwrap();
        assert!(count.is_complete());
        assert_eq!([count.inside(), count.on(), count.outside()], expected);
    }
    // Zeros on the border of a closed region count.
    let count = within("box:0,3,0,1").count_equation(&equation("sin(pi*z)"), &axis).unwrap();
    assert_eq!((count.on(), count.outside(), count.shortfall()), (1, 3, None));
    let count = within("box:0,1,-1,1").count_equation(&equation("exp(z) = exp(1)"), &axis).unwrap();
    assert_eq!((count.unplaced(), count.shortfall()), (1, Some(Shortfall::OnBorder)));
}

/// cos z − a
struct Cosine(f64);

impl Evaluator for Cosine {
    fn evaluate(&self, z: &Ball, bits: usize) -> [Ball; 2] {
        [z.cos(bits).sub(&self.0.into(), bits), -z.sin(bits)]
    }

    fn is_real(&self) -> bool {
        true
    }
}

#[test]
fn an_evaluator_needs_no_degree_in_a_region() {
    let solution = within("box:-2,6,-1,1").solve_evaluator(&Cosine(0.5)).unwrap();
    assert_roots(&solution, &[-PI / 3.0, PI / 3.0, 5.0 * PI / 3.0]);
    let fine = Solver::new().digits(50).refine_evaluator(&solution, &Cosine(0.5)).unwrap();
    assert!(
        fine.is_complete() && (fine.roots()[1].to_ball() * Ball::from(3.0)).holds(&Ball::pi(400))
    );
    let double = within("disk:3,0,1").solve_evaluator(&Cosine(-1.0)).unwrap();
    assert_roots(&double, &[PI, PI]);
    assert_eq!(Solver::new().solve_evaluator(&Cosine(0.5)).unwrap_err(), Error::Unbounded);
}

#[test]
fn a_long_search_reports_its_progress_and_keeps_to_its_limits() {
    let delay = equation("s + exp(-s)");
    let (token, reports) = (Cancel::new(), Arc::new(AtomicUsize::new(0)));
    let (seen, stop) = (reports.clone(), token.clone());
    let solver = within("box:-40,2,0,1e9").cancel_with(token).on_progress(move |now| {
        seen.fetch_add(usize::from(now.total() > 1_000_000), Ordering::Relaxed);
        if now.done() > 500 {
            stop.cancel();
        }
    });
    let solution = solver.solve_equation(&delay).unwrap();
    assert!(solution.shortfall() == Some(Shortfall::Cancelled) && solution.roots().len() > 500);
    assert!(reports.load(Ordering::Relaxed) > 0);
    let short = within("box:-40,2,0,1e9").memory_limit(28 << 20).solve_equation(&delay).unwrap();
    assert_eq!(short.shortfall(), Some(Shortfall::MemoryLimit));
    let [one, three] = [1, 3].map(|threads| {
        within("disk:0,0,3000").threads(threads).solve_equation(&delay).unwrap().to_string()
    });
    assert_eq!(one, three);
}

/// The winding number of f around a rectangle, unless a step is too long to be sure of.
fn winding(f: impl Fn(Complex64) -> Complex64, corners: [Complex64; 4]) -> Option<usize> {
    let steps = 4000;
    let at = |k: usize| {
        f(corners[k / steps % 4]
            + (corners[(k / steps + 1) % 4] - corners[k / steps % 4])
                * ((k % steps) as f64 / steps as f64))
    };
    let turn = |k| Some((at(k + 1) / at(k)).arg()).filter(|angle| angle.abs() < 0.5);
    (0..4 * steps).map(turn).sum::<Option<f64>>().map(|angle| (angle / TAU).round() as usize)
}

proptest! {
    #![proptest_config(seeded(24))]

    /// A polynomial in exp, sin or cos, multiplied out, vanishes wherever that function takes one of its roots.
    #[test]
    fn planted_zeros_are_found(values in prop::collection::btree_set(1..40i32, 1..5), kind in 0..3usize) {
        let z = Formula::variable();
        let y = [z.exp(), z.sin(), z.cos()][kind].clone();
        let mut terms = vec![Formula::from(1)];
        let mut expected = Vec::new();
        for value in values {
            let root = Formula::from(2 * value - 41) / 20;
            terms = [Formula::from(0)].iter().chain(&terms).zip(terms.iter().chain([&0.into()])).map(|(a, b)| a - b * &root).collect();
            let w = Complex64::from(f64::from(2 * value - 41) / 20.0);
            let firsts = [vec![w.ln()], vec![w.asin(), PI - w.asin()], vec![w.acos(), -w.acos()]][kind].clone();
            let period = if kind == 0 { Complex64::new(0.0, TAU) } else { TAU.into() };
            expected.extend((-3..=3).flat_map(|k| firsts.iter().map(move |first| first + period * f64::from(k))));
        }
        expected.retain(|z| z.re.abs() <= 9.0 && z.im.abs() <= 9.0);
        let f: Formula = terms.iter().zip(0..).map(|(a, k)| a * y.pow(k)).sum();
        assert_roots(&within("box:-9,9,-9,9").solve_equation(&Equation::new(&f).unwrap()).unwrap(), &expected);
    }

    #[test]
    fn counts_are_winding_numbers(a in prop::array::uniform4(-3.0..3.0f64), delay in 0.2..3.0f64, x in -6.0..0.0f64, y in -9.0..9.0f64) {
        let s = Formula::variable();
        let f = s.pow(2) + &s * a[0] + (&s * a[1] + a[2]) * (&s * -delay).exp() + (&s * a[3]).sin() * Formula::i();
        let value = |s: Complex64| s * s + s * a[0] + (s * a[1] + a[2]) * (s * -delay).exp() + (s * a[3]).sin() * Complex64::I;
        let expected = winding(value, [(x, y), (x + 9.0, y), (x + 9.0, y + 9.0), (x, y + 9.0)].map(|(x, y)| Complex64::new(x, y)));
        prop_assume!(expected.is_some());
        let region = roots::Region::rectangle(x, x + 9.0, y, y + 9.0).unwrap();
        let solution = Solver::new().region(region).solve_equation(&Equation::new(&f).unwrap()).unwrap();
        prop_assert!(solution.is_complete());
        prop_assert_eq!(Some(solution.degree()), expected);
    }
}
