//! What a solution keeps of how its roots were isolated, so that it can go on from there without solving again.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use bigfloat_series::Bound;
use kantorovich::{Census, Disk};

use super::tree::{Isolated, Part, Parts, Workshop};
use super::witness::Marks;
use crate::error::Error;
use crate::input::{Form, Shared};
use crate::ledger::Ledger;
use crate::ledger::problem::Task;
use crate::reduce::{self, Reduction};

/// An [`Isolated`] without its input.
#[derive(Default)]
pub(crate) struct Record {
    through: Vec<Arc<dyn Reduction>>,
    has_table: bool,
    kept: Kept,
}

#[derive(Default)]
enum Kept {
    /// The disks are those of the solution itself.
    #[default]
    Nothing,
    Ledger(Ledger),
    Parts {
        reduction: Arc<dyn Reduction>,
        list: Vec<(Record, Marks)>,
        task: Task,
        goal: Bound,
        has_zero: bool,
    },
}

impl fmt::Debug for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Record").finish_non_exhaustive()
    }
}

/// Nothing in it changes but caches, which are whole at all times.
impl RefUnwindSafe for Record {}

impl<'a> Isolated<'a> {
    pub fn record(&self) -> Record {
        let kept = self.parts.as_ref().map_or(Kept::Nothing, |parts| {
            let of_part = |Part { isolated, poles }: &Part| {
                let mut record = isolated.record();
                if isolated.parts.is_none() {
                    record.kept = Kept::Ledger(isolated.ledger.summary());
                }
                (record, poles.clone())
            };
            let reduction = parts.reduction.clone();
            let task = parts.task.clone();
            let list = parts.list.iter().map(of_part).collect();
            Kept::Parts { reduction, list, task, goal: parts.goal, has_zero: parts.has_zero }
        });
        Record { through: self.through.clone(), has_table: self.input.table().is_some(), kept }
    }

    /// The same again, for the input of a solution with these disks. Without a record, those must be all that there is to know,
    /// as they are for the coefficients of powers.
    pub fn recalled(
        input: Shared<'a>,
        record: Option<&Record>,
        disks: &[Disk],
        workshop: Workshop<'a>,
    ) -> Result<Option<Self>, Error> {
        let through = match (record, input.form()) {
            (Some(record), _) => return record.recall(input, disks, workshop).map(Some),
            (None, Form::Plain(_)) => None,
            (None, Form::Zeros(..)) => reduce::by_form(&input, workshop.job)?,
            (None, _) => return Ok(None),
        };
        let through = through.into_iter().map(|reduced| reduced.reduction).collect();
        Record { through, ..Record::default() }.recall(input, disks, workshop).map(Some)
    }
}

impl Record {
    fn recall<'a>(
        &self,
        mut input: Shared<'a>,
        disks: &[Disk],
        workshop: Workshop<'a>,
    ) -> Result<Isolated<'a>, Error> {
        for reduction in &self.through {
            input = reduction.parts(&input, workshop.job)?.remove(0);
        }
        let ledger = match &self.kept {
            Kept::Parts { reduction, list, task, goal, has_zero } => {
                let part = |(input, (record, poles)): (_, &(Self, Marks))| {
                    Ok(Part {
                        isolated: record.recall(input, &[], workshop)?,
                        poles: poles.clone(),
                    })
                };
                let inputs = reduction.parts(&input, workshop.job)?.into_iter();
                let list = inputs.zip(list).map(part).collect::<Result<_, Error>>()?;
                let reduction = reduction.clone();
                let task = task.clone();
                let parts =
                    Parts { reduction, list, task, goal: *goal, has_zero: *has_zero, workshop };
                return Ok(Isolated {
                    through: self.through.clone(),
                    ..Isolated::of_parts(input, parts)
                });
            }
            Kept::Ledger(ledger) => ledger.summary(),
            Kept::Nothing => {
                let values = input.values().ok_or(Error::OtherPolynomial)?;
                let mut census = Census::new(values.degree(), values.is_real());
                let has_mirror =
                    |i: usize| disks.get(i + 1).is_some_and(|next| disks[i].is_mirror_of(next));
                let is_needed = |&i: &usize| {
                    !(disks[i].radius().is_zero() || values.is_real() && has_mirror(i))
                };
                census
                    .extend((0..disks.len()).filter(is_needed).map(|i| disks[i].clone()).collect());
                census.into()
            }
        };
        if self.has_table {
            // Its values serve as well, if there is no room for the table now.
            _ = input.tabulate();
        }
        Ok(Isolated { through: self.through.clone(), ..Isolated::plain(input, ledger, workshop) })
    }
}
