//! Disjointness and completeness.

use bigfloat_series::{Bound, Wide};
use numeric_runtime::{Sort, share};

use crate::disk::{Disk, Form, GUARD};
use crate::lists::{remove, with_mirror_images};
use crate::order::{PARALLEL, merged, sorted};

/// Certified disks of one polynomial that stay disjoint when their radii are doubled.
///
/// For a real polynomial it keeps those on or above the axis, and each above stands for two.
///
/// A disk does not record its polynomial. The caller vouches that all are of the same one, for its degree,
/// and for whether it is real. A census can only [notice](Self::is_consistent) some breaches of that.
///
/// ```
/// use kantorovich::{Batch, Candidate, Census, Complex64, ModelError, prove};
///
/// // One guess and its mirror image account for both roots of z² + 1.
/// let batch = Batch::from_polynomials(&[[1.0, 0.0, 1.0].map(Complex64::from)]);
/// let (guess, mut census) = (Candidate { index: 0, point: Complex64::new(1e-6, 1.0) }, Census::new(2, true));
/// prove(&batch, ModelError::exact(), &[guess], |_, proof| census.extend(proof.and_then(|proof| proof.certify(0)).into_iter().collect()));
/// assert!(census.is_complete());
/// ```
#[derive(Clone, Debug)]
pub struct Census {
    degree: usize,
    real: bool,
    /// In the order of their centres.
    disks: Vec<Disk>,
    count: usize,
    /// Whether no two disks have contradicted each other, and there were never too many.
    consistent: bool,
}

/// A vertical strip with so many disks on one side is searched by rows.
const COLUMN: usize = 32;

impl Census {
    /// A disk of a factor keeps a clearance of up to this many radii in the product.
    ///
    /// It must be at least the 8 radii within which a new disk has no other root. Then disks that do not
    /// [clash](Self::clashes) can be [joined](Self::joined), and a root that a factor lacks is outside their margins.
    pub const ROOM: f64 = 16384.0;

    /// The degree of a function that is no polynomial. Its census is never complete, and no bound rests on this number.
    pub const NO_DEGREE: usize = usize::MAX / 4;

    /// An empty census for a polynomial of this degree, with real coefficients or not.
    #[inline]
    pub fn new(degree: usize, real: bool) -> Self {
        Self { degree, real, disks: Vec::new(), count: 0, consistent: true }
    }

    /// Adds disks of the same polynomial. Of two that hold the same root, the smaller is kept.
    pub fn extend(&mut self, mut disks: Vec<Disk>) {
        if disks.is_empty() {
            return;
        }
        match self.real {
            true if disks.len() < PARALLEL => disks.iter_mut().for_each(Disk::fold_up),
            true => {
                _ = share::map(disks.chunks_mut(PARALLEL), |run| {
                    run.iter_mut().for_each(Disk::fold_up)
                })
            }
            false => {}
        }
        disks = merged(sorted(disks), std::mem::take(&mut self.disks));
        // If doubled disks meet, the smaller lies within 5 radii of the centre of the larger, which
        // therefore holds its roots too. If it holds no more than those, it is not needed.
        let mut dropped = vec![false; disks.len()];
        for (large, small) in close_pairs(&disks, 2.0) {
            if !dropped[large] && !dropped[small] {
                let same = disks[large].multiplicity() == disks[small].multiplicity();
                dropped[if same { large } else { small }] = true;
                self.consistent &= same
                    || (disks[large].is_cluster()
                        && disks[large].multiplicity() > disks[small].multiplicity());
            }
        }
        remove(&mut disks, &dropped);
        let real = self.real;
        let count = |run: &[Disk]| run.iter().map(|disk| roots_of(disk, real)).sum::<usize>();
        self.count = share::reduce(&disks, count, |a, b| a + b);
        self.disks = disks;
        self.consistent &= self.count <= self.degree;
    }

    /// The census of simple roots whose disks are in order and apart already, mirror images included.
    #[inline]
    pub(crate) fn of_ordered(degree: usize, disks: Vec<Disk>) -> Self {
        Self { degree, real: false, count: disks.len(), consistent: disks.len() <= degree, disks }
    }

    /// Puts each new disk in the place of the one at its index, if it is proved to hold the same roots.
    ///
    /// Disks of different roots are apart because of their margins, so this needs no new search.
    pub fn replace(&mut self, replacements: Vec<(usize, Disk)>) {
        let mut ordered = true;
        for (index, mut disk) in replacements {
            let Some(old) = self.disks.get(index) else { continue };
            if self.real {
                disk.fold_up();
            }
            let inside = old.holds(&disk);
            if inside
                && old.multiplicity() == disk.multiplicity()
                && (!self.real || old.is_on_axis() == disk.is_on_axis())
            {
                self.disks[index] = disk;
                let neighbours =
                    &self.disks[index.saturating_sub(1)..self.disks.len().min(index + 2)];
                ordered = ordered && neighbours.is_sorted_by(|a, b| a.order(b).is_le());
            }
        }
        if !ordered {
            self.disks = sorted(std::mem::take(&mut self.disks));
        }
    }

    /// Keeps the disks that `keep` accepts. It sees each once, in order.
    pub fn retain(&mut self, mut keep: impl FnMut(&Disk) -> bool) {
        let mut count = 0;
        let real = self.real;
        self.disks.retain(|disk| {
            let kept = keep(disk);
            count += usize::from(kept) * roots_of(disk, real);
            kept
        });
        self.count = count;
    }

    /// Turns it into the census of the quotient by the roots of the disks that `is_divided` picks.
    pub fn divide(&mut self, is_divided: impl Fn(&Disk) -> bool) {
        let before = self.count;
        self.retain(|disk| !is_divided(disk));
        self.degree = self.degree.saturating_sub(before - self.count);
    }

    /// Multiplies every root by 2^`exponent`.
    #[inline]
    pub fn shift(&mut self, exponent: i64) {
        self.disks.iter_mut().for_each(|disk| *disk = disk.shifted(exponent));
    }

    /// The degree of the polynomial.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Whether the polynomial is real, so that the disks stand for their mirror images too.
    pub fn is_real(&self) -> bool {
        self.real
    }

    /// The disks that are kept, in order.
    #[inline]
    pub fn disks(&self) -> &[Disk] {
        &self.disks
    }

    /// How many roots they account for, with multiplicity.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether they account for every root.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.consistent && self.count == self.degree
    }

    /// Whether its disks can all be of one polynomial of its degree. If not, it is never complete.
    #[inline]
    pub fn is_consistent(&self) -> bool {
        self.consistent
    }

    /// The same census with its mirror images spelled out, as for a complex polynomial.
    pub fn into_complex(self) -> Self {
        let Self { degree, count, consistent, .. } = self;
        Self { degree, real: false, disks: self.into_disks(0), count, consistent }
    }

    /// The census of Π qᵐ, from a census of each coprime factor q, with its m. The caller vouches that no root which
    /// one of them lacks is within [`ROOM`](Self::ROOM) radii of a disk of another.
    ///
    /// `None` if disks of two factors are so near that they must shrink first, or if only some censuses are real.
    pub fn joined(factors: &[(&Self, usize)]) -> Option<Self> {
        // A real census counts mirror images that it does not list, and a complex one would lose them.
        let real = factors.iter().all(|(census, _)| census.real);
        if factors.iter().any(|(census, _)| census.real != real) {
            return None;
        }
        let (disks, labels) = labelled(factors);
        if clashes(&disks, &labels, GUARD).next().is_some() {
            return None;
        }
        let mut rooms = vec![Self::ROOM; disks.len()];
        clashes(&disks, &labels, Self::ROOM).flatten().for_each(|i| rooms[i] = 1.0);
        let cleared = |(disk, room): (Disk, f64)| {
            let clearance = disk.clearance().min((disk.radius() * room).to_wide().exponent() - 1);
            disk.with_clearance(clearance)
        };
        let total =
            |of: fn(&Self) -> usize| factors.iter().map(|(census, times)| of(census) * times).sum();
        Some(Self {
            degree: total(Self::degree),
            real,
            disks: disks.into_iter().zip(rooms).map(cleared).collect(),
            count: total(Self::count),
            consistent: factors.iter().all(|(census, _)| census.consistent),
        })
    }

    /// The pairs of disks of different censuses that would not keep their [room](Self::ROOM) in a [product](Self::joined), each as
    /// its (census, disk) position. Any other two are proved to hold different roots. Mirror images are not compared, so the
    /// censuses must be all real or all complex.
    pub fn clashes(censuses: &[&Self]) -> Vec<[(usize, usize); 2]> {
        let (disks, labels) =
            labelled(&censuses.iter().map(|&census| (census, 1)).collect::<Vec<_>>());
        clashes(&disks, &labels, Self::ROOM).map(|pair| pair.map(|i| labels[i])).collect()
    }

    /// Every disk of z^`zeros` times the polynomial, mirror images included, ordered by real part
    /// and then by imaginary part. If `zeros` is not 0, the polynomial must not vanish at zero, and
    /// a disk whose margin reaches zero is left out.
    #[inline]
    pub fn into_disks(mut self, zeros: usize) -> Vec<Disk> {
        if zeros > 0 {
            self.add_origin(zeros);
        }
        if self.real { with_mirror_images(self.disks) } else { self.disks }
    }

    fn add_origin(&mut self, zeros: usize) {
        self.disks.retain(|disk| disk.meets((1.0 / GUARD).into()));
        for disk in &mut self.disks {
            let clearance = disk.clearance().min(disk.to_wide().exponent() - 1);
            *disk = disk.clone().with_clearance(clearance);
        }
        let origin = Disk::origin(zeros);
        let place = self.disks.partition_point(|disk| disk.order(&origin).is_lt());
        self.disks.insert(place, origin);
    }
}

/// How many roots a disk of a census stands for.
#[inline(always)]
fn roots_of(disk: &Disk, is_real: bool) -> usize {
    disk.multiplicity() << usize::from(is_real && !disk.is_on_axis())
}

/// The disks of some factors in order, each as often as its factor occurs, and their (factor, disk) positions.
fn labelled(factors: &[(&Census, usize)]) -> (Vec<Disk>, Vec<(usize, usize)>) {
    let mut labelled = Vec::new();
    for (factor, &(census, times)) in factors.iter().enumerate() {
        let disks = census.disks.iter().enumerate();
        labelled.extend(disks.map(|(i, disk)| (disk.clone().repeated(times), (factor, i))));
    }
    labelled.order_by(|a, b| a.0.order(&b.0));
    labelled.into_iter().unzip()
}

/// The [close pairs](close_pairs) whose disks are of different factors.
fn clashes(
    disks: &[Disk],
    labels: &[(usize, usize)],
    factor: f64,
) -> impl Iterator<Item = [usize; 2]> {
    let pairs = close_pairs(disks, factor).into_iter();
    pairs.filter(|&(i, j)| labels[i].0 != labels[j].0).map(Into::into)
}

fn within(offset: Wide, reach: Bound) -> bool {
    reach * Bound::inverse_norm(offset) >= Bound::ONE
}

/// Whether the real parts are so near that a disk may meet a smaller one when `factor` multiplies their radii.
#[inline(always)]
fn in_strip(disk: &Disk, other: &Disk, factor: f64) -> bool {
    match (&disk.0, &other.0) {
        (Form::Compact { centre: a, radius, .. }, Form::Compact { centre: b, .. }) => {
            (a.re - b.re).abs() <= 2.01 * factor * radius
        }
        _ => within(disk.real_offset(other), disk.radius() * (2.01 * factor)),
    }
}

/// The pairs (larger, smaller) among ordered disks that may meet when `factor` multiplies their
/// radii. In such a pair, the centres are at most 1.001·`factor` times the sum of the radii apart.
fn close_pairs(disks: &[Disk], factor: f64) -> Vec<(usize, usize)> {
    // The larger disk of a pair finds the smaller in its own vertical strip. One whose strip is full pairs with itself.
    let pairs_in = |range: std::ops::Range<usize>| {
        let mut pairs = Vec::new();
        for i in range {
            let is_near =
                |j: usize| disks.get(j).is_some_and(|other| in_strip(&disks[i], other, factor));
            if !is_near(i.wrapping_sub(1)) && !is_near(i + 1) {
                continue;
            }
            if is_near(i.wrapping_sub(COLUMN)) || is_near(i + COLUMN) {
                pairs.push((i, i));
            } else {
                pairs.extend(
                    strip(disks, i, factor)
                        .filter(|&j| is_pair(disks, [i, j], factor))
                        .map(|j| (i, j)),
                );
            }
        }
        pairs
    };
    let mut pairs = if disks.len() < PARALLEL {
        pairs_in(0..disks.len())
    } else {
        let starts = (0..disks.len()).step_by(PARALLEL);
        share::map(starts, |start| pairs_in(start..disks.len().min(start + PARALLEL))).concat()
    };
    let in_columns: Vec<_> = pairs.extract_if(.., |(i, j)| i == j).map(|pair| pair.0).collect();
    if !in_columns.is_empty() {
        pairs.extend(pairs_by_rows(disks, &in_columns, factor));
    }
    pairs
}

/// The other disks in the vertical strip of disk `i`.
fn strip(disks: &[Disk], i: usize, factor: f64) -> impl Iterator<Item = usize> {
    let is_near = move |&j: &usize| in_strip(&disks[i], &disks[j], factor);
    (0..i).rev().take_while(is_near).chain((i + 1..disks.len()).take_while(is_near))
}

/// Whether disk `i` is the larger of two that are close.
fn is_pair(disks: &[Disk], [i, j]: [usize; 2], factor: f64) -> bool {
    let own = disks[i].radius();
    let other = disks[j].radius();
    (other, j) < (own, i) && within(disks[i].offset(&disks[j]), (own + other) * factor)
}

/// The close pairs whose larger disk is at one of these increasing indices, found in horizontal strips. Roots on a vertical
/// line would otherwise take quadratic time.
fn pairs_by_rows(disks: &[Disk], picked: &[usize], factor: f64) -> Vec<(usize, usize)> {
    let mut turned: Vec<_> = disks.iter().map(Disk::transposed).zip(0..).collect();
    turned.order_by(|a, b| a.0.order(&b.0));
    let (turned, indices): (Vec<_>, Vec<usize>) = turned.into_iter().unzip();
    let places = (0..turned.len()).filter(|&place| picked.binary_search(&indices[place]).is_ok());
    let pairs =
        places.flat_map(|place| strip(&turned, place, factor).map(move |other| (place, other)));
    pairs
        .map(|(i, j)| (indices[i], indices[j]))
        .filter(|&(i, j)| is_pair(disks, [i, j], factor))
        .collect()
}
