//! Which divisors of a quotient are solved.
//!
//! Short ones are, since that costs little, and a sum of fractions has its roots among theirs. Of any others, only those are that
//! a gcd cannot prove to have no root of the numerator.

use polyformula::{Divisors, Graph, Sifted};

use super::factors::Factors;
use crate::costs;
use crate::error::Error;
use crate::input::Factor;
use crate::settings::Job;

/// The factors of a numerator, with the divisors that have to be solved.
pub(super) fn parts(
    factors: &[Factor],
    divisors: &Divisors<'static>,
    job: Job,
) -> Result<Factors, Error> {
    let graphs: Vec<_> = factors.iter().map(|(graph, _)| &**graph).collect();
    let degree = graphs.iter().map(|graph| graph.degree_bound()).sum();
    let degrees: Vec<_> = divisors.degrees().collect();
    let Job { settings, control } = job;
    let may_expand = |graph: &Graph| {
        !control.skips("expansion")
            && graph.expansion_cost().is_ok_and(|cost| settings.check_memory(cost.bytes).is_ok())
    };
    if costs::sifting_pays(degree, &degrees)
        && let Some(Sifted { cofactors, divisors }) =
            divisors.sift(&graphs, &may_expand, &|| control.stopped())
    {
        let mut kept = Vec::new();
        for ((graph, times), cofactor) in factors.iter().zip(cofactors) {
            let graph = match cofactor {
                Some(cofactor) => Graph::of_polynomial(&cofactor)?.into(),
                None => graph.clone(),
            };
            kept.push((graph, *times));
        }
        kept.retain(|(graph, _)| graph.degree_bound() > 0);
        return Ok(Factors::new(kept, divisors));
    }
    Ok(Factors::new(factors.to_vec(), divisors.each()?))
}
