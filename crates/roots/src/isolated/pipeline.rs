//! One job from start to end: change the basis, isolate the roots, shrink the disks until they have their
//! digits and their sides, and change the variable back.

use bigfloat_series::Coefficients;
use cover::Domain;
use kantorovich::{Census, Disk};

use crate::control::{Control, Stage};
use crate::error::Error;
use crate::isolated::job::{Answer, Job, Task};
use crate::ledger::Ledger;
use crate::ledger::problem::{Problem, Repeats};
use crate::options::Options;
use crate::options::region::Area;
use crate::planner;
use crate::reduce::series::{Back, Substitution};

pub(crate) fn run(
    task: &Task,
    source: &dyn Coefficients,
    control: &Control,
) -> Result<Answer, Error> {
    let options = task.options;
    let substitution =
        options.series.as_ref().map(|series| Substitution::new(series, source, control));
    let working = substitution.as_ref().map_or(source, Substitution::source);
    let mut table = control.timed(Stage::Coefficients, || control.table(working))?;
    let zeros = table.remove_zero_roots();
    let back =
        substitution.as_ref().map(|substitution| Back::new(substitution, &table, zeros, control));
    let problem = Problem {
        table: &table,
        source: working,
        areas: &if task.is_whole { Vec::new() } else { areas(options, substitution.as_ref()) },
        goal: task.goal,
        repeats: if working.exact(0).is_some() { Repeats::Unchecked } else { Repeats::Undecidable },
        clusters: task.allows_clusters(),
        is_palindrome: substitution.as_ref().is_some_and(Substitution::is_palindrome),
        method: options.method,
        kappa: options.kappa,
        depth: task.depth,
    };
    let ledger = planner::isolate(&problem, control);
    let (source, values, table) = (&|| Some(source), &table, Some(&table));
    Ok(finish(Job { task, source, values, table, back, ledger, control, finest: task.goal }, zeros))
}

/// Takes a job from its isolated roots to its answer. Its polynomial lacks so many roots at zero.
pub(crate) fn finish(mut job: Job, zeros: usize) -> Answer {
    let shortfall = job.reach_digits();
    let (witnesses, unplaced) = job.place(run);
    let dropped = shortfall.map_or(0, |shortfall| job.drop_short(shortfall));
    let mut zeros = if job.back.is_some() { 0 } else { zeros };
    // A missing root that may be at zero leaves the multiplicity there unknown.
    if zeros > 0 && job.ledger.proof().is_none() && !job.values.is_clear_at_zero() {
        let (census, more) = (job.ledger.census(), std::mem::take(&mut zeros));
        let census = Census::new(census.degree() + more, census.is_real());
        job.ledger = job.ledger.carried(census, |disk| Some([disk.clone()]), None);
    }
    Answer { ledger: in_users_variable(job), zeros, witnesses, unplaced, dropped }
}

/// Where to look, in the variable that is solved for.
fn areas(options: &Options, substitution: Option<&Substitution>) -> Vec<Area> {
    let domain = if options.on_line() { Domain::Line } else { Domain::Plane };
    match (substitution, &options.region) {
        (Some(substitution), region) if options.on_line() => {
            substitution.real_areas(region.as_ref().and_then(|region| region.ends()))
        }
        (None, Some(region)) => vec![region.area(domain)],
        (None, None) if options.on_line() => vec![Area::all(domain)],
        _ => Vec::new(),
    }
}

fn in_users_variable(job: Job) -> Ledger {
    let Some(back) = &job.back else { return job.ledger };
    let image =
        |disk: &Disk| if back.is_twin(disk) { Some(None) } else { back.image(disk).map(Some) };
    let census = Census::new(back.degree(), job.values.is_real());
    job.control.timed(Stage::Merge, || job.ledger.carried(census, image, back.ends(job.finest)))
}
