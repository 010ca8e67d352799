//! Which steps run, and that the answer does not depend on those that are optional.

use bigfloat_series::exact::product;
use proptest::prelude::*;
use recheck::{Basis, Options};
use roots::random::Family;
use roots::{Complex, IBig, Number, Polynomial, RBig, Solution, Solver, solve};

use crate::oracle::{self, printed, recheck};
use crate::{Exact, assert_same_roots, number, real, seeded, with_roots};

const OPTIONAL: [&str; 7] = [
    "small model",
    "counted rings",
    "double-double rings",
    "magnified cells",
    "zoom",
    "magnified cells",
    "substitute power",
];

pub fn steps(solution: &Solution) -> Vec<&'static str> {
    solution.stats().trace().iter().map(|step| step.name()).collect()
}

fn within(region: &str) -> Solver {
    Solver::new().region(region.parse().unwrap())
}

fn wilkinson(degree: usize) -> Vec<Complex<Number>> {
    with_roots(&[1], &(1..=degree).map(|k| (k.into(), RBig::ZERO)).collect::<Vec<Exact>>())
}

fn noise(degree: usize, seed: u64) -> Vec<IBig> {
    let values = Family::Kac.real(degree, seed).into_values();
    values.iter().map(|a| IBig::from((a.re.to_f64() * 1e9) as i64)).collect()
}

/// The product of some copies of a polynomial, each coefficient rounded to a float.
fn cascade(stage: &[IBig], stages: usize) -> Vec<f64> {
    let exact = (1..stages).fold(stage.to_vec(), |p, _| product(&p, stage));
    exact.into_iter().map(|a| Number::from(a).to_f64()).collect()
}

fn pulse(degree: usize, width: f64) -> Vec<f64> {
    (0..=degree).map(|k| (-width * (k as f64 / degree as f64 - 0.5).powi(2)).exp()).collect()
}

/// A job for each of those steps, in their order.
fn job(kind: usize, seed: u64) -> (Solver, Polynomial) {
    let more = seed as usize % 16;
    match kind {
        0 => (Solver::new().digits(20), Family::Elliptic.complex(40 + more, seed)),
        1 => (within("disk:0,1,0.1"), Family::Kac.real(3000, seed)),
        2 => (Solver::new(), pulse(1500 + more, 100.0).into()),
        3 => {
            // Σ C(k + 18, 18)·zᵏ cancels by some 130 bits all around the circle.
            let term = |k: usize| (1..=18).fold(IBig::ONE, |c, j| c * (k + j) / j).into();
            (Solver::new(), (0..4800 + more).map(term).collect::<Vec<Number>>().into())
        }
        4 => (within(&format!("interval:{}.5,{}.5", 20 + more, 23 + more)), wilkinson(330).into()),
        5 => (Solver::new(), cascade(&noise(300, seed), 3).into()),
        _ => {
            let spread = |a: Complex<Number>| [a, Complex::new(Number::ZERO, Number::ZERO)];
            (
                Solver::new().real_only(seed.is_multiple_of(2)),
                wilkinson(60 + more).into_iter().flat_map(spread).collect::<Vec<_>>().into(),
            )
        }
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn without_any_optional_step_the_answer_is_the_same(seed in 0..1000u64) {
        for (kind, own) in OPTIONAL.into_iter().enumerate() {
            let (solver, source) = job(kind, seed);
            let (usual, polynomial) = (solver.solve(&source).unwrap(), oracle::polynomial(&source, Basis::Monomial));
            prop_assert!(steps(&usual).contains(&own), "{own} is not among {:?}", steps(&usual));
            let found = solver.without_step(own).solve(&source).unwrap();
            prop_assert!(found.is_complete() && !steps(&found).contains(&own), "without {own}");
            recheck(&polynomial, &printed(&found), Options::new().partial(true).sample(6));
            assert_same_roots(found.roots(), usual.roots());
        }
    }
}

#[test]
fn an_easy_job_takes_one_step_for_its_roots() {
    let polynomial = Family::Kac.real(5000, 1);
    for (solver, step) in [
        (Solver::new(), "rings"),
        (within("interval:-inf,inf"), "counted rings"),
        (within("disk:0,1,0.05"), "counted rings"),
    ] {
        let mut steps = steps(&solver.solve(&polynomial).unwrap());
        steps.retain(|&step| step != "refinement");
        assert_eq!(steps, [step]);
    }
}

#[test]
fn rings_are_not_tried_where_more_bits_cancel_than_they_have() {
    assert_eq!(
        steps(&solve(&wilkinson(400)).unwrap())[..3],
        ["rings", "square-free factors", "recovery"]
    );
}

#[test]
fn a_search_that_would_cost_more_than_the_plane_solves_the_plane() {
    assert_eq!(
        steps(&within("disk:0,0,1000").solve(&Family::Kac.complex(20_000, 1)).unwrap())[0],
        "rings"
    );
    assert!(
        !steps(&Solver::new().real_only(true).solve(&wilkinson(330)).unwrap()).contains(&"zoom")
    );
}

#[test]
fn a_search_that_falls_back_takes_no_step_that_the_plane_does_not() {
    let signal = pulse(20_000, 50.0);
    let (plane, line) =
        (solve(&signal).unwrap(), Solver::new().real_only(true).solve(&signal).unwrap());
    let is_own = |step: &&str| ["counted rings", "zoom", "refinement"].contains(step);
    assert!(
        steps(&line).iter().all(|step| is_own(step) || steps(&plane).contains(step)),
        "{:?}",
        steps(&line)
    );
    assert!(!steps(&line).contains(&"square-free factors"));
}

#[test]
fn a_zoom_onto_a_repeated_root_keeps_within_its_budget() {
    // The root is the centre of a square, where no precision shows a value, a slope or a curvature.
    let power = (0..4).fold(noise(1200, 1), |p, _| product(&p, &[31.into(), 1.into()]));
    let solution = within("annulus:30.9,62").real_only(true).solve(&power).unwrap();
    assert!(steps(&solution).contains(&"zoom") && solution.is_complete());
    assert_eq!(printed(&solution).iter().map(|disk| disk.count).collect::<Vec<_>>(), [4]);
    assert!(solution.stats().precision() < 20_000, "{}", solution.stats().precision());
}

#[test]
fn the_factors_of_a_polynomial_are_traced_below_it() {
    let solution = solve(&with_roots(&Family::Kac.real(500, 1), &vec![real("0.5"); 3])).unwrap();
    let trace = solution.stats().trace();
    let split = trace.iter().position(|step| step.name() == "square-free factors").unwrap();
    let below: Vec<_> = trace[split + 1..]
        .iter()
        .filter(|step| step.depth() == 1)
        .map(|step| step.roots())
        .collect();
    assert!(trace[split].roots() == 503 && below.contains(&500) && below.contains(&1), "{trace:?}");
}

#[test]
fn a_search_is_the_same_on_any_number_of_threads() {
    let pair = [real("0.9"), (number("0.9") + number("1e-30"), RBig::ZERO)];
    let jobs: [(_, Polynomial); 5] = [
        (within("annulus:0.999,1"), Family::Kac.complex(20_000, 1)),
        (within("circle"), pulse(3000, 100.0).into()),
        (within("interval:-inf,inf"), with_roots(&Family::Kac.real(5000, 1), &pair).into()),
        (within("disk:10,1,2"), wilkinson(400).into()),
        (within("interval:0,60"), wilkinson(330).into()),
    ];
    for (solver, source) in jobs {
        let [one, three] = [1, 3].map(|threads| {
            let solution = solver.clone().threads(threads).solve(&source).unwrap();
            (steps(&solution), format!("{:?}", solution.roots()))
        });
        assert!(one == three, "{:?} against {:?}", one.0, three.0);
    }
}
