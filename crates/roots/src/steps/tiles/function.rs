//! The tiles of a function, in a bounded region.
//!
//! The value at the centre of a tile and the slope on a disk around it, both from vector lanes, show that the tile has no
//! root, or one at most. Taylor's series in balls is for the few places where those bounds are too crude.

use std::f64::consts::TAU;
use std::sync::atomic::{AtomicU64, Ordering};

use bigfloat_series::{Ball, Bound, Complex64, Extended, Point};
use kantorovich::{Disk, LocalModel};
use polyformula::{Graph, Site};

use super::models::{self, Modelled};
use super::scout::{Scout, Setting};
use crate::control::Shortfall;
use crate::costs::{self, Nanoseconds};
use crate::input::function::{Deflated, site};
use crate::ledger::{Ledger, Sight, Tile};
use crate::steps::interval::IntervalTest;
use crate::steps::origin::is_around_zero;
use crate::steps::step::Context;

/// The number of roots is estimated from so many points on a circle.
const SAMPLES: u32 = 32;
/// So many tiles are tried before a high estimate is believed.
const TRIAL_TILES: f64 = 8192.0;
/// The lengths that are tried for a series, until its rest is so many bits below its terms.
const LENGTHS: [usize; 3] = [4, 12, 32];
const REST_BITS: f64 = 30.0;
/// A bound that leaves a tile open, though Newton's step is 2 to this power times as long, is too crude for halving to pay.
const CRUDE: i64 = 8;
/// Lanes take no point beyond 2 to this power, or below its reciprocal.
const RANGE: i64 = 300;

pub(super) struct Evaluated<'a> {
    values: &'a Deflated<'a>,
    test: IntervalTest<'a>,
    /// The centre of a square around the region, and half its side.
    centre: Complex64,
    radius: f64,
    /// Those of its graph, if it has one.
    operations: Option<usize>,
    /// Whether its degree comes from powers of powers, whose values escape.
    is_nested: bool,
    /// The disk of a simple root that cannot be told from zero.
    at_zero: Option<Disk>,
    spent: AtomicU64,
}

/// What the lanes show of a tile.
enum Glance {
    Seen(Sight),
    /// It has one root at most, which would be near this point.
    Candidate(Site),
    NeedsModel,
}

/// The disk on which the slope of a tile is bounded.
fn surroundings(tile: &Tile) -> Ball {
    Ball::new(tile.centre().clone(), Bound::power_of_two(tile.size() + 1))
}

/// Whether a recurrence may escape on all of a tile, where its value at the centre would `change` by so much at its slope. The
/// nearest root is about |p|·log |p| / |p′| away.
fn may_escape(value: &Ball, change: Bound) -> bool {
    let share = (change * value.inverse_norm()).to_f64();
    !value.is_clear_of_zero() || share < 0.7 * value.norm().log2().abs() + 1.0
}

impl<'a> Evaluated<'a> {
    /// `None` unless the input is a function, and its one area is bounded.
    pub fn new(Context { input, task, job, .. }: &'a Context, ledger: &Ledger) -> Option<Self> {
        let values = input.function()?;
        let [re, im] = task.areas[0].outline.as_ref()?.extent();
        let centre = Complex64::new(re.start.midpoint(re.end), im.start.midpoint(im.end));
        let radius = (re.end - re.start).max(im.end - im.start) / 2.0;
        let radius = radius.max(1e-12 * centre.l1_norm()).max(1e-80);
        let operations = input.graph().map(Graph::operations);
        (centre.l1_norm() + radius < 1e80).then(|| Self {
            values,
            test: IntervalTest {
                function: &*values.function,
                goal: task.goal,
                control: job.control,
            },
            centre,
            radius,
            operations,
            is_nested: operations.is_some_and(|operations| values.degree > 4 * operations),
            at_zero: ledger
                .census()
                .disks()
                .iter()
                .find(|disk| is_around_zero(disk) && !disk.is_cluster())
                .cloned(),
            spent: 0.into(),
        })
    }

    /// About how many roots the region has, and what finding them costs.
    ///
    /// Around a circle, the mean of t·p′/p is the number of roots within it. The mean of its modulus says how fast p changes.
    pub fn estimate(&self, is_line: bool) -> (f64, Nanoseconds) {
        let offset = |j| {
            Complex64::from_polar(self.radius, TAU * (f64::from(j) + 0.38) / f64::from(SAMPLES))
        };
        let points: Vec<_> = (0..SAMPLES).map(|j| self.centre + offset(j)).collect();
        let quotients = self.values.function.quotients(&points);
        let shares = || (0..).zip(&quotients).map(|(j, q)| offset(j).fdiv(*q) / f64::from(SAMPLES));
        let roots = shares().sum::<Complex64>().norm().min(self.values.degree as f64);
        let steepness = (!self.is_nested).then(|| shares().map(Complex64::norm).sum());
        (roots, costs::function_tiles(roots, steepness, is_line) * self.tile_cost())
    }

    /// The time for a few tiles, if that is little beside the estimate and this may be far too high. Beside a cloud of roots,
    /// the error of the mean grows with the degree, even if the region is empty.
    pub fn trial(&self, estimate: Nanoseconds) -> Option<Nanoseconds> {
        Some(TRIAL_TILES * self.tile_cost())
            .filter(|trial| self.is_nested && 16.0 * trial < estimate)
    }

    fn tile_cost(&self) -> Nanoseconds {
        costs::function_tile(
            self.values.function.cost(),
            self.operations.filter(|_| self.is_nested),
        )
    }

    fn charge(&self, cost: Nanoseconds) {
        self.spent.fetch_add(cost as u64, Ordering::Relaxed);
    }

    /// `value` holds p at the centre of the tile, and `slope` holds p′ on its surroundings.
    ///
    /// There, p(z) − p(centre) is z − centre times a mean of p′, which lies in `slope`. If that is clear of zero, p is one-to-one.
    fn glance(&self, tile: &Tile, [value, slope]: &[Ball; 2]) -> Glance {
        let cover = tile.cover();
        let empty = || Glance::Seen(Sight::Empty(cover.clone()));
        let steepness = slope.centre().norm();
        if (steepness + slope.radius()) * cover.radius() * value.inverse_norm() < Bound::ONE {
            return empty();
        }
        let change = steepness * cover.radius();
        let is_at_zero = self.values.zeros > 0 && surroundings(tile).holds(&Ball::ZERO);
        if slope.is_clear_of_zero() {
            let step = value.div(slope, 60);
            if is_at_zero || cover.radius() * step.inverse_norm() < Bound::ONE {
                return empty();
            }
            let is_near = |disk: &Disk| surroundings(tile).holds(&disk.to_ball());
            if let Some(disk) = self.at_zero.clone().filter(is_near) {
                return Glance::Seen(Sight::Only(disk, surroundings(tile)));
            }
            if step.norm() < surroundings(tile).radius() {
                return Glance::Candidate(site(Extended::near(&(tile.centre() - step.centre()))));
            }
        } else if self.is_nested
            && may_escape(value, change)
            && self.values.function.is_clear_on(cover)
        {
            return empty();
        }
        if is_at_zero && self.values.zeros > 1 && self.is_clear_beside_zero(cover) {
            return empty();
        }
        let size = value.centre().norm();
        let is_noisy = value.radius().shifted(4) > change.max(size);
        let is_crude = change.shifted(CRUDE) < size;
        if value.radius().is_finite() && (is_noisy || is_crude) {
            return Glance::NeedsModel;
        }
        Glance::Seen(Sight::Nothing)
    }

    /// Where the first m Taylor coefficients vanish at zero, p(z)/zᵐ is a mean of the next one between 0 and z.
    fn is_clear_beside_zero(&self, cover: &Ball) -> bool {
        let zeros = self.values.zeros;
        let series = self.series(&Ball::new(Point::ZERO, cover.norm()), zeros + 1, 128);
        series.is_some_and(|series| series[zeros].is_clear_of_zero())
    }

    fn series(&self, z: &Ball, terms: usize, bits: usize) -> Option<Vec<Ball>> {
        let operations =
            self.operations.filter(|&operations| operations <= costs::LONGEST_SERIES)?;
        if terms > 2 * LENGTHS[2] || self.test.control.stopped() {
            return None;
        }
        self.charge(costs::ball_series(operations, terms, bits));
        self.values.function.series(z, terms, bits)
    }

    fn glances(&self, tiles: &[Tile]) -> Vec<Option<Glance>> {
        let point = |tile: &Tile| (site(Extended::near(tile.centre())), tile.size() + 1);
        let points: Vec<_> = tiles.iter().map(point).collect();
        let jets = self.values.function.enclosures(&points);
        let glance = |((tile, (site, _)), jet): ((&Tile, &(Site, i64)), &[Ball; 2])| {
            let is_exact =
                tile.size() > -RANGE && site.to_point().difference(tile.centre()).is_zero();
            Some(if is_exact { self.glance(tile, jet) } else { Glance::NeedsModel })
        };
        tiles.iter().zip(&points).zip(&jets).map(glance).collect()
    }
}

impl Scout for Evaluated<'_> {
    fn bound(&self) -> Bound {
        (1.001 * self.centre.l1_norm() + 1.5 * self.radius).into()
    }

    fn width(&self) -> usize {
        256
    }

    fn screen(&self, tiles: &[Tile]) -> Vec<Option<Sight>> {
        // Tiles that are wider than the region are only halved.
        if tiles.iter().any(|tile| tile.cover().radius() > self.radius.into()) {
            return tiles.iter().map(|_| Some(Sight::Nothing)).collect();
        }
        self.charge(tiles.len() as f64 * self.tile_cost());
        let glances = self.test.in_runs(tiles, |run| self.glances(run));
        let start = |(tile, glance): (&Tile, &Option<Glance>)| match glance {
            &Some(Glance::Candidate(point)) => Some((point, tile.size() - 2)),
            _ => None,
        };
        let starts: Vec<_> = tiles.iter().zip(&glances).filter_map(start).collect();
        self.charge(4.0 * starts.len() as f64 * self.tile_cost());
        let mut disks = self.test.disks(starts).into_iter();
        let sight = |(tile, glance)| match glance {
            Some(Glance::Seen(sight)) => Some(sight),
            Some(Glance::Candidate(_)) => {
                // A disk that reaches zero may hold a root that was divided out.
                let disk = disks.next()?.filter(|disk| disk.meets(0.125.into()));
                Some(disk.map_or(Sight::Nothing, |disk| Sight::Only(disk, surroundings(tile))))
            }
            _ => None,
        };
        tiles.iter().zip(glances).map(sight).collect()
    }

    fn look(&self, tile: &mut Tile, setting: Setting) -> Result<Sight, Shortfall> {
        models::look(self, tile, setting)
    }

    fn spent(&self) -> Nanoseconds {
        self.spent.load(Ordering::Relaxed) as f64
    }
}

impl Modelled for Evaluated<'_> {
    /// The rest of Taylor's series after m terms is tᵐ times a mean of the m-th coefficient over the disk.
    fn model(&self, centre: &Point, size: i64, bits: usize, _: bool) -> Option<LocalModel> {
        let disk = Ball::new(centre.clone(), Bound::power_of_two(size));
        let mut model = None;
        for terms in LENGTHS {
            let at_centre = self.series(&centre.clone().into(), terms, bits + 64)?;
            let scaled = |(a, n): (Ball, i64)| a.shifted(n * size);
            let series: Vec<_> = at_centre.into_iter().zip(0..).map(scaled).collect();
            let next = self.series(&disk, terms + 1, bits + 64)?.pop()?;
            let rest = next.norm().shifted(terms as i64 * size);
            let largest = series.iter().map(Ball::norm).fold(Bound::ZERO, Bound::max).log2();
            if rest.log2() < largest {
                let factor = Point::ONE.shifted(size);
                model = LocalModel::new(centre.clone(), factor, &series, Bound::ZERO, rest);
            }
            // More terms are tried if they are needed, and fall fast enough to make up what is lacking.
            let lacking = rest.log2() + REST_BITS - largest;
            let fall = (largest - series[terms - 1].norm().log2()) / terms as f64;
            if lacking < 0.0 || lacking > fall * (LENGTHS[2] - terms) as f64 + REST_BITS / 2.0 {
                break;
            }
        }
        model
    }
}
