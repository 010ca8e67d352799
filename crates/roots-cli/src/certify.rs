//! `roots certify`.

use std::fmt::Write as _;
use std::io::{self, BufWriter, Write};

use kantorovich::{Digits, Printer};
use roots::{Certification, Options, Status, share};

use crate::args::Certify;
use crate::failure::{Failure, counted, refuse, say};
use crate::job::warn_of_notes;
use crate::{files, output, small};

const HEADER: &str = "index,status,distance,same_as,re,im";

/// Returns whether every root and every approximation is accounted for.
pub fn run(args: &Certify) -> Result<bool, Failure> {
    let job = &args.job;
    let reading = &args.job.reading;
    if files::is_standard(&args.polynomial) && files::is_standard(&args.approximations) {
        return refuse("only one of the two files can be standard input");
    }
    output::check(&[&args.polynomial, &args.approximations], &[job.output.as_deref()])?;
    let options = &reading.checked()?;
    let is_small = small::is_one(Some(&args.polynomial), None, options)
        && small::is_list(&args.approximations, options);
    let (watch, bar) = job.attend(is_small, |_, out| writeln!(out, "{HEADER}"))?;
    let polynomial = || reading.read_file(&args.polynomial);
    let list = || {
        let bytes = files::read(&args.approximations, options.memory());
        bytes.map(|bytes| options.list_reader().read_numbers(&bytes))
    };
    let (polynomial, list) = if is_small {
        share::alone(|| (polynomial(), list()))
    } else {
        rayon::join(polynomial, list)
    };
    let (given, _) = polynomial?;
    let list = warn_of_notes(&files::name(&args.approximations), list?)?;
    let approximations = list.into_polynomial().into_values();

    let certify = |options: &Options| given.certify(&approximations, args.tolerance, options);
    let certification = job.run(&watch, &given, options, certify)?;
    output::write(job.output.as_deref(), |out| write(&certification, out))?;
    drop(bar);
    if !reading.quiet || !certification.is_complete() {
        summarise(&certification);
    }
    Ok(certification.is_complete())
}

/// One row for each approximation, counted from 1, and one for each root that lacks one.
fn write(certification: &Certification, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEADER}")?;
    polyfile::write_rows(
        out,
        certification.verdicts().len(),
        |printer: &mut Printer, index, text| {
            let verdict = certification.verdicts()[index];
            let number = index + 1;
            let distance = printer.print_bound(verdict.distance());
            _ = match verdict.status() {
                Status::Matched => writeln!(text, "{number},matched,{distance},,,"),
                Status::Doubled(first) => {
                    writeln!(text, "{number},doubled,{distance},{},,", first + 1)
                }
                _ => writeln!(text, "{number},far,{distance},,,"),
            };
        },
    )?;
    let mut out = BufWriter::new(out);
    let mut printer = Printer::default();
    for (disk, count) in certification.missing() {
        let [re, im, radius] = printer.print(disk, Digits::RoundTrip);
        (0..*count).try_for_each(|_| writeln!(out, ",missing,{radius},,{re},{im}"))?;
    }
    out.flush()
}

fn summarise(certification: &Certification) {
    let verdicts = certification.verdicts();
    let matched = || verdicts.iter().filter(|verdict| verdict.status() == Status::Matched);
    let farthest =
        matched().map(|verdict| verdict.distance()).fold(roots::Bound::ZERO, roots::Bound::max);
    let within = Printer::default().print_bound(farthest).to_owned();
    say(format_args!(
        "{} of {} matched, each within {within} of its own root",
        matched().count(),
        counted(verdicts.len(), "approximation")
    ));
    if certification.is_complete() {
        return say("every root is accounted for");
    }
    let far = verdicts.iter().filter(|verdict| verdict.status() == Status::Far).count();
    let missing = certification.missing().iter().map(|(_, count)| count).sum();
    let doubled = verdicts.len() - matched().count() - far;
    say(format_args!(
        "rejected: {doubled} doubled, {far} far from any root, {} missing",
        counted(missing, "root")
    ));
    if let Some(reason) = certification.shortfall() {
        say(format_args!("incomplete: not all the true roots were found, because {reason}"));
    }
}
