//! A product is its factors, and a quotient is its numerator without the roots of its divisors.
//!
//! The factors are those that a formula is written with. Where two of them
//! share a root, a gcd takes it out of both. If there can be no gcd, they are multiplied again, and have a multiple root.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bigfloat_series::Coefficients;
use bigfloat_series::exact::common_factor;
use numeric_runtime::share;
use polyformula::Graph;

use super::traits::{Reduced, Reduction, Regrouped};
use crate::control::Control;
use crate::costs::{ALGEBRA_DEGREE, LONGEST_GCD, QUICK_GCD};
use crate::error::Error;
use crate::input::{Factor, Shared, written};
use crate::ledger::problem::Task;
use crate::settings::{Job, Settings};

#[derive(Clone)]
struct Named {
    graph: Arc<Graph<'static>>,
    /// Its power in the numerator, or zero for a divisor.
    times: usize,
    /// It differs from that of every other factor, past or present.
    name: usize,
}

/// The factors and the divisors of a formula.
pub(crate) struct Factors {
    factors: Vec<Named>,
    /// How many names have been given.
    names: usize,
    /// The names of pairs that are proved coprime.
    coprime: Mutex<BTreeSet<[usize; 2]>>,
}

/// What can be done about two factors whose disks are too near.
enum Remedy {
    Coprime,
    Replace(Vec<Factor>),
}

impl Factors {
    /// The divisors come first, since their roots may help to find the others.
    pub fn new(factors: Vec<Factor>, divisors: Vec<Graph<'static>>) -> Self {
        let mut all = Self { factors: Vec::new(), names: 0, coprime: Mutex::default() };
        all.extend(divisors.into_iter().map(|divisor| (divisor.into(), 0)).chain(factors));
        all
    }

    fn extend(&mut self, graphs: impl IntoIterator<Item = Factor>) {
        for (graph, times) in graphs {
            self.factors.push(Named { graph, times, name: self.names });
            self.names += 1;
        }
    }

    fn names(&self, pair: [usize; 2]) -> [usize; 2] {
        let [a, b] = pair.map(|part| self.factors[part].name);
        [a.min(b), a.max(b)]
    }

    fn coprime(&self) -> MutexGuard<'_, BTreeSet<[usize; 2]>> {
        self.coprime.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn inputs<'a>(factors: &[Named], job: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
    let input = |factor: &Named| written::of_graph(&factor.graph, job);
    share::map(factors, input).into_iter().collect()
}

fn remedy(a: &Named, b: &Named, is_suspicious: bool, control: &Control) -> Option<Remedy> {
    let has_pole = a.times == 0 || b.times == 0;
    let expanded = |Named { graph, .. }: &Named| {
        let most = match is_suspicious {
            true if has_pole || graph.is_flat() => ALGEBRA_DEGREE,
            true => LONGEST_GCD,
            false => QUICK_GCD,
        };
        if !graph.is_exact() || graph.degree_bound() > most {
            return None;
        }
        graph.expand(&|| control.stopped()).ok()
    };
    let gcd = || common_factor(&expanded(a)?, &expanded(b)?, &|| control.stopped()).ok();
    let Some(pieces) = gcd() else {
        let product = || Graph::product(&[(&a.graph, a.times), (&b.graph, b.times)]);
        return (is_suspicious && !has_pole).then(|| Remedy::Replace(vec![(product().into(), 1)]));
    };
    if pieces[0].terms() == 1 {
        return Some(Remedy::Coprime);
    }
    let times = [if has_pole { 0 } else { a.times + b.times }, a.times, b.times];
    let pieces = pieces.iter().zip(times).filter(|(piece, _)| piece.terms() > 1);
    let graphs =
        pieces.map(|(piece, times)| Some((Graph::of_polynomial(piece).ok()?.into(), times)));
    graphs.collect::<Option<_>>().map(Remedy::Replace)
}

impl Reduction for Factors {
    fn name(&self) -> Option<&'static str> {
        Some("factors")
    }

    fn parts<'a>(&self, _: &Shared<'a>, job: Job<'a>) -> Result<Vec<Shared<'a>>, Error> {
        inputs(&self.factors, job)
    }

    /// A disk of one factor needs room from all the roots of the others, wanted or not.
    fn task(&self, task: &Task, _: &Settings) -> Task {
        Task { is_whole: task.is_whole || self.factors.len() > 1, ..task.deeper() }
    }

    fn times(&self, part: usize) -> usize {
        self.factors[part].times
    }

    fn are_coprime(&self, parts: [usize; 2]) -> bool {
        self.coprime().contains(&self.names(parts))
    }

    fn regroup<'a>(&self, pairs: &[([usize; 2], bool)], job: Job<'a>) -> Option<Regrouped<'a>> {
        let mut is_kept = vec![true; self.factors.len()];
        let mut pieces = Vec::new();
        for &(pair @ [a, b], is_suspicious) in pairs {
            if !is_kept[a] || !is_kept[b] || self.are_coprime(pair) || job.control.stopped() {
                continue;
            }
            match remedy(&self.factors[a], &self.factors[b], is_suspicious, job.control) {
                Some(Remedy::Coprime) => _ = self.coprime().insert(self.names(pair)),
                Some(Remedy::Replace(graphs)) => {
                    pieces.extend(graphs);
                    (is_kept[a], is_kept[b]) = (false, false);
                }
                None => {}
            }
        }
        if !is_kept.contains(&false) {
            return None;
        }
        let kept = self.factors.iter().zip(&is_kept).filter(|(_, is_kept)| **is_kept);
        let factors: Vec<_> = kept.map(|(factor, _)| factor.clone()).collect();
        let first = factors.len();
        let mut new = Self { factors, names: self.names, coprime: self.coprime().clone().into() };
        new.extend(pieces);
        let parts = inputs(&new.factors[first..], job).ok()?;
        Some(Regrouped { is_kept, new: Reduced { reduction: Arc::new(new), parts } })
    }
}
