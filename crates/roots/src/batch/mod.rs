//! Many polynomials in one call. Small ones share vectors, with one in each [lane](lanes).

mod flat;
mod lanes;
mod queue;
mod runs;
pub(crate) mod spline;

use bigfloat_series::Coefficients;
use kantorovich::{Census, LineRoots, Prover};
use numeric_runtime::share;

use crate::error::Error;
use crate::query::count::Count;
use crate::query::question::Question;
use crate::query::solution::Solution;
use crate::query::solver::Solver;
use crate::query::subject::Subject;
use crate::settings::curve::Curve;
use crate::settings::region::{Bounds, Region};
pub use flat::Slots;
use lanes::{Sink, Workers};
use runs::Runs;

/// A longer batch is not looked at before its threads start.
const FEW: usize = 128;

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

    /// The result for a row that the lanes have left. `is_tried` says that floats have failed on it already.
    fn alone<Q: Question>(
        &self,
        row: &dyn Coefficients,
        question: Q,
        is_tried: bool,
    ) -> Result<Q::Output, Error> {
        let subject = Subject::Coefficients(row);
        if is_tried && !self.parts_in_floats(question) {
            self.in_full(subject, question)
        } else {
            self.ask(subject, question)
        }
    }

    /// The same polynomials, and whether they are known to be a [small job](Self::are_small).
    fn weigh<C: Coefficients>(
        &self,
        polynomials: impl Iterator<Item = C>,
    ) -> (impl Iterator<Item = C>, bool) {
        let mut rest = polynomials.fuse();
        let are_few = rest.size_hint().1.is_some_and(|most| most <= FEW);
        let first: Vec<_> = if are_few { rest.by_ref().collect() } else { Vec::new() };
        let is_small = share::is_alone() || are_few && self.are_small(&first);
        (first.into_iter().chain(rest), is_small)
    }

    fn each<C: Coefficients, Q: Question>(
        &self,
        polynomials: impl Iterator<Item = C>,
        question: Q,
    ) -> impl Iterator<Item = Result<Q::Output, Error>> {
        let (polynomials, is_small) = self.weigh(polynomials);
        let workers = self.check_options().and_then(|()| Workers::new(self, is_small));
        let solver = self.on_current_threads();
        let refusal = workers.as_ref().err().cloned();
        let workers = workers.unwrap_or_else(|_| Workers::alone());
        let settings = question.settings(&self.settings);
        // A root on a circle needs a witness, which only the planner can give.
        let region = settings.region.as_ref();
        let bounds = (settings.on_line() && region.and_then(Region::as_circle).is_none())
            .then(|| region.and_then(Region::bounds).unwrap_or(Bounds::LINE));
        let mut runs = Runs::new(polynomials, workers.threads(), bounds.is_some());
        let next_block = move || {
            let block = runs.next_block()?;
            let solve = |run: &Vec<C>| {
                let answers = run.iter().map(|_| None).collect();
                let radius = question.radius(&settings).to_f64();
                let mut sink = Answers { solver: &solver, run, question, radius, bounds, answers };
                match &refusal {
                    None if Q::IS_COUNT
                        && solver.settings.counts_in_region
                        && solver.settings.region.is_some() =>
                    {
                        let count =
                            |row: &C| Some(solver.ask(Subject::Coefficients(row), question));
                        sink.answers = run.iter().map(count).collect();
                    }
                    None => workers.solve(&solver, run, &mut sink),
                    Some(error) => sink.answers.fill_with(|| Some(Err(error.clone()))),
                }
                sink.answers
            };
            Some(workers.map(block.iter().collect(), solve))
        };
        let answers = std::iter::from_fn(next_block).flatten().flatten();
        answers.map(|answer| answer.expect("each row ends in one of the stages"))
    }
}

/// The sink of one run, which keeps a whole answer for each row.
struct Answers<'a, C, Q: Question> {
    solver: &'a Solver,
    run: &'a [C],
    question: Q,
    radius: f64,
    /// Where only real roots are wanted, an interval that holds them.
    bounds: Option<Bounds>,
    answers: Vec<Option<Result<Q::Output, Error>>>,
}

impl<C: Coefficients, Q: Question> Answers<'_, C, Q> {
    #[inline(always)]
    fn enter(&mut self, row: usize, answer: Option<Q::Output>) -> bool {
        let signed = |answer| {
            self.question.signed(
                answer,
                Subject::Coefficients(&self.run[row]),
                &self.solver.settings,
            )
        };
        self.answers[row] = answer.map(signed).map(Ok);
        self.answers[row].is_some()
    }
}

impl<C: Coefficients, Q: Question> Sink for Answers<'_, C, Q> {
    fn is_on_line(&self) -> bool {
        self.bounds.is_some()
    }

    fn goal(&self) -> f64 {
        self.radius
    }

    #[inline(always)]
    fn interval(&self, _: usize) -> Option<[f64; 2]> {
        self.bounds.map(Bounds::outer)
    }

    #[inline(always)]
    fn take_line(&mut self, row: usize, roots: LineRoots) -> bool {
        self.enter(row, self.question.on_line(roots, self.radius, &self.solver.settings))
    }

    #[inline(always)]
    fn take_plane(&mut self, row: usize, census: Census, zeros: usize, _: &mut Prover) -> bool {
        self.enter(row, self.solver.shortcut(&self.run[row], census, zeros, self.question))
    }

    fn solve_alone(&mut self, row: usize, is_tried: bool) {
        self.answers[row] = Some(self.solver.alone(&self.run[row], self.question, is_tried));
    }
}
