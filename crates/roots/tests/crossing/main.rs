//! Every kind of input, crossed with every option and every question.
//!
//! Each cell is judged by roots that `recheck` has proved, or else it must show the limit that docs/limits.md gives for it.

mod inputs;
mod interpreter;
mod limits;
mod questions;
mod truth;

use std::cell::LazyCell;

use inputs::{INPUTS, Input, Kind, Setting};
use limits::{Cell, LIMITS, Outcome};
use questions::{QUESTIONS, Question, Trial};
use roots::{Options, Refusal};
use truth::Truth;

const SETTINGS: &[Setting] = &[
    ("digits", "12"),
    ("digits", "30"),
    ("real", "true"),
    ("region", "disk:0.1,0.4,0.93"),
    ("region", "annulus:0.45,1.13"),
    ("region", "box:-0.7,1.9,-0.15,2.3"),
    ("region", "interval:0,1/3"),
    ("region", "circle"),
    ("clusters", "true"),
    ("uncertainty", "1e-17"),
    ("uncertainty", "abs:1e-12"),
    ("uncertainty", "column"),
    ("sides", "circle"),
    ("sides", "axis"),
    ("method", "hyperbolic"),
    ("method", "elliptic"),
    ("kappa", "1e30"),
    ("basis", "chebyshev"),
    ("domain", "-1.5,2.5"),
    ("order", "descending"),
    ("comma", "decimal"),
    ("columns", "value,skip,power"),
    ("float-bits", "24"),
    ("threads", "2"),
    ("max-precision", "4096"),
    ("max-memory", "1"),
    ("time-limit", "3600"),
];

/// What is wrong in the cells of one input and one option. `own` has the roots of the input in its own basis.
fn faults_of(input: &Input, setting: Setting, own: &Truth) -> Vec<String> {
    let mut options = Options::default();
    for (name, value) in [("order", "ascending"), ("basis", input.basis), setting] {
        options.set(name, value).unwrap();
    }
    let subject = input.subject(setting, &options);
    let solved =
        subject.as_ref().map_err(Refusal::clone).and_then(|subject| subject.solve(&options));
    let other = LazyCell::new(|| match setting {
        ("basis", basis) => Some(input.truth(basis, None)),
        ("domain", domain) => Some(input.truth(input.basis, Some(domain))),
        _ => None,
    });
    let mut faults = Vec::new();
    for question in QUESTIONS {
        // Condition numbers take coefficients, so they cannot even be asked of an evaluator.
        if matches!(input.kind, Kind::Evaluator(_)) && question == Question::Conditions {
            continue;
        }
        let cell = Cell { input, setting, question };
        let outcome =
            subject.as_ref().map_err(|refusal| refusal.clone().into()).and_then(|subject| {
                let truth = other.as_ref().unwrap_or(own);
                let trial = Trial { cell: &cell, subject, options: &options, truth };
                trial.ask(solved.as_ref().map_err(|refusal| Outcome::Refused(refusal.clone())))
            });
        match (outcome, LIMITS.iter().find(|limit| (limit.applies)(&cell))) {
            (Ok(()), None) => {}
            (Err(outcome), Some(limit)) if (limit.shows_as)(&outcome) => {}
            (Err(Outcome::Wrong(fault)), _) => {
                faults.push(format!("{}, {setting:?}, {question:?}: {fault}", input.name));
            }
            (outcome, limit) => faults.push(format!(
                "{}, {setting:?}, {question:?}: {outcome:?}, where the limit is {:?}",
                input.name,
                limit.map(|limit| limit.row)
            )),
        }
    }
    faults
}

#[test]
fn each_cell_is_true_or_shows_its_limit() {
    let of_input = |input: &Input| {
        let truth = input.truth(input.basis, None);
        SETTINGS.iter().flat_map(|&setting| faults_of(input, setting, &truth)).collect::<Vec<_>>()
    };
    let faults: Vec<_> = std::thread::scope(|scope| {
        let rows: Vec<_> =
            INPUTS.iter().map(|input| scope.spawn(move || of_input(input))).collect();
        rows.into_iter().flat_map(|row| row.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{} cells fail:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn each_option_is_crossed() {
    // Two of them choose another input, and have tests of their own.
    for name in Options::NAMES.iter().filter(|name| !["matrix", "poles"].contains(name)) {
        assert!(SETTINGS.iter().any(|setting| setting.0 == *name), "{name}");
    }
}

#[test]
fn a_value_that_is_refused_is_named_and_changes_nothing() {
    let mut options = Options::default();
    for name in Options::NAMES {
        let refusal = options.set(name, "-1:").unwrap_err();
        let message = refusal.describe(|name, value| Some(format!("--{name}={value}")));
        assert!(message.starts_with(&format!("--{name}=-1:: ")), "{message}");
    }
    for name in ["digits", "kappa", "threads", "max-precision", "max-memory"] {
        assert!(matches!(options.set(name, "0"), Err(Refusal::Value { .. })), "{name}");
    }
    assert_eq!(options.set("colour", "red"), Err(Refusal::Unknown("colour".into())));
    assert_eq!(options.names().count(), 0);
}
