//! What a job returns.

use bigfloat_series::text::{in_decimal, unit_below, write_decimal};
use bigfloat_series::{Ball, Bound, Complex64, PowersOfTen};
use numeric_runtime::Sort;
use roots::Shortfall;

/// A pair of disks that is proved to hold exactly one solution.
#[derive(Clone, Debug)]
pub struct Row {
    pub(crate) disks: [Ball; 2],
    pub(crate) multiplicity: usize,
    pub(crate) is_real: bool,
    pub(crate) on_border: bool,
}

/// The solutions of a system. No two rows meet in both their disks.
#[derive(Clone, Debug)]
pub struct Solutions {
    pub(crate) rows: Vec<Row>,
    pub(crate) at_infinity: Option<usize>,
    pub(crate) shortfall: Option<Shortfall>,
}

impl Row {
    /// The disk of each unknown.
    pub fn disks(&self) -> &[Ball; 2] {
        &self.disks
    }

    /// The intersection multiplicity.
    pub fn multiplicity(&self) -> usize {
        self.multiplicity
    }

    /// Whether the solution is real. Either is proved.
    pub fn is_real(&self) -> bool {
        self.is_real
    }

    /// Whether its disks cross the border of the region.
    pub fn on_border(&self) -> bool {
        self.on_border
    }

    /// For each unknown, its centre in floats and a bound on the distance from that. `None` if floats cannot hold the solution.
    pub fn to_floats(&self) -> Option<[(Complex64, f64); 2]> {
        let size = self.disks[0].norm().max(self.disks[1].norm());
        (size.is_zero() || size.log2().abs() < 1020.0).then(|| {
            self.disks.each_ref().map(|disk| {
                let z = disk.centre().to_wide().in_units(0);
                (z, (disk.radius() + Bound::norm(disk.centre().difference(&z.into()))).to_f64())
            })
        })
    }

    /// The real parts of the centres, for a picture.
    pub fn to_real_point(&self) -> [f64; 2] {
        self.disks.each_ref().map(|disk| disk.centre().to_wide().in_units(0).re)
    }

    /// For each unknown, the real part, the imaginary part and the radius in decimal. As written, they are a certificate too.
    pub fn to_decimals(&self) -> [[String; 3]; 2] {
        let mut tens = PowersOfTen::default();
        self.disks.each_ref().map(|disk| {
            if disk.is_zero() {
                return ["0"; 3].map(str::to_owned);
            }
            // The centre moves by 0.36 radii at most, so the radius grows by half at most.
            in_decimal(disk, unit_below(disk.radius()), &mut tens, write_decimal)
        })
    }
}

impl Solutions {
    /// One row for each distinct solution, in the order of the first unknown's real and imaginary parts, and then of the second's. Parts
    /// that agree within their radii count as equal.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// How many of the solutions that Bézout's theorem counts are at infinity, and so have no row. `None` if the job stopped too early to tell.
    pub fn at_infinity(&self) -> Option<usize> {
        self.at_infinity
    }

    /// Whether it is proved that no solution is missing, of those that were asked for.
    pub fn is_complete(&self) -> bool {
        self.shortfall.is_none()
    }

    /// Why it is incomplete, if it is.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }
}

/// Sorts by one of the four parts, and each run that is equal in it by the next.
pub(crate) fn sort(rows: &mut [Row], part: usize) {
    let key = |row: &Row| {
        let centre = row.disks[part / 2].centre();
        if part.is_multiple_of(2) { centre.re() } else { centre.im() }
    };
    if rows.len() > 1 && part < 4 {
        rows.order_by(|a, b| (key(a).difference(&key(b)).mantissa().re + 0.0).total_cmp(&0.0));
        let agree = |a: &Row, b: &Row| {
            Bound::norm(key(a).difference(&key(b)))
                <= a.disks[part / 2].radius() + b.disks[part / 2].radius()
        };
        rows.chunk_by_mut(agree).for_each(|run| sort(run, part + 1));
    }
}
