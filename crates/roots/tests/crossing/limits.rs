//! The cells that have no answer, and why. The documentation has the same list.

use roots::{Error, Refusal, Shortfall};

use crate::inputs::{Input, Kind, Setting};
use crate::questions::Question;

/// Why a cell has no complete answer.
#[derive(Debug)]
pub enum Outcome {
    Refused(Refusal),
    Incomplete(Shortfall),
    Wrong(String),
}

impl From<Refusal> for Outcome {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<String> for Outcome {
    fn from(fault: String) -> Self {
        Self::Wrong(fault)
    }
}

pub struct Cell<'a> {
    pub input: &'a Input,
    pub setting: Setting,
    pub question: Question,
}

impl Cell<'_> {
    pub fn basis(&self) -> &'static str {
        if self.setting.0 == "basis" { self.setting.1 } else { self.input.basis }
    }

    pub fn is_series(&self) -> bool {
        !["monomial", "elliptic", "flat"].contains(&self.basis())
    }

    pub fn is_uncertain(&self) -> bool {
        self.setting.0 == "uncertainty"
    }

    fn is_in_plane(&self) -> bool {
        ["disk:", "annulus:", "box:"].iter().any(|shape| self.setting.1.starts_with(shape))
    }

    fn is_formula(&self) -> bool {
        matches!(self.input.kind, Kind::Formula(_))
    }

    fn is_evaluator(&self) -> bool {
        matches!(self.input.kind, Kind::Evaluator(_))
    }

    fn has_interval(&self) -> bool {
        self.is_series() && !["hermite", "hermite-e", "laguerre"].contains(&self.basis())
    }

    /// Whether a true root is on the curve of the question.
    fn touches_curve(&self) -> bool {
        matches!(self.question, Question::Count(curve) | Question::Place(curve) if self.input.touches[curve])
    }
}

pub struct Limit {
    /// The start of its row in docs/limits.md.
    pub row: &'static str,
    pub applies: fn(&Cell) -> bool,
    pub shows_as: fn(&Outcome) -> bool,
}

fn is_senseless(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Refused(Refusal::Job(Error::Option { .. })))
}

/// The first that applies to a cell is the one that it must show.
pub const LIMITS: &[Limit] = &[
    Limit {
        row: "`columns`, for a formula",
        applies: |cell| cell.setting.0 == "columns" && cell.is_formula(),
        shows_as: |outcome| matches!(outcome, Outcome::Refused(Refusal::Read(_))),
    },
    Limit {
        row: "a `domain`, for powers and for Hermite's and Laguerre's series",
        applies: |cell| cell.setting.0 == "domain" && !cell.has_interval(),
        shows_as: |outcome| matches!(outcome, Outcome::Refused(Refusal::Domain)),
    },
    Limit {
        row: "the `basis` of a series, for a formula or an evaluator",
        applies: |cell| cell.is_series() && (cell.is_formula() || cell.is_evaluator()),
        shows_as: |outcome| {
            matches!(outcome, Outcome::Refused(Refusal::NoSeries)) || is_senseless(outcome)
        },
    },
    Limit {
        row: "an `uncertainty`, for a series or a weighted basis",
        applies: |cell| cell.is_uncertain() && cell.basis() != "monomial",
        shows_as: |outcome| matches!(outcome, Outcome::Refused(Refusal::UncertainBasis(_))),
    },
    Limit {
        row: "the `uncertainty` of a `column`, without a table",
        applies: |cell| {
            cell.setting == ("uncertainty", "column") && !matches!(cell.input.kind, Kind::List(_))
        },
        shows_as: |outcome| matches!(outcome, Outcome::Refused(Refusal::NoRadii)),
    },
    Limit {
        row: "an `uncertainty` or condition numbers, for fractional powers or an evaluator",
        applies: |cell| {
            (cell.is_uncertain() || cell.question == Question::Conditions)
                && (cell.input.has_fractional_powers() || cell.is_evaluator())
        },
        shows_as: |outcome| {
            use Refusal::{Job, UncertainFormula};
            matches!(outcome, Outcome::Refused(UncertainFormula(_) | Job(Error::Formula(_))))
                || is_senseless(outcome)
        },
    },
    Limit {
        row: "`refine` or `certify`, with an `uncertainty`",
        applies: |cell| {
            cell.is_uncertain() && matches!(cell.question, Question::Refine | Question::Certify)
        },
        shows_as: is_senseless,
    },
    Limit {
        row: "a count or sides, with an `uncertainty` and a root on the curve",
        applies: |cell| cell.is_uncertain() && cell.touches_curve(),
        shows_as: |outcome| matches!(outcome, Outcome::Incomplete(Shortfall::Straddling)),
    },
    Limit {
        row: "fractional powers, in a region of the plane that their cut crosses",
        applies: |cell| {
            cell.input.has_fractional_powers()
                && cell.is_in_plane()
                && cell.question != Question::Certify
        },
        shows_as: |outcome| matches!(outcome, Outcome::Incomplete(Shortfall::BranchCut(_))),
    },
    Limit {
        row: "condition numbers, for a series",
        applies: |cell| cell.is_series() && cell.question == Question::Conditions,
        shows_as: is_senseless,
    },
];

#[test]
fn the_documentation_lists_the_same_limits() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/limits.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (_, section) = page.split_once("## Questions without an answer").unwrap();
    let table = section.lines().skip_while(|line| !line.starts_with("| ---")).skip(1);
    let rows: Vec<_> =
        table.map_while(|line| line.strip_prefix("| ")?.split(" |").next()).collect();
    assert_eq!(rows, LIMITS.iter().map(|limit| limit.row).collect::<Vec<_>>());
}
