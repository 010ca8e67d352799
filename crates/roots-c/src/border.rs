//! The functions that C calls. They turn pointers into references, and do nothing else.
//!
//! Each is sound under the contract at the top of the header: a pointer is null or valid for its length, and no output overlaps
//! another argument.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use roots::{Complex64, Given, Slots};

use crate::answers::{Count, Disk, Solution, Summary, verdict};
use crate::jobs::Rows;
use crate::options::{Cancel, Options};
use crate::status::{Fault, Status, guarded};
use crate::texts::{MESSAGE, NOTES, Text};

fn given<T>(argument: Option<T>, name: &str) -> Result<T, Fault> {
    argument.ok_or_else(|| Fault::input(format!("`{name}` is null")))
}

/// Refuses a length that no array can have.
fn checked<T>(length: Option<usize>) -> Result<usize, Fault> {
    length
        .filter(|&length| length <= isize::MAX as usize / size_of::<T>())
        .ok_or_else(|| Fault::input("a length is too large"))
}

/// # Safety
/// The pointer is null, or valid for reading so many values.
unsafe fn input<'a, T>(start: *const T, length: Option<usize>) -> Result<Option<&'a [T]>, Fault> {
    let length = checked::<T>(length)?;
    // SAFETY: it is not null, and the caller vouches for the length.
    Ok((!start.is_null()).then(|| unsafe { std::slice::from_raw_parts(start, length) }))
}

/// The caller's array, filled with `blank`.
///
/// # Safety
/// The pointer is null, or valid for writing so many values, which nothing else uses.
unsafe fn output<'a, T: Copy>(
    start: *mut T,
    length: Option<usize>,
    blank: T,
) -> Result<Option<&'a mut [T]>, Fault> {
    let length = checked::<T>(length)?;
    // SAFETY: it is not null, the caller vouches for the length, and each value is written before it is referred to.
    Ok((!start.is_null()).then(|| unsafe {
        std::slice::from_raw_parts_mut(start.cast::<MaybeUninit<T>>(), length)
            .fill(MaybeUninit::new(blank));
        std::slice::from_raw_parts_mut(start, length)
    }))
}

/// # Safety
/// The pointer is null, or points to bytes that end in a zero.
unsafe fn text<'a>(start: *const c_char, name: &str) -> Result<&'a str, Fault> {
    // SAFETY: it is not null, and the caller vouches for the zero.
    let text = given((!start.is_null()).then(|| unsafe { CStr::from_ptr(start) }), name)?;
    text.to_str().map_err(|_| Fault::input(format!("`{name}` is not UTF-8")))
}

/// # Safety
/// Each pointer is null, or valid for reading `rows`·`terms` doubles.
unsafe fn coefficients<'a>(
    re: *const f64,
    im: *const f64,
    terms: usize,
    rows: usize,
) -> Result<Rows<'a>, Fault> {
    if terms == 0 {
        return Err(Fault::input("there are no coefficients"));
    }
    // SAFETY: that is the caller's promise.
    let [re, im] = [re, im].map(|start| unsafe { input(start, rows.checked_mul(terms)) });
    Ok((given(re?, "re")?, im?, terms))
}

fn answer(
    options: Option<&Options>,
    work: impl FnOnce(&Options) -> Result<Solution, Fault>,
    out: Option<&mut MaybeUninit<Option<Box<Solution>>>>,
) -> Status {
    guarded(|| {
        let out = given(out, "solution")?.write(None);
        let Solution { found, .. } = &**out.insert(Options::or_default(options, work)?.into());
        verdict(found.shortfall(), found.missing())
    })
}

fn count(
    options: Option<&Options>,
    read: impl FnOnce(&Options) -> Result<Given, Fault>,
    curve: Result<&str, Fault>,
    out: Option<&mut MaybeUninit<Count>>,
) -> Status {
    guarded(|| {
        let out = given(out, "count")?;
        let question = |options: &Options, given: &Given| options.count(given, curve?);
        let count = Options::or_default(options, |options| options.ask(read, question));
        if let Err(Fault(Status::Incomplete, _)) = count {
            out.write(Count { inside: 0, on: 0, outside: 0, unplaced: 0 });
        }
        let count = count?;
        out.write(count.into());
        verdict(count.shortfall(), count.unplaced())
    })
}

/// The version of the library, such as "0.1.1". PROVED_ROOTS_VERSION is that of the header.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Why this thread's last call did not return OK, or else an empty text. The pointer is valid until the thread ends, and its text
/// stays until a later call fails.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_message() -> *const c_char {
    MESSAGE.with_borrow(Text::as_ptr)
}

/// What this thread's last solve or count passed over in its text, such as a title: one line for each note, or else an empty
/// text. The pointer is valid until the thread ends, and its text stays until a later call has notes.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_notes() -> *const c_char {
    NOTES.with_borrow(Text::as_ptr)
}

/// The default options: all the complex roots, to 12 digits, on all the cores.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_options_new() -> Box<Options> {
    Box::default()
}

/// Frees options. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_options_free(options: Option<Box<Options>>) {
    drop(options);
}

/// Sets an option. Names and values are those of the program: digits, real, clusters, region, sides, uncertainty, basis,
/// domain, order, comma, columns, method, kappa, threads, max-precision, max-memory and time-limit. A switch is "true" or "false".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_options_set(
    options: Option<&mut Options>,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    guarded(|| {
        // SAFETY: both are strings of C.
        let (name, value) = unsafe { (text(name, "name")?, text(value, "value")?) };
        given(options, "options")?.set(name, value)
    })
}

/// Makes the jobs with these options heed a token. It may be freed before they are.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_options_cancel_with(
    options: Option<&mut Options>,
    token: Option<&Cancel>,
) -> Status {
    guarded(|| {
        given(options, "options")?.named.cancel = Some(given(token, "token")?.0.clone());
        Ok(())
    })
}

/// A token that has not been cancelled.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_cancel_new() -> Box<Cancel> {
    Box::default()
}

/// Makes each job that heeds the token return soon, with the roots proved so far. A signal handler may call this.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_cancel(token: Option<&Cancel>) {
    token.into_iter().for_each(|token| token.0.cancel());
}

/// Frees a token. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_cancel_free(token: Option<Box<Cancel>>) {
    drop(token);
}

/// Solves the polynomial with these `terms` coefficients. `im` is null if they are real. With OK or INCOMPLETE, `*solution` must be
/// freed, and otherwise it is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_solve(
    options: Option<&Options>,
    re: *const f64,
    im: *const f64,
    terms: usize,
    solution: Option<&mut MaybeUninit<Option<Box<Solution>>>>,
) -> Status {
    // SAFETY: each array has `terms` doubles.
    let row = unsafe { coefficients(re, im, terms, 1) };
    answer(
        options,
        |options| options.ask(|options| options.of_doubles(row?), Options::solve),
        solution,
    )
}

/// The same for a formula, or for the content of a file of text, JSON among them. Its numbers are taken exactly.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_solve_text(
    options: Option<&Options>,
    polynomial: *const c_char,
    solution: Option<&mut MaybeUninit<Option<Box<Solution>>>>,
) -> Status {
    // SAFETY: it is a string of C.
    let polynomial = unsafe { text(polynomial, "polynomial") };
    answer(
        options,
        |options| options.ask(|options| options.of_text(polynomial?), Options::solve),
        solution,
    )
}

/// Makes a new solution with the same roots at the same indices, to the digits of the options and within their limits. It takes only
/// the steps that are still missing, and keeps the solution's region and basis. With OK or INCOMPLETE, `*refined` must be freed, and otherwise it is null.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_refine(
    options: Option<&Options>,
    solution: Option<&Solution>,
    refined: Option<&mut MaybeUninit<Option<Box<Solution>>>>,
) -> Status {
    answer(options, |options| options.refine(given(solution, "solution")?), refined)
}

/// Frees a solution. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_solution_free(solution: Option<Box<Solution>>) {
    drop(solution);
}

/// The degree, and the numbers of disks and of missing roots. They are zero for null.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_summary(solution: Option<&Solution>) -> Summary {
    solution.map_or(Summary { degree: 0, disks: 0, missing: 0 }, Solution::summary)
}

/// The disk at an index, in doubles. Disks are in the order of their real parts.
#[unsafe(no_mangle)]
pub extern "C" fn proved_roots_disk(
    solution: Option<&Solution>,
    index: usize,
    disk: Option<&mut MaybeUninit<Disk>>,
) -> Status {
    guarded(|| {
        given(disk, "disk")?.write(given(solution, "solution")?.disk(index)?);
        Ok(())
    })
}

/// The disk at an index to all its digits, as "re,im,radius,multiplicity". As written, it is a certificate. `*needed`, unless that is
/// null, gets the bytes of the text with its final zero. If `buffer` is null or too small, the status is OUT_OF_RANGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_disk_text(
    solution: Option<&Solution>,
    index: usize,
    buffer: *mut c_char,
    size: usize,
    needed: Option<&mut MaybeUninit<usize>>,
) -> Status {
    guarded(|| {
        let text = given(solution, "solution")?.text(index)?;
        needed.into_iter().for_each(|needed| _ = needed.write(text.len()));
        // SAFETY: the buffer has `size` bytes.
        let room = unsafe { output(buffer.cast::<u8>(), Some(size.min(text.len())), 0)? };
        let room = room.filter(|room| room.len() == text.len());
        room.ok_or(Fault(Status::OutOfRange, format!("the text needs {} bytes", text.len())))?
            .copy_from_slice(text.as_bytes());
        Ok(())
    })
}

/// Counts the roots by a curve: "circle", "circle:R", "axis" for the imaginary axis, or "axis:X" for the line Re z = X.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_count(
    options: Option<&Options>,
    re: *const f64,
    im: *const f64,
    terms: usize,
    curve: *const c_char,
    count: Option<&mut MaybeUninit<Count>>,
) -> Status {
    // SAFETY: each array has `terms` doubles, and the curve is a string of C.
    let (row, curve) = unsafe { (coefficients(re, im, terms, 1), text(curve, "curve")) };
    self::count(options, |options| options.of_doubles(row?), curve, count)
}

/// The same for a formula, or for the content of a file of text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_count_text(
    options: Option<&Options>,
    polynomial: *const c_char,
    curve: *const c_char,
    count: Option<&mut MaybeUninit<Count>>,
) -> Status {
    // SAFETY: both are strings of C.
    let (polynomial, curve) = unsafe { (text(polynomial, "polynomial"), text(curve, "curve")) };
    self::count(options, |options| options.of_text(polynomial?), curve, count)
}

/// The slots of a batch, and the status of each row.
///
/// # Safety
/// `roots` and `radii` are null or have `rows`·`width` values, and `statuses` is null or has `rows`.
unsafe fn slots<'a, T: Copy>(
    (roots, blank): (*mut T, T),
    radii: *mut f64,
    statuses: *mut Status,
    [rows, width]: [usize; 2],
) -> Result<(Slots<'a, T>, Option<&'a mut [Status]>), Fault> {
    let length = rows.checked_mul(width);
    // SAFETY: that is the caller's promise.
    let (roots, radii, statuses) = unsafe {
        (
            output(roots, length, blank)?,
            output(radii, length, f64::NAN)?,
            output(statuses, Some(rows), Status::BadInput)?,
        )
    };
    Ok((
        radii.into_iter().fold(Slots::new(given(roots, "roots")?, width), Slots::with_radii),
        statuses,
    ))
}

/// Solves `rows` polynomials of `terms` coefficients each, which follow one another. `roots` has `terms` - 1 pairs of a real and an
/// imaginary part for each row. A row gets each root as often as its multiplicity, and then NaN. `radii`, with one double for each
/// pair, and `statuses`, with one entry for each row, may be null. If a row fails, it is all NaN, and the call is INCOMPLETE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_solve_many(
    options: Option<&Options>,
    re: *const f64,
    im: *const f64,
    terms: usize,
    rows: usize,
    roots: *mut f64,
    radii: *mut f64,
    statuses: *mut Status,
) -> Status {
    guarded(|| {
        let roots = (roots.cast::<Complex64>(), Complex64::new(f64::NAN, f64::NAN));
        // SAFETY: the arrays have the lengths above, and a complex number is laid out as its two parts.
        let (given, (slots, statuses)) = unsafe {
            (coefficients(re, im, terms, rows)?, slots(roots, radii, statuses, [rows, terms - 1])?)
        };
        Options::or_default(options, |options| {
            options.solve_rows(given, statuses, |solver, rows| solver.solve_into(rows, slots))
        })
    })
}

/// The same for the real roots of real rows, rising, with one double for each. `intervals` is null, or has the two ends of a
/// closed interval for each row. They may be infinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn proved_roots_solve_real_many(
    options: Option<&Options>,
    re: *const f64,
    intervals: *const f64,
    terms: usize,
    rows: usize,
    roots: *mut f64,
    radii: *mut f64,
    statuses: *mut Status,
) -> Status {
    guarded(|| {
        // SAFETY: the arrays have the lengths above.
        let (given, ends, (slots, statuses)) = unsafe {
            let given = coefficients(re, std::ptr::null(), terms, rows)?;
            (
                given,
                input(intervals.cast::<[f64; 2]>(), Some(rows))?,
                slots((roots, f64::NAN), radii, statuses, [rows, terms - 1])?,
            )
        };
        let ends = ends.unwrap_or_default();
        Options::or_default(options, |options| {
            options.solve_rows(given, statuses, |solver, rows| {
                solver.solve_real_into(rows, ends, slots)
            })
        })
    })
}
