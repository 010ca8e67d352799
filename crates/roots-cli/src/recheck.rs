//! `roots recheck`.

use std::cmp::Ordering;
use std::fmt::Write as _;

use polyfile::{Answer, Claim};
use recheck::{Basis, Complex, Curve, Disk, Options, Polynomial, RBig, Report};
use roots::{Coefficients, Given, Memory, Number, SeriesKind};

use crate::args::Recheck;
use crate::failure::{Failure, counted, refuse, warn};
use crate::{files, output, progress};

/// Numbers are multiplied out, so none may take more bits than the first, nor all of a list more than the second.
const MOST_BITS: (u64, u64) = (1 << 26, 1 << 33);
/// A series is expanded in powers, in cubic time.
const MOST_SERIES_TERMS: usize = 10_001;
/// What a term or a disk takes besides its digits, and how many copies of those may be held.
const TERM_BYTES: u64 = 400;
const COPIES: u64 = 3;

/// Returns whether the answer is proved again.
pub fn run(args: &Recheck) -> Result<bool, Failure> {
    let reading = &args.reading;
    let source = args.source();
    if source.path()?.is_some_and(files::is_standard) && files::is_standard(args.answer()) {
        return refuse("only one of the two files can be standard input");
    }
    let options = reading.checked()?;
    reading.start_threads(false)?;
    let bar = progress::start(reading.quiet, false);
    let (given, _) = source.read(reading)?;
    let needs =
        |why| Failure::Input(format!("a recheck needs the coefficients of the formula, and {why}"));
    let written = given.coefficients(&options).map_err(needs)?;
    let terms = written.terms();
    let polynomial = polynomial(&*written, &given, options.memory())?;
    let degree = polynomial.degree();
    let at_infinity = terms - 1 - degree;

    let name = files::name(args.answer());
    let refused = |error| Failure::Input(format!("{name}: {error}"));
    let bytes = files::read(args.answer(), options.memory())?;
    let answer = options.list_reader().read_answer(&bytes).map_err(refused)?;
    drop(bytes);
    warn(&name, &answer.notes);
    let disks = disks(&answer, options.memory())?;

    progress::update("rechecking", 0, 1);
    // A search of a quotient may count the poles of other regions among the numerator's roots.
    let most = if args.partial && given.degree() >= terms { given.degree() } else { degree };
    let verdict = match (answer.degree, answer.at_infinity) {
        (Some(stated), _) if !(degree..=most).contains(&stated) => Err(format!(
            "the answer is for degree {stated}, and the polynomial has degree {degree}"
        )),
        (_, Some(stated)) if stated != at_infinity => Err(format!(
            "the answer has {} at infinity, and the polynomial has {at_infinity}",
            counted(stated, "root")
        )),
        _ => prove(&polynomial, disks, &answer, args),
    };
    drop(bar);
    let text = match &verdict {
        Ok((report, curve)) => describe(report, &answer, degree, curve.as_ref()),
        Err(reason) => format!("not proved: {reason}\n"),
    };
    output::write(None, |out| out.write_all(text.as_bytes()))?;
    Ok(verdict.is_ok())
}

/// What is proved, and the curve of the sides; or why the answer is not proved.
fn prove(
    polynomial: &Polynomial,
    mut disks: Vec<Disk>,
    answer: &Answer,
    args: &Recheck,
) -> Result<(Report, Option<Curve>), String> {
    let words: Vec<_> = answer.claims.iter().map(|claim| &*claim.side).collect();
    let curve = curve(&words, args.reading.options().sides.as_ref());
    if let Some(curve) = &curve {
        let with_side = |(disk, word): (Disk, &str)| Ok(disk.side(side(word, curve)?));
        disks = disks.into_iter().zip(words).map(with_side).collect::<Result<_, String>>()?;
    }
    let options = Options::new().partial(args.partial);
    let options = args.sample.map_or(options, |sample| options.sample(sample.get()));
    let report = recheck::recheck_with_sides(polynomial, &disks, curve.as_ref(), options);
    match (report, &curve) {
        (Ok(report), _) => Ok((report, curve)),
        (Err(failure @ recheck::Failure::WrongSide { .. }), Some(curve))
            if args.reading.options().sides.is_none() =>
        {
            Err(format!(
                "{}; that is by {}, and for another curve pass --sides",
                explain(failure, answer),
                name(curve)
            ))
        }
        (Err(failure), _) => Err(explain(failure, answer)),
    }
}

/// The curve that was named, or else the axis for the words left and right, and the unit circle for any others.
fn curve(words: &[&str], named: Option<&roots::Curve>) -> Option<Curve> {
    match named.map(|curve| (curve.circle_radius(), curve.abscissa())) {
        Some((Some(radius), _)) => Some(Curve::Circle(radius.to_rational())),
        Some((_, Some(x))) if !x.is_zero() => Some(Curve::Line(x.to_rational())),
        Some(_) => Some(Curve::ImaginaryAxis),
        None if words.iter().all(|word| word.is_empty()) => None,
        None if words.contains(&"left") || words.contains(&"right") => Some(Curve::ImaginaryAxis),
        None => Some(Curve::Circle(RBig::ONE)),
    }
}

fn side(word: &str, curve: &Curve) -> Result<Option<Ordering>, String> {
    match (word, curve) {
        ("", _) => Ok(None),
        ("on", _) => Ok(Some(Ordering::Equal)),
        ("inside", Curve::Circle(_)) | ("left", Curve::ImaginaryAxis | Curve::Line(_)) => {
            Ok(Some(Ordering::Less))
        }
        ("outside", Curve::Circle(_)) | ("right", Curve::ImaginaryAxis | Curve::Line(_)) => {
            Ok(Some(Ordering::Greater))
        }
        _ => Err(format!("`{word:.40}` is no side of {}", name(curve))),
    }
}

fn name(curve: &Curve) -> String {
    match curve {
        Curve::Circle(radius) => format!("the circle of radius {radius}"),
        Curve::Line(x) => format!("the line Re z = {x}"),
        _ => "the imaginary axis".into(),
    }
}

/// The bits of some numbers as fractions, from those of each.
fn total_bits(what: &str, sizes: impl Iterator<Item = u64>) -> Result<u64, Failure> {
    let mut total = 0;
    for bits in sizes {
        total += bits.min(MOST_BITS.1);
        if bits > MOST_BITS.0 || total > MOST_BITS.1 {
            return refuse(format!(
                "written out as fractions, the numbers of the {what} are past the limit of a recheck: 2^26 bits each, and 2^33 in all"
            ));
        }
    }
    Ok(total)
}

fn exact(z: &roots::Complex<Number>) -> Complex {
    (z.re.to_rational(), z.im.to_rational())
}

fn polynomial(
    written: &dyn Coefficients,
    given: &Given,
    memory: Memory,
) -> Result<Polynomial, Failure> {
    let basis = match (given.series(), given.weights()) {
        (Some(_), _) if written.terms() > MOST_SERIES_TERMS => {
            let limit = MOST_SERIES_TERMS - 1;
            return refuse(format!("a series is rechecked only up to degree {limit}"));
        }
        (Some(series), _) => {
            let [from, to] = series.domain().each_ref().map(Number::to_rational);
            let parameters = series.parameters().each_ref().map(Number::to_rational);
            match series.kind() {
                SeriesKind::Chebyshev => Basis::Chebyshev(from, to),
                SeriesKind::Bernstein => Basis::Bernstein(from, to),
                SeriesKind::Hermite => Basis::Hermite,
                SeriesKind::HermiteE => Basis::HermiteE,
                SeriesKind::Laguerre => Basis::Laguerre,
                _ => Basis::Jacobi(from, to, parameters.into()),
            }
        }
        (None, roots::Basis::Elliptic) => Basis::Elliptic,
        (None, roots::Basis::Flat) => Basis::Flat,
        (None, _) => Basis::Monomial,
    };
    let terms = written.terms() as u64;
    let check_memory = |bits: u64| {
        files::check_memory(
            "a recheck of this polynomial",
            TERM_BYTES * terms + COPIES * bits / 8,
            memory,
        )
    };
    check_memory(0)?;
    let values = || (0..written.terms()).map(|k| written.exact(k));
    let parts = values().map_while(|z| z).flat_map(|z| [z.re, z.im]);
    let bits = total_bits("polynomial", parts.map(|x| x.rational_bits()))?;
    // In powers, a coefficient of a series of degree n gains up to about n·log2(n)/2 bits.
    let growth = given.series().map_or(0, |_| terms * terms * u64::from(terms.max(1).ilog2()) / 2);
    check_memory(bits + growth)?;
    let fractions: Option<Vec<_>> = values().map(|z| z.as_ref().map(exact)).collect();
    let fractions = fractions.ok_or_else(|| {
        Failure::input("a recheck needs exact coefficients, and this has an irrational constant")
    })?;
    Polynomial::new(fractions, basis).map_err(Failure::input)
}

fn disks(answer: &Answer, memory: Memory) -> Result<Vec<Disk>, Failure> {
    let claims = &answer.claims;
    let numbers =
        claims.iter().flat_map(|claim| [&claim.centre.re, &claim.centre.im, &claim.radius]);
    let bits = total_bits("answer", numbers.map(Number::rational_bits))?;
    let needed = TERM_BYTES * claims.len() as u64 + COPIES * bits / 8;
    files::check_memory("a recheck of this answer", needed, memory)?;
    let disk = |claim: &Claim| {
        Disk::new(exact(&claim.centre), claim.radius.to_rational(), claim.multiplicity)
            .real(claim.is_real)
            .equal(claim.are_equal)
    };
    Ok(claims.iter().map(disk).collect())
}

/// The failure, with where its disk is or what to do about it.
fn explain(failure: recheck::Failure, answer: &Answer) -> String {
    use recheck::Failure::{
        Cluster, Malformed, Miscounted, NotReal, OffAxis, Overlap, Total, Undecided, UndecidedSide,
        WrongSide,
    };
    match failure {
        Total { total, degree, .. } if total < degree => {
            format!(
                "{failure}; to check only the disks of a search or an incomplete answer, pass --partial"
            )
        }
        Malformed { disk, .. }
        | OffAxis { disk, .. }
        | Overlap { disk, .. }
        | Miscounted { disk, .. }
        | NotReal { disk, .. }
        | Cluster { disk, .. }
        | WrongSide { disk, .. }
        | UndecidedSide { disk, .. }
        | Undecided { disk, .. } => {
            let centre = &answer.claims[disk].centre;
            let [re, im] = [&centre.re, &centre.im].map(Number::to_f64);
            format!("{failure} (disk {} is near {re:.9e}{im:+.9e}i)", disk + 1)
        }
        _ => failure.to_string(),
    }
}

/// What was shown, and what was not.
fn describe(report: &Report, answer: &Answer, degree: usize, curve: Option<&Curve>) -> String {
    let all = answer.claims.len();
    let tested = report.tested();
    let on_border = answer.claims.iter().filter(|claim| claim.on_border).count();
    let total: usize = answer.claims.iter().map(|claim| claim.multiplicity).sum();
    let disks = |count| counted(count, "disk");
    let is_sample = tested < all;
    let which =
        if is_sample { format!("a sample of {tested} of {}", disks(all)) } else { disks(all) };
    let shown = [
        (true, format!("{which}: each holds exactly as many roots as it states")),
        (all > 1, format!("all {all} disks are disjoint")),
        (
            report.is_complete(),
            format!("the counts add up to the degree, {degree}, so no root is missing"),
        ),
        (is_sample && total == degree, format!("the stated counts add up to the degree, {degree}")),
        (report.real() > 0, format!("{} with a real root", disks(report.real()))),
        (
            report.sides() > 0,
            format!(
                "{} with the stated side of {}",
                disks(report.sides()),
                curve.map(name).unwrap_or_default()
            ),
        ),
    ];
    let not_shown = [
        (
            is_sample,
            format!(
                "the counts of the other {}, and so that no root is missing",
                disks(all - tested)
            ),
        ),
        (is_sample && curve.is_some(), format!("the sides of the other {}", disks(all - tested))),
        (
            on_border > 0,
            format!("that a disk crosses the border of a region ({})", disks(on_border)),
        ),
        (
            total < degree,
            format!(
                "that the answer is complete: it has {total} of the {}",
                counted(degree, "root")
            ),
        ),
        (
            report.multiple() > 0,
            format!(
                "that a multiple root is one root, and no cluster ({})",
                disks(report.multiple())
            ),
        ),
        (
            report.unproved_real() > 0,
            format!(
                "that a multiple root, or one of a complex polynomial, is real ({})",
                disks(report.unproved_real())
            ),
        ),
    ];
    let mut text = String::new();
    for (label, lines) in [("proved again", &shown[..]), ("not shown", &not_shown)] {
        lines
            .iter()
            .filter(|line| line.0)
            .for_each(|(_, line)| _ = writeln!(text, "{label}: {line}"));
    }
    text
}
