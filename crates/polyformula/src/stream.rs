//! The coefficients of a graph with irrational constants, to any precision.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use bigfloat_series::exact::Stop;
use bigfloat_series::{Ball, Bound, Coefficients};

use crate::graph::{Graph, Node};
use crate::rings::balls::{Balls, without_surplus};
use crate::rings::truncated::{Terms, Truncated};

/// The coefficients that are not plainly zero, from operations of so many bits.
struct Known {
    bits: usize,
    balls: BTreeMap<usize, Ball>,
}

#[derive(Clone)]
pub(crate) struct Stream<'a> {
    graph: Graph<'a>,
    /// The coefficients outside this range are zero.
    powers: Range<usize>,
    /// The best expansion so far. Clones share it.
    known: Arc<Mutex<Arc<Known>>>,
    stop: Arc<dyn Fn() -> bool + Send + Sync + 'a>,
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("powers", &self.powers).finish_non_exhaustive()
    }
}

/// `None` if it was stopped.
fn expand(graph: &Graph, powers: &Range<usize>, bits: usize, stop: Stop) -> Option<Arc<Known>> {
    let variable = Terms::whole(vec![(1, Ball::ONE)]);
    let ring = Truncated { ring: Balls::new(graph, bits), variable, most: usize::MAX, stop };
    let terms = graph.evaluate(&ring).ok()?.terms.into_iter().map(|(k, a)| (k as usize, a));
    Some(Arc::new(Known { bits, balls: terms.filter(|(k, _)| powers.contains(k)).collect() }))
}

impl<'a> Stream<'a> {
    /// Expands the graph for a table in floats. `None` if that was stopped.
    pub fn new(graph: Graph<'a>, powers: Range<usize>, stop: Stop) -> Option<Self> {
        let known = Mutex::new(expand(&graph, &powers, Node::BITS, stop)?).into();
        Some(Self { graph, powers, known, stop: Arc::new(|| false) })
    }

    pub fn stopped_by(self, stop: Arc<dyn Fn() -> bool + Send + Sync + 'a>) -> Self {
        Self { stop, ..self }
    }

    /// An expansion of at least so many bits, or after a stop the best that there is.
    fn at(&self, bits: usize) -> Arc<Known> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if known.bits < bits && !(self.stop)() {
            let bits = bits.max(known.bits + known.bits / 2);
            if let Some(better) = expand(&self.graph, &self.powers, bits, &*self.stop) {
                *known = better;
            }
        }
        known.clone()
    }
}

impl Coefficients for Stream<'_> {
    fn terms(&self) -> usize {
        self.powers.end
    }

    fn ball(&self, k: usize, bits: usize) -> Ball {
        let ball = |work: usize| {
            let known = self.at(work);
            let surplus = known.bits.saturating_sub(work);
            known.balls.get(&k).map_or(Ball::ZERO, |ball| without_surplus(ball, surplus))
        };
        // The first try shows how many bits cancel. A coefficient that may be zero is left to the caller.
        let first = ball(bits + 64);
        let lacking = (first.relative_radius() * Bound::power_of_two(bits as i64)).log2();
        let best = match lacking {
            0.0.. if first.is_clear_of_zero() => ball(self.at(0).bits + lacking as usize + 32),
            _ => first,
        };
        best.rounded(bits + 8)
    }

    fn is_real(&self) -> bool {
        self.graph.is_real()
    }

    fn sparse_powers(&self) -> Option<Vec<usize>> {
        Some(self.at(0).balls.keys().copied().collect())
    }
}
