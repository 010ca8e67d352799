//! The roots of a polynomial with few terms on the line or in a small region, at a cost that ignores its degree.
//!
//! Tiles are halved until each has no root, or lies where one disk has the only roots. Nearly everywhere one term outweighs
//! the others, which takes no evaluation. Elsewhere a [local model](Model) decides.

use std::f64::consts::TAU;

use bigfloat_series::{Ball, Bound, Coefficients, Complex64, Point, RBig};
use cover::Polygon;
use kantorovich::Disk;
use kantorovich::sparse::{FLOAT_BITS, Model, Terms};

use super::step::{Aim, Context, Offer, Outcome, Step};
use crate::control::{Control, Shortfall, Stage};
use crate::costs::{self, Nanoseconds};
use crate::input::Shared;
use crate::ledger::problem::Task;
use crate::ledger::{Ledger, Tile, Tiling};
use crate::settings::{Method, memory};

/// To show that a tile has no root, a steep term of this relative size need only be bounded.
const SLIGHT: f64 = 0.125;
/// A cluster is counted on disks of up to 2 to this power times a tile's size.
const WIDEST_CLUSTER: i64 = 12;

#[derive(Default)]
pub(crate) struct Tiles {
    /// Whether it has run, or has seen the terms and declined.
    is_done: bool,
}

impl Step for Tiles {
    fn name(&self) -> &'static str {
        "tiles"
    }

    fn offer(
        &mut self,
        Context { input, task, job, .. }: &Context,
        ledger: &Ledger,
    ) -> Option<Offer> {
        let applies = !self.is_done && task.areas.len() == 1 && task.method == Method::Auto;
        let (source, powers) = input.few_terms().filter(|_| applies)?;
        self.is_done = true;
        let roots = Sparse::new(source, powers)?.roots_in(task);
        let degree = ledger.census().degree();
        let cost = costs::tiles(powers.len(), roots);
        let has_no_table = || job.settings.check_table(degree, source.is_real(), 0).is_err();
        let is_worth_it = cost < costs::sparse_table(degree, roots)
            || has_no_table() && roots < 1e-2 * degree as f64;
        self.is_done = !is_worth_it;
        is_worth_it.then(|| Aim::Search.at(cost))
    }

    fn run(
        &mut self,
        Context { input, task, job, .. }: &Context,
        ledger: &mut Ledger,
        _: Nanoseconds,
    ) -> Outcome {
        self.is_done = true;
        let Some(sparse) =
            input.few_terms().and_then(|(source, powers)| Sparse::new(source, powers))
        else {
            return Outcome::Done;
        };
        let roots = sparse.roots_in(task) as usize;
        if let Err(error) =
            job.settings.check_memory(memory::of_iteration(roots, job.settings.digits))
        {
            return Outcome::Refused(error);
        }
        let (tiling, shortfall) = sparse.search(input, task, roots, job.control);
        ledger.enter_tiling(tiling, shortfall);
        Outcome::Done
    }
}

struct Sparse<'a> {
    terms: Terms<'a>,
    polygon: Polygon,
}

impl<'a> Sparse<'a> {
    /// `None` unless each coefficient is clear of zero, and they are of comparable sizes.
    fn new(source: &'a dyn Coefficients, powers: &[usize]) -> Option<Self> {
        let terms = Terms::new(source, powers)?;
        let polygon = Polygon::new(terms.heights())?;
        Some(Self { terms, polygon })
    }

    /// About how many roots a search has to deal with. Those of an edge of the polygon lie evenly around its circle.
    fn roots_in(&self, task: &Task) -> f64 {
        let Some(outline) = task.areas[0].outline.as_ref().filter(|_| !task.is_on_line()) else {
            return self.polygon.edges().len() as f64;
        };
        let mut roots = 0.0;
        for (t, count) in self.polygon.edges() {
            let radius = t.clamp(-1000.0, 1000.0).exp2();
            let mut arcs = vec![(0.5, 1.0)];
            while let Some((middle, share)) = arcs.pop() {
                let own = share * count as f64;
                match outline
                    .holds(Complex64::from_polar(radius, TAU * middle), radius * share * TAU)
                {
                    Some(false) => {}
                    None if own > 1.0 + roots / 64.0 => arcs
                        .extend([-1.0, 1.0].map(|side| (middle + side * share / 4.0, share / 2.0))),
                    _ => roots += own,
                }
            }
        }
        roots
    }

    /// Above the modulus of every root, and below it. Beyond twice the radius of an outer edge, the other terms are
    /// together smaller than its own, and the heights are off by far less than another factor of 2.
    fn moduli(&self) -> [Bound; 2] {
        let radii = || self.polygon.edges().map(|(t, _)| t);
        [radii().fold(0.0, f64::max) + 2.0, radii().fold(0.0, f64::min) - 2.0].map(Bound::exp2)
    }

    /// What is left of the tiles, and why any is. It expects about `total` roots.
    fn search(
        &self,
        input: &Shared,
        task: &Task,
        total: usize,
        control: &Control,
    ) -> (Tiling, Option<Shortfall>) {
        control.record(|stats| _ = stats.cover.get_or_insert("tiles"));
        let [outer, inner] = self.moduli();
        let outline = &task.areas[0].outline;
        let is_outside = |tile: &Ball| {
            let z = tile.centre().to_wide();
            let radius = tile.radius().to_f64();
            let is_ordinary = z.exponent().abs() < 900 && radius < 1e270;
            is_ordinary
                && outline
                    .as_ref()
                    .is_some_and(|outline| outline.holds(z.in_units(0), radius) == Some(false))
        };
        let mut search = Search {
            sparse: self,
            input,
            task,
            control,
            tiling: Tiling::new(outer, task.is_on_line()),
        };
        let mut shortfall = None;
        let mut tiles = 0;
        while let Some(tile) = search.tiling.next().cloned().filter(|_| shortfall.is_none()) {
            let cover = search.tiling.cover(&tile);
            let is_closed = is_outside(&cover) && search.tiling.exclude(&cover)
                || search.tiling.exclude(&Ball::new(Point::ZERO, inner))
                || search.tiling.is_claimed();
            if !is_closed {
                shortfall = search.visit(&tile, &cover).err();
            }
            tiles += 1;
            if tiles % 256 == 0 {
                shortfall = shortfall.or(control.interruption());
                control.report(Stage::Proofs, search.tiling.found().min(total), total);
            }
        }
        control.record(|stats| stats.cells += tiles);
        (search.tiling, shortfall)
    }
}

struct Search<'a, 'i> {
    sparse: &'a Sparse<'a>,
    input: &'a Shared<'i>,
    task: &'a Task,
    control: &'a Control<'a>,
    tiling: Tiling,
}

impl Search<'_, '_> {
    /// The model on the disk of radius 2^`size` around a point, at the least precision from `bits` up at which it stands
    /// clear of its rounding.
    fn model(
        &self,
        centre: &Point,
        size: i64,
        mut bits: usize,
        slight: f64,
    ) -> Result<Option<(Model, usize)>, Shortfall> {
        loop {
            bits = bits.max(FLOAT_BITS);
            let Some(model) =
                Model::new(&self.sparse.terms, centre, size, self.control.allow(bits), slight)
            else {
                return Ok(None);
            };
            if !model.is_noisy() {
                return Ok(Some((model, bits)));
            }
            if bits >= self.control.ceiling || self.control.stopped() {
                return Err(self.control.interruption().unwrap_or(self.control.at_ceiling));
            }
            bits += bits.max(80);
        }
    }

    /// Closes the next tile, or splits it.
    fn visit(&mut self, tile: &Tile, cover: &Ball) -> Result<(), Shortfall> {
        if self.sparse.terms.has_dominant_term(cover) && self.tiling.exclude(cover) {
            return Ok(());
        }
        let near = self.model(&tile.centre, tile.size + 1, tile.bits, SLIGHT)?;
        if near.as_ref().is_some_and(|(model, _)| model.count(cover.radius()) == Some(0))
            && self.tiling.exclude(cover)
        {
            return Ok(());
        }
        // A disk needs room around it, and so a wider model.
        let bits = near.map_or(tile.bits, |(_, bits)| bits);
        let Some((model, bits)) = self.model(&tile.centre, tile.size + 3, bits, 0.0)? else {
            self.tiling.split(bits);
            return Ok(());
        };
        let disk = model.simple_root(self.task.goal).or_else(|| self.multiple_unit(&model, tile));
        if let Some(disk) = disk.map_or_else(|| self.cluster(tile, bits), |disk| Ok(Some(disk)))? {
            self.tiling.add(disk);
        }
        if !self.tiling.is_claimed() {
            self.tiling.split(bits);
        }
        Ok(())
    }

    /// The disk of a multiple root at 1 or −1, which is where few terms of a high degree can have one by design.
    fn multiple_unit(&self, model: &Model, tile: &Tile) -> Option<Disk> {
        let is_near = |unit: &i8| {
            Bound::norm(tile.centre.difference(&f64::from(*unit).into()))
                < Bound::power_of_two(tile.size + 2)
        };
        let unit = [1, -1].into_iter().find(is_near)?;
        let count = model.count(Bound::power_of_two(tile.size + 3)).filter(|&count| count > 1)?;
        if self.input.order_at(&[unit.into(), RBig::ZERO])? != count {
            return None;
        }
        Disk::vouched(f64::from(unit).into(), count, true, tile.size + 2, self.task.goal)
    }

    /// The disk of the roots around a tile that is so small that they are not to be parted.
    fn cluster(&self, tile: &Tile, bits: usize) -> Result<Option<Disk>, Shortfall> {
        let goal = -self.task.goal.log2();
        let floor = if self.task.clusters { goal } else { (2.0 * goal).max(256.0) };
        if ((tile.centre.to_wide().exponent() - tile.size - WIDEST_CLUSTER) as f64) < floor {
            return Ok(None);
        }
        for size in tile.size + 5..=tile.size + WIDEST_CLUSTER {
            let Some((model, _)) = self.model(&tile.centre, size, bits, 0.0)? else { break };
            let [inner, outer] = [size - 3, size].map(Bound::power_of_two);
            if let Some(count) =
                model.count(inner).filter(|&count| count > 1 && model.count(outer) == Some(count))
            {
                return Ok(Some(Disk::counted(Ball::new(tile.centre.clone(), inner), count)));
            }
        }
        Ok(None)
    }
}
