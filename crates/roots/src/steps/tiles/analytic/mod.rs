//! The tiles of an analytic function, in a bounded region.
//!
//! Bounds on the modulus clear most tiles, however wide they are. On the others, a Taylor model counts the zeros, and Kantorovich's
//! test proves each. A tile that may hold a cut or a singular point is followed down before all others, so that a search which
//! cannot be completed finds that out early.

mod simple;
mod zoom;

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use bigfloat_series::{Ball, Bound, Complex64, FloatBall, Point};
use kantorovich::{Disk, LocalModel};
use polyformula::analytic::{FLOAT_BITS, Points, Survey};

use super::scout::{Scout, Setting};
use crate::control::{Control, Location, Shortfall};
use crate::costs::{self, Nanoseconds};
use crate::input::analytic::AnalyticInput;
use crate::ledger::problem::Task;
use crate::ledger::{Rank, Sight, Tile, Tiling};
use crate::settings::region::{Region, Side};
use crate::steps::step::Context;

/// A steeper tile is halved without a model. On one that is below the second figure, halving alone gains little.
const STEEP: f64 = 9.0;
const GENTLE: f64 = 0.25;
/// A model gets no more terms than this, and so counts no higher multiplicity.
const MOST_TERMS: usize = 96;
/// Floats take tiles down to so many bits below their centres.
const FLOAT_DEPTH: i64 = 36;
/// Points that agree to so many bits, and to twice those of the digits, are not told apart.
const FLOOR_BITS: i64 = 256;
/// No tile is smaller than 2 to this power.
const SMALLEST: i64 = -2000;
/// How many halvings below the region's width a tile is when its cut or its essential singularity is named, when it is too small to go on with after a
/// loss, and when a cut that may lie outside the region no longer counts.
const LEVELS: [i64; 3] = [40, 10, 4];
/// A series that cannot be told from zero with so many bits is taken for that of zero.
const FLAT_BITS: usize = 2048;

/// A thread follows one tile down for about so many operations of the formula.
const RUN: usize = 8192;

pub(super) struct Transcendental<'a> {
    function: &'a AnalyticInput<'a>,
    task: &'a Task,
    control: &'a Control<'a>,
    region: &'a Region,
    outline: &'a cover::Region,
    extent: [Range<f64>; 2],
    /// The exponent of the region's length on the line, and of its shorter side in the plane.
    scale: i64,
    has_given_up: AtomicBool,
    spent: AtomicU64,
}

/// The precision is too low to see anything.
struct Noisy;

/// How many bits a tile is below its centre.
fn depth(tile: &Tile) -> i64 {
    tile.centre().to_wide().exponent() - tile.size()
}

impl<'a> Transcendental<'a> {
    /// `None` unless the input is an analytic function, with a region.
    pub fn new(Context { input, task, job, .. }: &'a Context) -> Option<Self> {
        let outline = task.areas.first()?.outline.as_ref()?;
        let extent = outline.extent();
        let [width, height] = extent.clone().map(|range| range.end - range.start);
        let least =
            if task.is_on_line() { width } else { width.min(height).max(1e-6 * width.max(height)) };
        Some(Self {
            function: input.analytic()?,
            task,
            control: job.control,
            region: job.settings.region.as_ref()?,
            outline,
            extent,
            scale: least.log2() as i64,
            has_given_up: false.into(),
            spent: 0.into(),
        })
    }

    /// Work in floats counts only once there is a budget. The threads would lose a tenth of their time on the shared counter.
    fn charge(&self, terms: usize, bits: usize) {
        if bits <= FLOAT_BITS && !self.has_given_up.load(Ordering::Relaxed) {
            return;
        }
        let cost = costs::analytic_series(self.function.taylor.operations(), terms, bits);
        self.spent.fetch_add(cost as u64, Ordering::Relaxed);
    }

    fn floor_bits(&self) -> i64 {
        FLOOR_BITS.max(-2 * self.task.goal.to_wide().exponent())
    }

    fn is_at_floor(&self, tile: &Tile) -> bool {
        depth(tile) > self.floor_bits() + 16 || tile.size() < SMALLEST.min(-2 * self.floor_bits())
    }

    fn points(&self, tile: &Tile) -> Points {
        let sign = tile.centre().to_wide().mantissa().re.signum() as i8;
        if self.function.is_real_function { Points::Real(sign) } else { Points::Plane }
    }

    /// Whether a cut seems to pass through a tile, and through the region. It may not, in a small tile that reaches outside.
    fn is_cut(&self, tile: &Tile, bits: usize) -> bool {
        let z = tile.centre().to_wide().in_units(0);
        let is_inside = |z| self.outline.holds(z, tile.cover().radius().to_f64()) == Some(true);
        let taylor = &self.function.taylor;
        let corners = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
            .map(|(x, y)| Ball::from(tile.centre() + &Point::new(x.into(), y.into(), tile.size())));
        self.charge(8, bits);
        // A cut along the border of a thin region is followed no more finely than its length is worth.
        let length =
            self.extent.iter().map(|range| range.end - range.start).fold(0.0, f64::max).log2()
                as i64;
        (tile.size() > self.scale.max(length - 6) - LEVELS[2]
            || is_inside(z)
            || taylor.is_real() && is_inside(z.conj()))
            && taylor.has_cut_among(&corners, bits)
    }

    /// Whether a tile that is too small for floats to place misses the region, and for a real function its mirror image too.
    fn is_just_outside(&self, tile: &Tile) -> bool {
        let misses = |mirrored| {
            self.region.side(&Disk::counted(tile.cover().clone(), 1), mirrored) == Side::Outside
        };
        (depth(tile) > FLOAT_DEPTH || tile.size() < -800)
            && misses(false)
            && (!self.function.taylor.is_real() || misses(true))
    }

    /// Where a tile is, to a few digits of the region's size.
    fn location(&self, tile: &Tile) -> Location {
        let z = tile.centre().to_wide().in_units(0);
        let [re, im] = &self.extent;
        let clamped = |x: f64, range: &Range<f64>| x.clamp(range.start, range.end);
        let z = if self.function.taylor.is_real() && -z.im > im.start && z.im > im.end {
            z.conj()
        } else {
            z
        };
        Location::new(
            Complex64::new(clamped(z.re, re), clamped(z.im, im)),
            Bound::power_of_two(self.scale - 30).to_f64(),
        )
    }

    /// `rank` is the one that the tile had when it was taken.
    fn look_with(&self, tile: &mut Tile, bits: usize, rank: Rank) -> Result<Sight, Noisy> {
        self.charge(2, bits);
        let survey = |points| self.function.taylor.survey(tile.cover(), bits, points);
        let mut seen = survey(self.points(tile));
        if seen == Survey::Cut && !self.is_cut(tile, bits) {
            seen = if survey(Points::BesideCuts) == Survey::Clear {
                Survey::Clear
            } else {
                Survey::Singular
            };
        }
        match seen {
            Survey::Clear => Ok(Sight::Empty(tile.cover().clone())),
            Survey::Smooth(_) if rank == Rank::Suspect && tile.size() < self.scale - LEVELS[1] => {
                Ok(Sight::Later)
            }
            Survey::Smooth(steepness) if steepness > STEEP => Ok(Sight::Nothing),
            Survey::Smooth(steepness) => self.by_model(tile, steepness, bits, rank),
            trouble => self.at_trouble(tile, trouble, bits),
        }
    }

    /// A tile where the function may not be analytic.
    fn at_trouble(&self, tile: &mut Tile, trouble: Survey, bits: usize) -> Result<Sight, Noisy> {
        let is_cut = trouble == Survey::Cut;
        let levels = self.scale - tile.size();
        let beside =
            || self.function.taylor.survey(tile.cover(), bits, self.points(tile)) == Survey::Cut;
        if self.is_at_floor(tile)
            || trouble != Survey::Singular && levels > LEVELS[0]
            || levels > self.floor_bits() && beside()
            || self.has_given_up.load(Ordering::Relaxed) && levels > LEVELS[1]
        {
            let reason =
                if is_cut || beside() { Shortfall::BranchCut } else { Shortfall::Singularity };
            return Ok(Sight::Lost(reason(self.location(tile))));
        }
        tile.rank = Rank::Suspect;
        // If even the centre looks singular, rounding may be to blame.
        let smallness = depth(tile).max(-tile.size());
        let is_vague = || {
            !matches!(
                self.function.taylor.survey(&tile.centre().clone().into(), bits, self.points(tile)),
                Survey::Clear | Survey::Smooth(_)
            )
        };
        if smallness > 16 && (bits as i64) < 64 + 2 * smallness && is_vague() {
            return Err(Noisy);
        }
        if is_cut || smallness > 64 && smallness % 16 != 0 {
            return Ok(Sight::Nothing);
        }
        Ok(self.by_exact_point(tile.cover(), tile).unwrap_or(Sight::Nothing))
    }

    /// What an exact point shows of a tile whose roots are all in a ball.
    fn by_exact_point(&self, ball: &Ball, tile: &Tile) -> Option<Sight> {
        let alone = self.function.alone_in(ball)?;
        let disks =
            if alone.multiplicity == 0 { Vec::new() } else { vec![alone.disk(self.task.goal)?] };
        Some(Sight::All(disks, tile.cover().clone()))
    }

    /// A bound on the rest of Taylor's series on a disk, after so many terms. A costly one is tried only if the cheap one is not `enough`.
    ///
    /// If f is within M of a constant on a disk four times as wide, Cauchy's estimate bounds term k by M/4ᵏ. The rest after n terms
    /// is also tⁿ times a mean of the n-th coefficient over the disk itself.
    fn rest(&self, disk: &Ball, terms: usize, bits: usize, enough: Bound) -> Bound {
        let taylor = &self.function.taylor;
        let wider = taylor.scaled(
            &Ball::new(disk.centre().clone(), disk.radius().shifted(2)),
            Bound::ZERO,
            2,
            bits,
        );
        let cauchy = wider
            .map_or(Bound::INFINITE, |series| series[0].radius().shifted(-2 * terms as i64) * 1.34);
        if cauchy <= enough {
            return cauchy;
        }
        self.charge(terms, bits);
        cauchy.min(taylor.bound(disk, disk.radius(), terms, bits))
    }

    /// A tile on which the function is analytic.
    fn by_model(
        &self,
        tile: &mut Tile,
        steepness: f64,
        bits: usize,
        rank: Rank,
    ) -> Result<Sight, Noisy> {
        let taylor = &self.function.taylor;
        let is_gentle = steepness < GENTLE || self.scale - tile.size() > LEVELS[0];
        // Simple numbers are corners of tiles, and a zero on the rim cannot be counted.
        let radius =
            tile.cover().radius() * if is_gentle || self.task.is_on_line() { 1.21 } else { 1.03 };
        let centre = Ball::from(tile.centre().clone());
        let disk = centre.clone().widened(radius);
        let mut terms = if depth(tile) > FLOAT_DEPTH { 6 } else { 9 } + (3.5 * steepness) as usize;
        let mut last = Bound::INFINITE;
        let model = loop {
            self.charge(terms + 4, bits);
            let Some(series) = taylor.scaled(&centre, radius, terms, bits) else {
                return self.at_trouble(tile, Survey::Singular, bits);
            };
            if !series.iter().any(|a| a.is_clear_of_zero()) {
                return if is_flat(&series, tile, bits) {
                    Ok(Sight::Lost(Shortfall::ZeroThroughout(self.location(tile))))
                } else {
                    Err(Noisy)
                };
            }
            let largest = series.iter().map(|a| a.norm()).fold(Bound::ZERO, Bound::max);
            let rest =
                self.rest(&disk, terms, bits, largest.shifted(-12 - (2.0 * steepness) as i64));
            if !rest.is_finite() {
                return self.at_trouble(tile, Survey::Singular, bits);
            }
            if is_gentle
                && rest > largest.shifted(-12)
                && rest < last.shifted(-8)
                && terms < MOST_TERMS
            {
                (terms, last) = (MOST_TERMS.min(2 * terms), rest);
                continue;
            }
            let factor = Point::from(radius.to_wide());
            break LocalModel::of_floats(centre.into_centre(), factor, &series, Bound::ZERO, rest);
        };
        let Some(model) = model else { return Ok(Sight::Nothing) };
        Ok(match model.count_all() {
            None if model.is_noisy() => return Err(Noisy),
            None => Sight::Nothing,
            Some(0) => Sight::Empty(tile.cover().clone()),
            Some(count) => match self.simple_roots(tile, &disk, &model, count, bits) {
                Some(disks) => Sight::All(disks, tile.cover().clone()),
                None if !is_gentle => Sight::Nothing,
                None => {
                    tile.rank = Rank::Costly;
                    if rank == Rank::Costly {
                        self.zoom(tile, &disk, count, bits)
                    } else {
                        Sight::Later
                    }
                }
            },
        })
    }
}

/// Whether a series that cannot be told from zero is known so well that more precision is not tried.
fn is_flat(series: &[FloatBall], tile: &Tile, bits: usize) -> bool {
    let needed = FLAT_BITS + 4 * depth(tile).max(-tile.size()).max(0) as usize;
    bits >= needed && series[0].norm() < Bound::power_of_two(-(FLAT_BITS as i64) / 2)
}

impl Scout for Transcendental<'_> {
    fn bound(&self) -> Bound {
        self.extent
            .iter()
            .map(|range| range.start.abs().max(range.end.abs()))
            .fold(0.0, f64::max)
            .into()
    }

    fn width(&self) -> usize {
        128
    }

    fn run_length(&self) -> usize {
        (RUN / self.function.taylor.operations().max(1)).min(1024)
    }

    /// A tile that needs more than floats is put off once, so that few of its kind are in hand at a time.
    fn look(&self, tile: &mut Tile, _: Setting) -> Result<Sight, Shortfall> {
        if self.is_just_outside(tile) {
            return Ok(Sight::Empty(tile.cover().clone()));
        }
        let rank = std::mem::take(&mut tile.rank);
        let least = if depth(tile) > FLOAT_DEPTH { depth(tile) as usize + 64 } else { FLOAT_BITS };
        tile.bits = tile.bits.max(least);
        loop {
            let is_precise = tile.bits > FLOAT_BITS;
            if is_precise {
                tile.rank = Rank::Costly;
                if rank == Rank::Usual {
                    return Ok(Sight::Later);
                }
            }
            if is_precise || self.function.taylor.operations() > 256 {
                self.control.interruption().map_or(Ok(()), Err)?;
            }
            let bits = if is_precise { self.control.allow(tile.bits) } else { FLOAT_BITS };
            match self.look_with(tile, bits, rank) {
                Ok(Sight::Nothing) if self.is_at_floor(tile) => {
                    return Ok(Sight::Lost(Shortfall::Stalled));
                }
                Ok(Sight::Nothing) if bits < least => {
                    return Ok(Sight::Lost(self.control.at_ceiling));
                }
                Ok(sight) => return Ok(sight),
                Err(Noisy) if bits >= self.control.ceiling => {
                    return Ok(Sight::Lost(self.control.at_ceiling));
                }
                Err(Noisy) => tile.bits = (2 * bits).max(128),
            }
        }
    }

    fn spent(&self) -> Nanoseconds {
        self.spent.load(Ordering::Relaxed) as f64
    }

    /// The open tiles are taken to have as many roots for their area as the closed ones.
    fn expected(&self, tiling: &Tiling) -> Option<usize> {
        let [re, mut im] = self.extent.clone();
        if self.function.taylor.is_real() {
            im = im.start.max(-im.end).max(0.0)..im.end.max(-im.start);
        }
        let share = |tile: &Tile| {
            let z = tile.centre().to_wide().in_units(0);
            let half = Bound::power_of_two(tile.size()).to_f64();
            let overlap = |x: f64, range: &Range<f64>| {
                ((x + half).min(range.end) - (x - half).max(range.start)).max(0.0)
                    / (range.end - range.start)
            };
            overlap(z.re, &re) * if self.task.is_on_line() { 1.0 } else { overlap(z.im, &im) }
        };
        let closed = 1.0 - tiling.open().map(share).sum::<f64>();
        Some(
            (tiling.found() as f64 / closed.clamp(1e-6, 1.0)) as usize
                + usize::from(!tiling.is_over()),
        )
    }

    fn give_up(&self) -> i64 {
        self.has_given_up.store(true, Ordering::Relaxed);
        self.scale - LEVELS[1]
    }
}
