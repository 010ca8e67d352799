//! The jobs, on safe arguments.

use polyfile::{Form, Order, Reader};
use roots::{
    Basis, Coefficients, Complex64, Curve, Equation, Error, Expansion, Memory, Polynomial,
    RowError, Series, Slots, Solver, Weighted,
};

use crate::options::Options;
use crate::status::{Fault, Status};

/// A polynomial, and a solver for its basis.
pub struct Job {
    options: Options,
    solver: Solver,
    written: Expansion<'static>,
    equation: Option<Equation>,
}

impl Options {
    fn solver_for(&self, declared: Option<&Series>) -> Result<Solver, Fault> {
        let series = self.basis.series(declared, self.domain.clone()).map_err(Fault::input)?;
        if self.has_tolerance && self.basis.weights() != Basis::Monomial {
            return Err(Fault::input(
                "an uncertainty is for the coefficients of powers, and does not go with another basis",
            ));
        }
        Ok(series.into_iter().fold(self.solver.clone(), Solver::series))
    }

    /// Runs `work` on threads that have ended when this returns. So the caller may fork, or unload the library.
    fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Fault> {
        let (builder, mut handles) =
            (rayon::ThreadPoolBuilder::new().num_threads(self.threads), Vec::new());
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
        if self.order == Some(Order::Descending) { polynomial.reversed() } else { polynomial }
    }

    /// Calls `work` with a solver and the rows of a batch.
    fn on_rows<T: Send>(
        &self,
        (re, im, terms): Rows,
        work: impl FnOnce(&Solver, &mut dyn Iterator<Item = Row>) -> Result<T, Error> + Send,
    ) -> Result<T, Fault> {
        let (solver, weights) = (self.solver_for(None)?, self.basis.weights());
        let row = |(index, own): (usize, &[f64])| {
            Weighted::new(self.polynomial(own, im.map(|im| &im[index * terms..][..terms])), weights)
        };
        Ok(self.on_threads(|| work(&solver, &mut re.chunks(terms).enumerate().map(row)))??)
    }

    pub(crate) fn solve_many(
        &self,
        rows: Rows,
        slots: Slots<Complex64>,
        statuses: Option<&mut [Status]>,
    ) -> Result<(), Fault> {
        report(self.on_rows(rows, |solver, rows| solver.solve_into(rows, slots))?, statuses)
    }

    pub(crate) fn solve_real_many(
        &self,
        rows: Rows,
        intervals: &[[f64; 2]],
        slots: Slots<f64>,
        statuses: Option<&mut [Status]>,
    ) -> Result<(), Fault> {
        report(
            self.on_rows(rows, |solver, rows| solver.solve_real_into(rows, intervals, slots))?,
            statuses,
        )
    }
}

/// The real parts of a batch, any imaginary ones, and the terms of a row.
pub type Rows<'a> = (&'a [f64], Option<&'a [f64]>, usize);
type Row = Weighted<Polynomial>;

/// Gives each row its status. The call is incomplete if any row has a fault, and its message is the first one's.
fn report(
    faults: Vec<(usize, RowError)>,
    mut statuses: Option<&mut [Status]>,
) -> Result<(), Fault> {
    let mut first = None;
    statuses.iter_mut().for_each(|statuses| statuses.fill(Status::Ok));
    for (row, fault) in faults {
        let Fault(status, cause) = fault.into();
        statuses.iter_mut().for_each(|statuses| statuses[row] = status);
        first.get_or_insert_with(|| Fault(Status::Incomplete, format!("row {row}: {cause}")));
    }
    first.map_or(Ok(()), Err)
}

impl Job {
    pub fn of_doubles(options: Options, re: &[f64], im: Option<&[f64]>) -> Result<Self, Fault> {
        let solver = options.solver_for(None)?;
        let needed = solver.memory_estimate(re.len(), im.is_none());
        if needed > 1 << 28 && roots::available_memory().is_some_and(|left| needed > left) {
            return Err(Fault(
                Status::NoMemory,
                format!("this job needs about {} MiB of memory", needed >> 20),
            ));
        }
        Ok(Self { written: options.polynomial(re, im).into(), options, solver, equation: None })
    }

    pub fn of_text(options: Options, text: &str) -> Result<Self, Fault> {
        let memory = Memory::default().within(roots::available_memory);
        let reader = Reader::new().series(true).formulas(true).basis(&options.basis).memory(memory);
        let reader = options.order.map_or(reader, |order| reader.order(order));
        let read = || {
            if text.trim().contains('\n') {
                reader.read(text.as_bytes())
            } else {
                reader.read_expression(text)
            }
        };
        let input = options.on_threads(read)?.map_err(|error| {
            Fault(
                if error.is_out_of_memory() { Status::NoMemory } else { Status::BadInput },
                error.describe(|option, value| {
                    (option == "order").then(|| format!("the option {option} as \"{value}\""))
                }),
            )
        })?;
        let is_in_powers = input.equation().is_some()
            || input.form() == Form::Expression && input.variable().is_some();
        if is_in_powers && options.basis.series(None, None).is_ok_and(|series| series.is_some()) {
            return Err(Fault::input(
                "this is written in powers; a series takes a list of its coefficients",
            ));
        }
        let solver = options.solver_for(input.series())?;
        let (written, equation) = match input.equation().cloned() {
            Some(equation) if options.basis.weights() != Basis::Monomial => {
                (equation.expand().map_err(Error::from)?, None)
            }
            equation => (input.into_coefficients(), equation),
        };
        Ok(Self { options, solver, written, equation })
    }

    fn coefficients(&self) -> impl Coefficients {
        Weighted::new(&self.written, self.options.basis.weights())
    }

    pub fn solve(&self) -> Result<roots::Solution, Fault> {
        if let Some(equation) = &self.equation {
            return Ok(self.options.on_threads(|| self.solver.solve_equation(equation))??);
        }
        let quick = self.solver.solve_in_floats(&self.coefficients());
        quick.map_or_else(
            || Ok(self.options.on_threads(|| self.solver.solve(&self.coefficients()))??),
            Ok,
        )
    }

    pub fn count(&self, curve: &str) -> Result<roots::Count, Fault> {
        let curve: Curve = curve.parse()?;
        Ok(self.options.on_threads(|| match &self.equation {
            Some(equation) => self.solver.count_equation(equation, &curve),
            None => self.solver.count(&self.coefficients(), &curve),
        })??)
    }
}
