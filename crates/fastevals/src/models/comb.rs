//! Combs: the cells of a ring that one round of transforms yields.

use std::f64::consts::TAU;
use std::ops::Range;

use bigfloat_series::{Complex64, Extended, ROUNDOFF};
use cover::{Chart, Ring, smooth_length};
use numeric_runtime::Sort;

use crate::Table;
use crate::terms::thin::LONGEST_STEP;
use crate::transform::cache::Cache;

/// A longer ring is split into interleaved combs, so that transforms stay in cache and threads can
/// share it. Each comb reads the whole window again, which limits their number.
const LONGEST: usize = 1 << 15;
const MOST_COMBS: usize = 4;
/// Beyond each of these numbers of cells, memory matters enough to double the combs.
const HUGE: [usize; 2] = [1 << 21, 1 << 24];
/// The rotations of a whole ring of up to so many cells are kept for the life of the process.
const KEPT: usize = 1 << 15;

/// Equally spaced cells of one ring. Output m of its transforms is the cell at the angle
/// 2π·(phase − m·step)/turn.
#[derive(Clone, Debug, PartialEq)]
pub struct Comb {
    pub(crate) turn: u64,
    pub(crate) phase: u64,
    pub(crate) step: u64,
    pub(crate) length: usize,
    /// Above 1, the comb covers only a short arc, and outputs from length/2 on count as negative.
    pub(crate) stride: usize,
    outputs: Vec<Range<usize>>,
}

/// A whole ring as interleaved combs. For a real polynomial they hold one of each two mirror images.
#[derive(Clone, Copy)]
pub(crate) struct Interleaving {
    pub cells: usize,
    /// How many combs the whole ring would take. For a real polynomial it is 1 or even.
    pub parts: usize,
    pub real: bool,
}

impl Interleaving {
    pub fn of(ring: &Ring, real: bool) -> Self {
        let cells = ring.cells();
        let parts = if real && cells <= 2 * LONGEST {
            1
        } else {
            cells.div_ceil(LONGEST).next_power_of_two().min(MOST_COMBS)
        };
        Self { cells, parts: parts << HUGE.iter().filter(|&&huge| cells > huge).count(), real }
    }

    /// With several combs, the cells of a real ring sit half a cell off the axis. Then each comb
    /// mirrors another, and none mirrors itself.
    fn is_offset(self) -> bool {
        self.real && self.parts > 1
    }

    pub fn count(self) -> usize {
        if self.is_offset() { self.parts / 2 } else { self.parts }
    }

    pub fn comb(self, index: usize) -> Comb {
        let length = self.cells / self.parts;
        let halves = u64::from(self.is_offset());
        let outputs = 0..if self.real && self.parts == 1 { length / 2 + 1 } else { length };
        let turn = (self.cells as u64) << halves;
        let step = (self.parts as u64) << halves;
        Comb {
            turn,
            phase: ((index as u64) << halves) + halves,
            step,
            length,
            stride: 1,
            outputs: vec![outputs],
        }
    }

    /// The comb and output of the cell at this angle, and whether they are for its mirror image.
    pub fn locate(self, angle: f64) -> (usize, usize, bool) {
        let cells = self.cells;
        let offset = usize::from(self.is_offset());
        let cell = (angle / TAU * cells as f64 + 0.5 * (1 - offset) as f64 + cells as f64) as usize
            % cells;
        let mirrored = self.real
            && if offset == 1 {
                cell % self.parts >= self.count()
            } else {
                (1..cells / 2).contains(&cell)
            };
        let cell = if mirrored { cells - offset - cell } else { cell };
        let length = cells / self.parts;
        (cell % self.parts, (length - cell / self.parts) % length, mirrored)
    }
}

impl Comb {
    /// Combs for the cells of `ring` that meet `arcs`, which are increasing shares of a turn.
    ///
    /// For a real polynomial the arcs must be symmetric, and of two mirror images one is left out.
    pub fn covering(table: &Table, ring: &Ring, arcs: &[Range<f64>]) -> Vec<Self> {
        let mut combs = if ring.cells() == 2 {
            vec![Self::on_axis(table, ring)]
        } else if let Some(zoomed) = Self::zoomed(ring, arcs, table.is_real()) {
            return zoomed;
        } else {
            let interleaving = Interleaving::of(ring, table.is_real());
            (0..interleaving.count()).map(|index| interleaving.comb(index)).collect()
        };
        if arcs != [Range { start: 0.0, end: 1.0 }] {
            let half_cell = if ring.cells() == 2 { 1e-9 } else { 0.501 / ring.cells() as f64 };
            combs.iter_mut().for_each(|comb| comb.restrict(arcs, half_cell));
        }
        combs.retain(|comb| !comb.outputs.is_empty());
        combs
    }

    /// One comb for the cells of a ring of the plane that meet `arcs`.
    pub(crate) fn whole(ring: &Ring, real: bool, arcs: &[Range<f64>]) -> Self {
        let mut comb = Interleaving { cells: ring.cells(), parts: 1, real }.comb(0);
        comb.restrict(arcs, 0.501 / ring.cells() as f64);
        comb
    }

    /// The angle of an output's cell, as a share of a turn from 0 to 1.
    pub fn share(&self, output: usize) -> f64 {
        let wrapped = self.stride > 1 && output >= self.length / 2;
        let steps = output as i64 - if wrapped { self.length as i64 } else { 0 };
        (self.phase as i64 - steps * self.step as i64).rem_euclid(self.turn as i64) as f64
            / self.turn as f64
    }

    /// Whether it covers only a short arc, with transforms that are shorter for it.
    pub fn is_zoomed(&self) -> bool {
        self.stride > 1
    }

    /// The two cells on the real axis. The transform only keeps the sums of the fold short.
    fn on_axis(table: &Table, ring: &Ring) -> Self {
        let radii = ring.radii();
        let window =
            table.polygon().window(if ring.is_inverted() { -radii.start } else { radii.end }, 60.0);
        let length = smooth_length(window.len() / 128).next_power_of_two();
        Self {
            turn: length as u64,
            phase: 0,
            step: 1,
            length,
            stride: 1,
            outputs: vec![0..1, length / 2..length / 2 + 1],
        }
    }

    /// One comb for each arc, if they are few and so short that this is much cheaper.
    fn zoomed(ring: &Ring, arcs: &[Range<f64>], real: bool) -> Option<Vec<Self>> {
        let cells = ring.cells();
        let spread = ring.radius() / ring.centre();
        if !matches!(ring.chart(), Chart::Fitted { .. }) || arcs.len() > 5 || cells < 2048 {
            return None;
        }
        let upper = arcs.iter().filter(|arc| !real || arc.start <= 0.5);
        let comb = |arc: &Range<f64>| {
            let centre = (arc.start.midpoint(arc.end) * cells as f64).round();
            let side = ((arc.end - arc.start) / 2.0 * cells as f64) as usize + 2;
            let longest = LONGEST_STEP / (TAU * side as f64 / cells as f64 + 2.0 * spread);
            let stride = (1 << (longest as usize).checked_ilog2()?)
                .min(1 << (cells / 8).trailing_zeros())
                .min(1024);
            let length = cells / stride;
            let outputs = vec![0..side + 1, length.checked_sub(side)?..length];
            (stride >= 4).then_some(Self {
                turn: cells as u64,
                phase: centre as u64,
                step: 1,
                length,
                stride,
                outputs,
            })
        };
        upper.map(comb).collect()
    }

    /// Keeps the outputs whose angles are within `margin` of an arc.
    fn restrict(&mut self, arcs: &[Range<f64>], margin: f64) {
        let output_at =
            |share: f64| (self.phase as f64 - share * self.turn as f64) / self.step as f64;
        let mut wanted: Vec<Range<usize>> = Vec::new();
        for (arc, turns) in arcs.iter().flat_map(|arc| [(arc, 0.0), (arc, 1.0), (arc, 2.0)]) {
            let first = output_at(arc.end + margin - turns).ceil() as usize;
            let end = (output_at(arc.start - margin - turns).floor() + 1.0) as usize;
            wanted.extend(
                self.outputs
                    .iter()
                    .map(|all| first.max(all.start)..end.min(all.end))
                    .filter(|part| !part.is_empty()),
            );
        }
        wanted.order_by_key(|range| range.start);
        wanted.dedup_by(|next, last| {
            (next.start <= last.end).then(|| last.end = last.end.max(next.end)).is_some()
        });
        self.outputs = wanted;
    }

    /// The outputs that are wanted, as indices into the batch of models.
    pub fn outputs(&self) -> &[Range<usize>] {
        &self.outputs
    }

    /// The length of its transforms.
    pub fn length(&self) -> usize {
        self.length
    }

    /// The rotation of output 0.
    pub(crate) fn first_rotation(&self) -> Extended {
        if self.phase == 0 { 1.0.into() } else { Extended::turn(self.phase as i64, self.turn) }
    }

    /// The rotations that take the cell on the positive axis to each of its cells.
    pub fn rotations(&self) -> Rotations {
        static WHOLE: Cache<Rotations> = Cache::new();
        if self.phase == 0 && self.turn == self.length as u64 && self.length <= KEPT {
            Rotations::clone(&WHOLE.get(self.length, || self.compute_rotations().into()))
        } else {
            self.compute_rotations()
        }
    }

    fn compute_rotations(&self) -> Rotations {
        let shift = self.length.ilog2().div_ceil(2);
        let powers = |first: Extended, ratio: Extended, count: usize| {
            std::iter::successors(Some(first), move |&power| Some(power * ratio))
                .take(count)
                .map(|power| power.to_wide().in_units(0))
                .collect()
        };
        let step = Extended::turn(-(self.step as i64), self.turn);
        let wrap = (self.stride > 1)
            .then(|| Extended::turn(self.length as i64, self.turn).to_wide().in_units(0));
        Rotations {
            low: powers(1.0.into(), step, 1 << shift),
            high: powers(self.first_rotation(), step.pow(1 << shift), (self.length >> shift) + 1),
            shift,
            wrap: wrap.map(|wrap| (self.length / 2, wrap)),
        }
    }
}

/// The rotation of each cell of a [`Comb`].
#[derive(Clone, Debug)]
pub struct Rotations {
    low: Vec<Complex64>,
    high: Vec<Complex64>,
    shift: u32,
    wrap: Option<(usize, Complex64)>,
}

impl Rotations {
    /// A bound on the error of a rotation: 1.1u for each of three factors, and 3u for each product.
    pub const ERROR: f64 = 10.0 * ROUNDOFF;

    /// The rotation of this output.
    #[inline]
    pub fn get(&self, output: usize) -> Complex64 {
        let rotation = self.low[output & ((1 << self.shift) - 1)] * self.high[output >> self.shift];
        match self.wrap {
            Some((half, wrap)) if output >= half => rotation * wrap,
            _ => rotation,
        }
    }
}
