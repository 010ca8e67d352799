//! Each question, and how its answer is judged.

use dashu_base::Abs;
use roots::{Complex64, Curve, Given, Options, RBig, Shortfall, Solution, Status};

use crate::inputs::{RADIUS, Subject};
use crate::limits::{Cell, Outcome};
use crate::truth::{Checked, Root, Truth, ensure, number};

const CURVES: [&str; 2] = ["circle", "axis"];
const REFINED_DIGITS: usize = 45;

/// A number is the index of a curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    Solve,
    Count(usize),
    Refine,
    Place(usize),
    Certify,
    Conditions,
}

pub const QUESTIONS: [Question; 8] = {
    use Question::{Certify, Conditions, Count, Place, Refine, Solve};
    [Solve, Count(0), Count(1), Refine, Place(0), Place(1), Certify, Conditions]
};

/// One input with one option.
pub struct Trial<'a> {
    pub cell: &'a Cell<'a>,
    pub subject: &'a Subject,
    pub options: &'a Options,
    pub truth: &'a Truth,
}

fn completed(shortfall: Option<Shortfall>) -> Result<(), Outcome> {
    shortfall.map_or(Ok(()), |reason| Err(Outcome::Incomplete(reason)))
}

fn curve(index: usize) -> Curve {
    CURVES[index].parse().unwrap()
}

impl Trial<'_> {
    /// `solved` is the answer of `solve`, which most other questions start from.
    pub fn ask(&self, solved: Result<&Solution, Outcome>) -> Result<(), Outcome> {
        match (self.cell.question, self.subject) {
            (Question::Solve, _) => self.check_solution(solved?, self.options.digits()),
            (Question::Count(index), _) => self.count(index),
            (Question::Refine, _) => self.refine(solved?),
            (Question::Place(index), _) => self.place(solved?, index),
            (Question::Certify, _) => self.certify(),
            (Question::Conditions, Subject::Given(given)) => self.conditions(given, solved?),
            (Question::Conditions, Subject::Values(_)) => {
                unreachable!("an evaluator has no coefficients")
            }
        }
    }

    fn is_wanted(&self, root: &Root) -> bool {
        match self.cell.setting {
            ("real", _) => root.is_real,
            ("region", region) => self.truth.is_in(root, region),
            _ => true,
        }
    }

    fn check_solution(&self, solution: &Solution, digits: usize) -> Result<(), Outcome> {
        let mut held = self.truth.roots_of(solution)?.concat();
        completed(solution.shortfall())?;
        held.sort_unstable();
        let roots = &self.truth.roots;
        let wanted: Vec<_> = (0..roots.len()).filter(|&i| self.is_wanted(&roots[i])).collect();
        ensure(held == wanted, || format!("it has the roots {held:?}, and not {wanted:?}"))?;
        match self.cell.setting {
            ("uncertainty", "column") => self.truth.check_moved(solution, |_| number(RADIUS))?,
            ("uncertainty", text) => match text.strip_prefix("abs:") {
                Some(distance) => self.truth.check_moved(solution, |_| number(distance))?,
                None => self.truth.check_moved(solution, |a| a.clone().abs() * number(text))?,
            },
            _ => self.check_digits(solution, digits)?,
        }
        if let ("sides", name) = self.cell.setting {
            self.check_sides(solution, usize::from(name == CURVES[1]))?;
        }
        Ok(())
    }

    fn check_digits(&self, solution: &Solution, digits: usize) -> Checked {
        // The radii of a series may be relative to half its domain, which is 2 at most here.
        let floor = RBig::from(if self.cell.is_series() { 4 } else { 0 });
        for disk in solution.roots() {
            let Root { centre: (re, im), radius, .. } = Root::of(disk);
            let scaled = radius * RBig::from(10).pow(digits as isize);
            let size = (re.sqr() + im.sqr()).max(floor.clone());
            ensure(scaled.sqr() <= size, || format!("{disk} lacks its {digits} digits"))?;
        }
        Ok(())
    }

    fn check_sides(&self, solution: &Solution, index: usize) -> Result<(), Outcome> {
        let held = self.truth.roots_of(solution)?;
        ensure(held.len() == solution.sides().len(), || "a disk has no entry for its side".into())?;
        for (own, side) in held.iter().zip(solution.sides()) {
            let is_true = own.iter().all(|&i| self.truth.roots[i].sides[index] == *side);
            let is_open = side.is_none() && !solution.is_complete();
            ensure(is_true || is_open, || format!("the roots {own:?} have not the side {side:?}"))?;
        }
        completed(solution.shortfall())
    }

    fn count(&self, index: usize) -> Result<(), Outcome> {
        let count = self.subject.count(&curve(index), self.options)?;
        completed(count.shortfall())?;
        let mut expected = [0; 3];
        let is_counted = |root: &&Root| self.cell.setting.0 != "region" || self.is_wanted(root);
        for root in self.truth.roots.iter().filter(is_counted) {
            expected[(root.sides[index].unwrap() as isize + 1) as usize] += root.count;
        }
        let found = [count.inside(), count.on(), count.outside()];
        Ok(ensure(found == expected, || format!("it counts {found:?}, and not {expected:?}"))?)
    }

    fn check_same_places(&self, old: &Solution, new: &Solution) -> Checked {
        let is_same = self.truth.roots_of(old)? == self.truth.roots_of(new)?;
        ensure(is_same, || "a root has left its index".into())
    }

    fn refine(&self, solution: &Solution) -> Result<(), Outcome> {
        let mut options = self.options.clone();
        options.digits = Some(REFINED_DIGITS);
        let fine = self.subject.refine(solution, &options)?;
        self.check_same_places(solution, &fine)?;
        self.check_solution(&fine, REFINED_DIGITS)
    }

    fn place(&self, solution: &Solution, index: usize) -> Result<(), Outcome> {
        let placed = self.subject.place(solution, &curve(index), self.options)?;
        self.check_same_places(solution, &placed)?;
        self.check_sides(&placed, index)
    }

    /// All the roots in floats must be accepted, and without the first it must be missed.
    fn certify(&self) -> Result<(), Outcome> {
        let roots = self.truth.roots.iter().flat_map(|root| std::iter::repeat_n(root, root.count));
        let roots: Vec<_> = roots.collect();
        let floats: Vec<_> = roots.iter().map(|root| root.rounded).collect();
        let all = self.subject.certify(&floats, self.options)?;
        completed(all.shortfall())?;
        ensure(all.is_complete(), || "the true roots are not accepted".into())?;
        for (root, verdict) in roots.iter().zip(all.verdicts()) {
            let point = roots::Point::from(root.rounded).to_rationals();
            let distance = roots::Point::from(verdict.distance().to_wide()).to_rationals().0;
            let is_near = root.is_within(&(distance + &root.radius), &point);
            ensure(is_near && verdict.status() == Status::Matched, || {
                format!("{verdict:?} is false")
            })?;
        }
        let fewer = self.subject.certify(&floats[1..], self.options)?;
        let is_missed = match fewer.missing() {
            [(disk, 1)] => self.truth.in_disk(&Root::of(disk)) == [0],
            _ => false,
        };
        Ok(ensure(is_missed && !fewer.is_complete(), || "the first root is not missed".into())?)
    }

    fn conditions(&self, given: &Given, solution: &Solution) -> Result<(), Outcome> {
        let found = given.conditions(solution, self.options)?;
        let held = self.truth.roots_of(solution)?;
        ensure(found.len() == held.len(), || "a disk has no condition number".into())?;
        let degree = self.truth.coefficients.len() - 1;
        let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
        let weight = |k: usize| match self.cell.basis() {
            "elliptic" => (factorial(degree) / factorial(k) / factorial(degree - k)).sqrt(),
            "flat" => factorial(k).sqrt().recip(),
            _ => 1.0,
        };
        for ((own, found), disk) in held.iter().zip(found).zip(solution.roots()) {
            let expected = match own[..] {
                // A root that may leave zero changes by more than any share of itself.
                [i] if self.truth.roots[i].rounded == Complex64::ZERO
                    && !disk.radius().is_zero() =>
                {
                    f64::INFINITY
                }
                [i] => self.truth.condition(&self.truth.roots[i], weight),
                _ => f64::INFINITY,
            };
            let is_close = found == expected || (found / expected - 1.0).abs() < 0.1;
            ensure(is_close, || format!("a condition number is {found}, and not {expected}"))?;
        }
        Ok(())
    }
}
