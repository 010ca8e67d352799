//! The judge: all the roots in tiny disks that `recheck` has proved, and exact arithmetic on those.

use std::cmp::Ordering;

use recheck::{Basis, Curve, Polynomial};
use roots::{Complex, Complex64, Disk, Given, Number, Options, Point, RBig, Solution};

/// Far more than any cell asks for, or needs to tell a root from the end of an interval.
const DIGITS: usize = 70;

pub type Exact = (RBig, RBig);
pub type Checked = Result<(), String>;

pub fn number(text: &str) -> RBig {
    text.parse::<Number>().unwrap().to_rational()
}

pub fn ensure(holds: bool, fault: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(fault()) }
}

/// A disk in exact numbers.
#[derive(Clone)]
pub struct Root {
    pub centre: Exact,
    pub rounded: Complex64,
    pub radius: RBig,
    pub count: usize,
    pub is_real: bool,
    /// Its sides of the unit circle and of the imaginary axis, for a true root.
    pub sides: [Option<Ordering>; 2],
}

impl Root {
    pub fn of(disk: &Disk) -> Self {
        Self {
            centre: disk.centre().to_rationals(),
            rounded: disk.to_complex().unwrap(),
            radius: Point::from(disk.radius().to_wide()).to_rationals().0,
            count: disk.multiplicity(),
            is_real: disk.is_real(),
            sides: [None; 2],
        }
    }

    fn claim(&self) -> recheck::Disk {
        recheck::Disk::new(self.centre.clone(), self.radius.clone(), self.count).real(self.is_real)
    }

    /// Whether its centre is within this distance of a point.
    pub fn is_within(&self, distance: &RBig, (x, y): &Exact) -> bool {
        *distance >= RBig::ZERO
            && (&self.centre.0 - x).sqr() + (&self.centre.1 - y).sqr() <= distance.sqr()
    }
}

pub struct Truth {
    pub coefficients: Vec<Exact>,
    polynomial: Polynomial,
    pub roots: Vec<Root>,
}

impl Truth {
    /// The solver only proposes the disks and their sides, from the judge's own coefficients.
    pub fn new(coefficients: Vec<Exact>, basis: Basis, in_basis: &Options) -> Self {
        let polynomial = Polynomial::new(coefficients.clone(), basis).unwrap();
        let number = |(re, im): &Exact| Complex::new(Number::from(re.clone()), im.clone().into());
        let given =
            Given::new(coefficients.iter().map(number).collect::<Vec<_>>(), in_basis).unwrap();
        let mut options = Options::default();
        options.digits = Some(DIGITS);
        let solution = given.solve(&options).unwrap();
        let mut roots: Vec<_> = solution.roots().iter().map(Root::of).collect();
        let curves = [("circle", Curve::Circle(RBig::ONE)), ("axis", Curve::ImaginaryAxis)];
        for (index, (name, curve)) in curves.into_iter().enumerate() {
            let placed = given.place(&solution, &name.parse().unwrap(), &options).unwrap();
            let mut claims = Vec::new();
            for (root, &side) in roots.iter_mut().zip(placed.sides()) {
                root.sides[index] = Some(side.unwrap());
                claims.push(root.claim().side(side));
            }
            let all = recheck::Options::new();
            let report = recheck::recheck_with_sides(&polynomial, &claims, Some(&curve), all);
            assert!(report.unwrap().is_complete());
        }
        Self { coefficients, polynomial, roots }
    }

    /// The true roots that lie in a disk.
    pub fn in_disk(&self, disk: &Root) -> Vec<usize> {
        let near = disk.radius.to_f64().value() + 1e-9;
        let is_inside = |root: &Root| {
            (root.rounded - disk.rounded).norm() < near
                // A disk without a radius is a claim that its centre is a root.
                && if disk.radius.is_zero() {
                    self.vanishes_at(&disk.centre) && root.is_within(&root.radius, &disk.centre)
                } else {
                    root.is_within(&(&disk.radius - &root.radius), &disk.centre)
                }
        };
        (0..self.roots.len()).filter(|&i| is_inside(&self.roots[i])).collect()
    }

    fn vanishes_at(&self, point: &Exact) -> bool {
        let claim = |count| [recheck::Disk::new(point.clone(), RBig::ZERO, count)];
        let partial = recheck::Options::new().partial(true);
        (1..=self.polynomial.degree())
            .any(|count| recheck::recheck(&self.polynomial, &claim(count), partial).is_ok())
    }

    /// Whether a true root is in a region. Only an interval and a circle may have one on their border.
    pub fn is_in(&self, root: &Root, region: &str) -> bool {
        let (shape, list) = region.split_once(':').unwrap_or((region, "1"));
        let numbers: Vec<_> = list.split(',').map(number).collect();
        let within = |radius: &RBig, centre: &Exact| {
            let is_inside = root.is_within(&(radius - &root.radius), centre);
            assert_eq!(is_inside, root.is_within(&(radius + &root.radius), centre));
            is_inside
        };
        let between = |x: &RBig, low: &RBig, high: &RBig| {
            let is_inside = low + &root.radius <= *x && *x <= high - &root.radius;
            assert_eq!(is_inside, low - &root.radius <= *x && *x <= high + &root.radius);
            is_inside
        };
        let is_end = |end: &RBig| {
            let end = (end.clone(), RBig::ZERO);
            root.is_within(&root.radius, &end) && self.vanishes_at(&end)
        };
        let (re, im) = &root.centre;
        let origin = (RBig::ZERO, RBig::ZERO);
        match (shape, &numbers[..]) {
            ("circle", _) => root.sides[0] == Some(Ordering::Equal),
            ("disk", [x, y, radius]) => within(radius, &(x.clone(), y.clone())),
            ("annulus", [inner, outer]) => within(outer, &origin) && !within(inner, &origin),
            ("box", [x1, x2, y1, y2]) => between(re, x1, x2) && between(im, y1, y2),
            ("interval", [a, b]) => root.is_real && (is_end(a) || is_end(b) || between(re, a, b)),
            _ => panic!("{region} is no region"),
        }
    }

    /// Checks that each disk holds as many true roots as it says, and is what it says of them. Returns those of each.
    pub fn roots_of(&self, solution: &Solution) -> Result<Vec<Vec<usize>>, String> {
        let mut held = Vec::new();
        for disk in solution.roots() {
            let own = self.in_disk(&Root::of(disk));
            let count: usize = own.iter().map(|&i| self.roots[i].count).sum();
            ensure(count == disk.multiplicity(), || format!("{disk} holds {count} roots"))?;
            ensure(own.len() == 1 || disk.is_cluster(), || format!("{disk} is a cluster"))?;
            let is_real = own.iter().all(|&i| self.roots[i].is_real);
            ensure(is_real || !disk.is_real(), || format!("{disk} is not real"))?;
            held.push(own);
        }
        Ok(held)
    }

    /// Checks that the disks hold also if each coefficient is moved by what `distance` allows, up and down in turn.
    pub fn check_moved(&self, solution: &Solution, distance: impl Fn(&RBig) -> RBig) -> Checked {
        let moved = |(k, (re, im)): (usize, &Exact)| {
            (if k % 2 == 0 { re + distance(re) } else { re - distance(re) }, im.clone())
        };
        let coefficients = self.coefficients.iter().enumerate().map(moved).collect();
        let polynomial = Polynomial::new(coefficients, Basis::Monomial).unwrap();
        let claims: Vec<_> = solution.roots().iter().map(|disk| Root::of(disk).claim()).collect();
        let report = recheck::recheck(&polynomial, &claims, recheck::Options::new().sample(8));
        report.map(drop).map_err(|failure| format!("for moved coefficients, {failure}"))
    }

    /// Σ|aₖ||z|ᵏ/|z·p′(z)| at a true root, for coefficients with these weights.
    pub fn condition(&self, root: &Root, weight: impl Fn(usize) -> f64) -> f64 {
        if root.count > 1 {
            return f64::INFINITY;
        }
        if root.rounded == Complex64::ZERO {
            return 0.0;
        }
        let mut size = 0.0;
        let mut slope = Complex64::ZERO;
        for (k, (re, im)) in self.coefficients.iter().enumerate() {
            let a = Complex64::new(re.to_f64().value(), im.to_f64().value()) * weight(k);
            let term = a * root.rounded.powu(k as u32);
            size += term.norm();
            slope += term * k as f64;
        }
        size / slope.norm()
    }
}
