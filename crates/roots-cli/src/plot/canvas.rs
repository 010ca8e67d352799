//! Collecting any number of roots for a picture, in bounded memory.

use roots::{Complex64, Disk};

/// The side of the square that shows the plane, in pixels.
pub(super) const SIDE: usize = 720;
/// With more roots than this, the picture shows their density.
const MAX_DOTS: usize = 20_000;
/// The view is chosen once there are so many roots, or all of them.
const SAMPLE: usize = 1 << 19;

/// A root, and its multiplicity.
pub type Mark = (Complex64, usize);

pub fn mark(disk: &Disk) -> Mark {
    (disk.to_wide().in_units(0), disk.multiplicity())
}

/// A square of the plane.
#[derive(Clone, Copy, Default)]
pub(super) struct View {
    pub centre: Complex64,
    pub half_side: f64,
}

impl View {
    /// A view of the unit circle and the roots. A few far ones are left out, such as those that a tiny end tap gives a filter.
    pub fn of(marks: &[Mark]) -> Self {
        let points = || marks.iter().map(|mark| mark.0).filter(|z| z.l1_norm() < 1e300);
        let mut sizes: Vec<f64> = points().map(Complex64::norm).collect();
        let count = sizes.len();
        let mut most = f64::INFINITY;
        let (rank, factor) =
            if count >= 1000 { (count * 9 / 10, 1.4) } else { (count * 3 / 4, 8.0) };
        if count > 0 {
            most = factor * sizes.select_nth_unstable_by(rank, f64::total_cmp).1.max(1.0);
        }
        let corner = Complex64::new(1.0, 1.0);
        Self::around([-corner, corner], points().filter(|z| z.norm() <= most))
    }

    /// A view of a rectangle and some points, with a margin.
    pub fn around(
        [mut low, mut high]: [Complex64; 2],
        points: impl Iterator<Item = Complex64>,
    ) -> Self {
        for z in points {
            low = Complex64::new(low.re.min(z.re), low.im.min(z.im));
            high = Complex64::new(high.re.max(z.re), high.im.max(z.im));
        }
        Self {
            centre: (low + high) / 2.0,
            half_side: 0.54 * (high.re - low.re).max(high.im - low.im),
        }
    }

    /// A view around zero that holds this one, unless that would be far larger.
    fn centred(self) -> Self {
        let offset = self.centre.re.abs().max(self.centre.im.abs());
        if offset < self.half_side / 2.0 {
            Self { centre: Complex64::ZERO, half_side: self.half_side + offset }
        } else {
            self
        }
    }

    /// The pixel coordinates of a point, from the top left, if it is in view.
    pub fn pixel(self, z: Complex64) -> Option<[f64; 2]> {
        let offsets = [z.re - self.centre.re, self.centre.im - z.im];
        let pixel = offsets.map(|offset| (offset / self.half_side + 1.0) * (SIDE / 2) as f64);
        pixel.iter().all(|x| (0.5..SIDE as f64 - 0.5).contains(x)).then_some(pixel)
    }
}

#[derive(Default)]
pub struct Canvas {
    /// The roots themselves, until they are too many.
    pub(super) dots: Vec<Mark>,
    /// From then on, the roots in each pixel, by rows.
    pub(super) density: Vec<f64>,
    pub(super) view: View,
    pub(super) shown: usize,
    pub(super) hidden: usize,
    /// The roots that were hidden when the view last changed.
    given_up: usize,
}

impl Canvas {
    pub fn add(&mut self, marks: &[Mark]) {
        if self.density.is_empty() {
            self.dots.extend(marks);
            if self.dots.len() > SAMPLE {
                // The first rows of a file need not be typical, so the view favours no side.
                self.settle(View::of(&self.dots).centred());
            }
            return;
        }
        marks.iter().for_each(|&mark| self.spread(mark));
        if self.hidden - self.given_up > self.shown / 4 {
            self.widen();
        }
    }

    /// Chooses the view, if that is still to do.
    pub fn closed(mut self) -> Self {
        if self.density.is_empty() {
            self.settle(View::of(&self.dots));
        }
        self
    }

    fn settle(&mut self, view: View) {
        let mut marks = std::mem::take(&mut self.dots);
        self.view = view;
        if marks.len() > MAX_DOTS {
            self.density = vec![0.0; SIDE * SIDE];
            return marks.into_iter().for_each(|mark| self.spread(mark));
        }
        self.hidden =
            marks.extract_if(.., |mark| self.view.pixel(mark.0).is_none()).map(|mark| mark.1).sum();
        (self.shown, self.dots) = (marks.iter().map(|mark| mark.1).sum(), marks);
    }

    /// Shares a root among the four nearest pixels.
    fn spread(&mut self, (z, count): Mark) {
        let Some([x, y]) = self.view.pixel(z).map(|pixel| pixel.map(|x| x - 0.5)) else {
            return self.hidden += count;
        };
        for (row, down) in [(y as usize, 1.0 - y.fract()), (y as usize + 1, y.fract())] {
            for (column, across) in [(x as usize, 1.0 - x.fract()), (x as usize + 1, x.fract())] {
                self.density[row * SIDE + column] += count as f64 * down * across;
            }
        }
        self.shown += count;
    }

    /// Doubles the view, because later roots lie farther out than the first.
    fn widen(&mut self) {
        let before = std::mem::replace(&mut self.density, vec![0.0; SIDE * SIDE]);
        for (index, count) in before.into_iter().enumerate() {
            let [row, column] = [index / SIDE, index % SIDE].map(|x| SIDE / 4 + x / 2);
            self.density[row * SIDE + column] += count;
        }
        (self.view.half_side, self.given_up) = (2.0 * self.view.half_side, self.hidden);
    }
}
