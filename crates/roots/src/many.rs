//! Many polynomials in one call. Small ones of equal degree share vectors, with one in each lane.

use bigfloat_series::Coefficients;
use fastevals::share;
use kantorovich::Prover;
use smallsolve::Aberth;

use crate::count::Count;
use crate::curve::Curve;
use crate::error::Error;
use crate::find::small::{MAX_SHARED, PolynomialBatch, Small};
use crate::solution::Solution;
use crate::solver::{Goal, Solver};

/// A thread takes polynomials of about this many coefficients at a time, and each has so many runs in flight.
const RUN: usize = 4096;
const RUNS: usize = 8;

impl Solver {
    /// Solves each polynomial with these options, and gives the answers in order.
    ///
    /// It is far faster than one call for each. It takes the polynomials a few thousand at a time, as the
    /// answers are asked for, so memory does not grow with their number. An answer depends neither on the
    /// threads nor on the other polynomials, and a time limit counts for each by itself.
    ///
    /// ```
    /// // A flat array of quadratics, each from its constant term up.
    /// let flat = [-4.0, 0.0, 1.0, 0.0, 0.0, 0.0, 2.0, -3.0, 1.0];
    /// let answers: Vec<_> = roots::Solver::new().solve_many(flat.chunks(3)).collect();
    /// assert!(answers[1].is_err());
    /// assert_eq!(answers[2].as_ref().unwrap().to_complex()?, [1.0.into(), 2.0.into()]);
    /// # Ok::<(), roots::OutOfRange>(())
    /// ```
    pub fn solve_many<I>(&self, polynomials: I) -> impl Iterator<Item = Result<Solution, Error>>
    where
        I: IntoIterator<Item: Coefficients>,
    {
        self.each(polynomials.into_iter(), ())
    }

    /// [`count`](Self::count) for each polynomial, in the manner of [`solve_many`](Self::solve_many).
    pub fn count_many<I>(
        &self,
        polynomials: I,
        curve: &Curve,
    ) -> impl Iterator<Item = Result<Count, Error>>
    where
        I: IntoIterator<Item: Coefficients>,
    {
        self.each(polynomials.into_iter(), curve)
    }

    fn each<C: Coefficients, G: Goal>(
        &self,
        mut polynomials: impl Iterator<Item = C>,
        goal: G,
    ) -> impl Iterator<Item = Result<G::Output, Error>> {
        let (pool, solver) =
            (self.check_options().and_then(|()| self.pool()), self.on_current_threads());
        let next_block = move || {
            let threads = match &pool {
                Ok(Some(pool)) => pool.current_num_threads(),
                _ => rayon::current_num_threads(),
            };
            let mut next_run = || {
                let (mut run, mut terms, mut is_small) = (Vec::new(), 0, true);
                // A run of small polynomials ends with full vectors.
                while (terms < RUN
                    || (terms < 2 * RUN && !run.len().is_multiple_of(16) && is_small))
                    && let Some(polynomial) = polynomials.next()
                {
                    // A polynomial that is too large to share a vector is work enough for a thread.
                    is_small = polynomial.terms() <= MAX_SHARED + 1;
                    terms += polynomial.terms().max(4) + if is_small { 0 } else { RUN / 8 };
                    run.push(polynomial);
                }
                Some((run, terms)).filter(|_| terms > 0)
            };
            let (mut runs, mut terms) = (Vec::new(), 0);
            while (runs.len() < threads || terms < RUN * RUNS * threads)
                && let Some((run, more)) = next_run()
            {
                runs.push(run);
                terms += more;
            }
            let solve = || share::map(&runs, |run| Lanes::default().solve(&solver, run, goal));
            let answers: Vec<Vec<_>> = match &pool {
                Err(error) => runs
                    .iter()
                    .map(|run| run.iter().map(|_| Err(error.clone())).collect())
                    .collect(),
                Ok(pool) => share::on(pool.as_ref(), solve),
            };
            Some(answers).filter(|answers| !answers.is_empty())
        };
        std::iter::from_fn(next_block).flatten().flatten()
    }
}

/// One thread's scratch space.
#[derive(Default)]
struct Lanes {
    small: Small,
    aberth: Aberth,
    prover: Prover,
    /// For each degree, the polynomials that wait for a full vector: their places, and their roots at zero.
    waiting: Vec<(PolynomialBatch, Vec<(usize, usize)>)>,
}

impl Lanes {
    fn solve<C: Coefficients, G: Goal>(
        &mut self,
        solver: &Solver,
        run: &[C],
        goal: G,
    ) -> Vec<Result<G::Output, Error>> {
        let mut answers: Vec<_> = run.iter().map(|_| None).collect();
        let shares = solver.has_shortcut() && solver.check(&[1.0; MAX_SHARED + 1], 0).is_ok();
        let Self { small, aberth, prover, waiting } = self;
        let mut flush = |(batch, places): &mut (PolynomialBatch, Vec<(usize, usize)>),
                         answers: &mut [_]| {
            let mut places = places.drain(..);
            batch.solve(aberth, prover, |census| {
                let (index, zeros) = places.next().expect("each lane has a place");
                match solver.shortcut(census, zeros, goal) {
                    Some(answer) => answers[index] = Some(Ok(answer)),
                    None => answers[index] = Some(solver.in_full(&run[index], goal)),
                }
            });
        };
        for (index, polynomial) in run.iter().enumerate() {
            let is_small = shares && small.load(polynomial, MAX_SHARED);
            if !is_small || small.degree() == 0 {
                answers[index] = Some(solver.reach(polynomial, goal));
                continue;
            }
            if waiting.len() <= small.degree() {
                waiting.resize_with(small.degree() + 1, Default::default);
            }
            let queue = &mut waiting[small.degree()];
            queue.1.push((index, small.zeros));
            if queue.0.push(small) {
                flush(queue, &mut answers);
            }
        }
        for queue in waiting.iter_mut().filter(|queue| !queue.1.is_empty()) {
            flush(queue, &mut answers);
        }
        answers.into_iter().map(|answer| answer.expect("each queue was flushed")).collect()
    }
}
