//! The options of a job, set by name.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use polyfile::{NamedBasis, Order};
use roots::{Method, Number, Solver};

use crate::status::Fault;

/// Options, which can serve any number of jobs.
#[derive(Clone)]
pub struct Options {
    pub(crate) solver: Solver,
    pub(crate) basis: NamedBasis,
    pub(crate) domain: Option<[Number; 2]>,
    /// Without one, arrays ascend, and text must show its order.
    pub(crate) order: Option<Order>,
    /// Zero is the default number.
    pub(crate) threads: usize,
    pub(crate) has_tolerance: bool,
}

/// Stops jobs from another thread.
#[derive(Default)]
pub struct Cancel(pub(crate) roots::Cancel);

impl Default for Options {
    fn default() -> Self {
        let solver = Solver::new().within_available_memory();
        Self {
            solver,
            basis: NamedBasis::default(),
            domain: None,
            order: None,
            threads: 0,
            has_tolerance: false,
        }
    }
}

fn parsed<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
    text.trim().parse().map_err(|error: T::Err| error.to_string())
}

fn choice<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
    let chosen = choices.iter().find(|choice| choice.0 == text.trim());
    chosen.map(|choice| choice.1).ok_or_else(|| format!("expected one of {}", names()))
}

impl Options {
    /// A value that is refused changes nothing.
    pub(crate) fn set(&mut self, name: &str, value: &str) -> Result<(), Fault> {
        *self = self
            .clone()
            .with(name, value)
            .map_err(|cause| Fault::input(format!("{name} `{value}`: {cause}")))?;
        Ok(())
    }

    fn with(self, name: &str, value: &str) -> Result<Self, String> {
        let (solver, switch) = (self.solver.clone(), || {
            choice(value, &[("true", true), ("1", true), ("false", false), ("0", false)])
        });
        let solver = match name {
            "digits" => solver.digits(parsed(value)?),
            "real" => solver.real_only(switch()?),
            "clusters" => solver.clusters(switch()?),
            "region" => solver.region(parsed(value)?),
            "sides" => solver.sides(parsed(value)?),
            "kappa" => solver.kappa(parsed(value)?),
            "max-precision" => solver.max_precision(parsed(value)?),
            "method" => solver.method(choice(
                value,
                &[
                    ("auto", Method::Auto),
                    ("hyperbolic", Method::Hyperbolic),
                    ("elliptic", Method::Elliptic),
                ],
            )?),
            "time-limit" => solver.time_limit(
                Duration::try_from_secs_f64(parsed(value)?).map_err(|error| error.to_string())?,
            ),
            "max-memory" => {
                let gibibytes = Some(parsed::<f64>(value)?)
                    .filter(|&size| size > 0.0)
                    .ok_or("expected a positive number of GiB")?;
                solver.memory_limit((gibibytes * f64::from(1 << 30)) as u64)
            }
            "uncertainty" => {
                return Ok(Self {
                    solver: solver.uncertainty(parsed(value)?),
                    has_tolerance: true,
                    ..self
                });
            }
            "basis" => return Ok(Self { basis: parsed(value)?, ..self }),
            "order" => {
                return Ok(Self {
                    order: Some(choice(
                        value,
                        &[("ascending", Order::Ascending), ("descending", Order::Descending)],
                    )?),
                    ..self
                });
            }
            "domain" => {
                let (from, to) = value.split_once(',').ok_or("expected two ends, as in 0,10")?;
                return Ok(Self { domain: Some([parsed(from)?, parsed(to)?]), ..self });
            }
            "threads" => {
                let threads = Some(parsed(value)?).filter(|threads| (1..=1024).contains(threads));
                return Ok(Self {
                    threads: threads.ok_or("expected a number from 1 to 1024")?,
                    ..self
                });
            }
            _ => return Err("there is no such option".into()),
        };
        solver.check_options().map_err(|error| error.to_string())?;
        Ok(Self { solver, ..self })
    }
}
