//! The jobs, on safe arguments.

use polyfile::Order;
use roots::{Complex64, Curve, Error, Given, Polynomial, RowError, Solver, Weighted};

use crate::answers::Solution;
use crate::options::Options;
use crate::status::{Fault, Status};

/// A shorter list is not worth asking the system about its memory.
const LONG: usize = 1 << 20;
/// More numbers than this are no small job.
const SHORT: usize = 4096;

impl Options {
    /// Runs `work` on threads that have ended when this returns. So the caller may fork, or unload the library.
    /// A small job starts none.
    fn on_threads<T: Send>(
        &self,
        is_small: bool,
        work: impl FnOnce() -> T + Send,
    ) -> Result<T, Fault> {
        if is_small {
            return Ok(roots::share::alone(|| roots::environment::standard(work)));
        }
        let builder = rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0));
        let mut handles = Vec::new();
        let spawn = |thread: rayon::ThreadBuilder| {
            std::thread::Builder::new().spawn(|| thread.run()).map(|handle| handles.push(handle))
        };
        let builder = builder.start_handler(|_| roots::environment::adopt_standard());
        let result = builder.spawn_handler(spawn).build().map(|pool| pool.install(work));
        handles.into_iter().for_each(|handle| _ = handle.join());
        // Rayon's queues keep a record of each thread. This retires those of the ended ones, which a leak checker would report.
        crossbeam_epoch::pin().flush();
        Ok(result.map_err(|error| Error::Threads(error.to_string()))?)
    }

    /// One polynomial in this order, from its real parts and any imaginary ones.
    fn polynomial(&self, re: &[f64], im: Option<&[f64]>) -> Polynomial {
        let complex = |im: &[f64]| {
            re.iter().zip(im).map(|(&re, &im)| Complex64::new(re, im)).collect::<Vec<_>>().into()
        };
        let polynomial: Polynomial = im.map_or_else(|| re.to_vec().into(), complex);
        if self.named.order == Some(Order::Descending) { polynomial.reversed() } else { polynomial }
    }

    /// Calls `work` with a solver and the rows of a batch, and gives each row its status.
    pub(crate) fn solve_rows(
        &self,
        (re, im, terms): Rows,
        statuses: Option<&mut [Status]>,
        work: impl FnOnce(&Solver, &mut dyn Iterator<Item = Row>) -> Result<Faults, Error> + Send,
    ) -> Result<(), Fault> {
        let solver = self.named.solver()?;
        let weights = self.named.weights();
        let row = |(index, own): (usize, &[f64])| {
            Weighted::new(self.polynomial(own, im.map(|im| &im[index * terms..][..terms])), weights)
        };
        let rows = || re.chunks(terms).enumerate().map(row);
        let is_small = re.len() <= SHORT && solver.are_small(rows());
        let faults = self.on_threads(is_small, || work(&solver, &mut rows()))??;
        report(faults, statuses)
    }

    pub(crate) fn of_doubles(&self, (re, im, terms): Rows) -> Result<Given, Fault> {
        // The copy of a long list is not made for a job that will be refused.
        if terms > LONG {
            let solver = self.named.solver()?;
            solver.check_memory(solver.memory_estimate(terms, im.is_none()))?;
        }
        Ok(Given::new(self.polynomial(re, im), &self.named)?)
    }

    pub(crate) fn of_text(&self, text: &str) -> Result<Given, Fault> {
        match self.named.in_a_moment(text.len(), |options| Given::parse(text, options)) {
            Some(given) => Ok(given),
            None => Ok(self.on_threads(false, || Given::parse(text, &self.named))??),
        }
    }

    pub(crate) fn solve(&self, given: &Given) -> Result<Solution, Fault> {
        let found = match given.solve_in_floats(&self.named)? {
            Some(found) => found,
            None => self.on_threads(given.is_small(&self.named), || given.solve(&self.named))??,
        };
        Ok(Solution { found, given: given.clone() })
    }

    pub(crate) fn refine(&self, Solution { found, given }: &Solution) -> Result<Solution, Fault> {
        let refine = || given.refine(found, &self.named);
        Ok(Solution {
            found: self.on_threads(given.is_small(&self.named), refine)??,
            given: given.clone(),
        })
    }

    pub(crate) fn count(&self, given: &Given, curve: &str) -> Result<roots::Count, Fault> {
        let curve: Curve = curve.parse()?;
        Ok(self.on_threads(given.is_small(&self.named), || given.count(&curve, &self.named))??)
    }
}

/// The real parts of a batch, any imaginary ones, and the terms of a row.
pub type Rows<'a> = (&'a [f64], Option<&'a [f64]>, usize);
type Row = Weighted<Polynomial>;
type Faults = Vec<(usize, RowError)>;

/// Gives each row its status. The call is incomplete if any row has a fault, and its message is the first one's.
fn report(faults: Faults, mut statuses: Option<&mut [Status]>) -> Result<(), Fault> {
    let mut first = None;
    statuses.iter_mut().for_each(|statuses| statuses.fill(Status::Ok));
    for (row, fault) in faults {
        let Fault(status, cause) = Error::from(fault).into();
        statuses.iter_mut().for_each(|statuses| statuses[row] = status);
        first.get_or_insert_with(|| Fault(Status::Incomplete, format!("row {row}: {cause}")));
    }
    first.map_or(Ok(()), Err)
}
