//! Collecting any number of roots for a picture, in bounded memory.

use std::cmp::Ordering;

use numeric_runtime::Sort;
use roots::{Complex64, Curve, Solution};

/// The side of the square that shows the plane, in pixels.
pub(super) const SIDE: usize = 720;
/// With more roots than this, the picture shows their density.
const MAX_DOTS: usize = 20_000;
/// The view is chosen once there are so many roots, or all of them.
const SAMPLE: usize = 1 << 19;

/// A few roots are left out of view if they are more than so many times farther than the rest.
const FAR: f64 = 1000.0;
/// No more of those are pointed to.
const MOST_ARROWS: usize = 64;

/// A disk to draw.
#[derive(Clone, Copy)]
pub struct Mark {
    pub z: Complex64,
    pub radius: f64,
    pub count: usize,
    /// If sides were asked for, its own, unless that is not proved.
    pub side: Option<Option<Ordering>>,
    pub is_pole: bool,
}

/// A root past the range of floats keeps its direction.
pub fn marks(solution: &Solution, is_pole: bool) -> impl Iterator<Item = Mark> {
    solution.iter().enumerate().map(move |(index, disk)| {
        let z = disk.to_wide();
        let side = solution.sides().get(index).copied();
        Mark {
            z: z.in_units((z.exponent() - 1000).max(0)),
            radius: disk.radius().to_f64().min(1e300),
            count: disk.multiplicity(),
            side,
            is_pole,
        }
    })
}

/// A square of the plane.
#[derive(Clone, Copy, Default)]
pub(super) struct View {
    pub centre: Complex64,
    pub half_side: f64,
}

impl View {
    /// A view of zero and the disks, and of the curve unless they would be small beside it. A few far roots are left out, such as
    /// those that a tiny end tap gives a filter.
    fn of(marks: &[Mark], curve: Guide) -> Self {
        let mut sizes: Vec<f64> = marks.iter().map(|mark| mark.z.norm()).collect();
        sizes.order_by(f64::total_cmp);
        let mut pairs = sizes[sizes.len() / 2..].array_windows();
        let most = pairs
            .find(|&&[near, far]| near > 0.0 && far > FAR * near)
            .map_or(1e300, |pair| pair[0].min(1e300));
        let corner = Complex64::new(1.0, 1.0);
        let corners = marks
            .iter()
            .filter(|mark| mark.z.norm() <= most)
            .flat_map(|mark| [-1.0, 1.0].map(|sign| mark.z + corner * (sign * mark.radius)));
        let own = Self::around([Complex64::ZERO; 2], corners.clone());
        let (size, box_of_curve) = match curve {
            Guide::Circle(radius) => (radius, [-corner * radius, corner * radius]),
            Guide::Line(x) => (x.abs(), [x.min(0.0).into(), x.max(0.0).into()]),
        };
        match own.half_side {
            ..1e-300 => Self::around([-corner, corner], box_of_curve.into_iter()),
            half_side if size > 20.0 * half_side => own,
            _ => Self::around(box_of_curve, corners),
        }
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

/// The curve that is drawn: a circle of this radius, or the line with this real part.
#[derive(Clone, Copy)]
pub(super) enum Guide {
    Circle(f64),
    Line(f64),
}

pub struct Canvas {
    pub(super) curve: Guide,
    /// The roots themselves, until they are too many.
    pub(super) dots: Vec<Mark>,
    /// From then on, the roots in each pixel, by rows.
    pub(super) density: Vec<f64>,
    pub(super) view: View,
    /// The zeros and the poles in view.
    pub(super) shown: [usize; 2],
    pub(super) hidden: usize,
    /// The first of those that are hidden.
    pub(super) far: Vec<Mark>,
}

impl Canvas {
    /// For the curve of the sides, or else the unit circle.
    pub fn new(curve: Option<&Curve>) -> Self {
        let curve = match curve.map(|curve| (curve.circle_radius(), curve.abscissa())) {
            Some((Some(radius), _)) => Guide::Circle(radius.to_f64().min(1e300)),
            Some((_, Some(x))) => Guide::Line(x.to_f64().clamp(-1e300, 1e300)),
            _ => Guide::Circle(1.0),
        };
        Self {
            curve,
            dots: Vec::new(),
            density: Vec::new(),
            view: View::default(),
            shown: [0; 2],
            hidden: 0,
            far: Vec::new(),
        }
    }

    pub fn add(&mut self, marks: &[Mark]) {
        if self.density.is_empty() {
            self.dots.extend(marks);
            if self.dots.len() > SAMPLE {
                // The first rows of a file need not be typical, so the view favours no side.
                self.settle(View::of(&self.dots, self.curve).centred());
            }
            return;
        }
        for &mark in marks {
            let is_near =
                (mark.z - self.view.centre).norm() < (FAR * self.view.half_side).min(1e300);
            while is_near && self.view.pixel(mark.z).is_none() {
                self.widen();
            }
            self.place(mark);
        }
    }

    /// Chooses the view, if that is still to do.
    pub fn closed(mut self) -> Self {
        if self.density.is_empty() {
            self.settle(View::of(&self.dots, self.curve));
        }
        self
    }

    fn settle(&mut self, view: View) {
        let marks = std::mem::take(&mut self.dots);
        self.view = view;
        if marks.len() > MAX_DOTS {
            self.density = vec![0.0; SIDE * SIDE];
        }
        marks.into_iter().for_each(|mark| self.place(mark));
    }

    fn place(&mut self, mark: Mark) {
        let Some(pixel) = self.view.pixel(mark.z) else {
            self.far.extend((self.far.len() < MOST_ARROWS).then_some(mark));
            return self.hidden += mark.count;
        };
        self.shown[usize::from(mark.is_pole)] += mark.count;
        if self.density.is_empty() {
            self.dots.push(mark)
        } else {
            self.spread(pixel.map(|x| x - 0.5), mark.count)
        }
    }

    /// Shares some roots among the four nearest pixels.
    fn spread(&mut self, [x, y]: [f64; 2], count: usize) {
        for (row, down) in [(y as usize, 1.0 - y.fract()), (y as usize + 1, y.fract())] {
            for (column, across) in [(x as usize, 1.0 - x.fract()), (x as usize + 1, x.fract())] {
                self.density[row * SIDE + column] += count as f64 * down * across;
            }
        }
    }

    /// Doubles the view, because later roots lie farther out than the first.
    fn widen(&mut self) {
        let before = std::mem::replace(&mut self.density, vec![0.0; SIDE * SIDE]);
        for (index, count) in before.into_iter().enumerate() {
            let [row, column] = [index / SIDE, index % SIDE].map(|x| SIDE / 4 + x / 2);
            self.density[row * SIDE + column] += count;
        }
        self.view.half_side *= 2.0;
    }
}
