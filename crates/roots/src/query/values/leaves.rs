//! The long polynomials in a formula, each evaluated on all the disks at once.

use bigfloat_series::exact::Stop;
use bigfloat_series::{Ball, Bound, Extended, Memory, Point, RBig};
use fastevals::{Table, TableError, precise};
use kantorovich::Disk;
use numeric_runtime::share;
use polyformula::values::{Leaf, Plan};

use super::{FIRST_BITS, Place, Row, around, chebyshev};
use crate::input::function::{Compiled, Function, site};

/// Up to so many bits, a graph is evaluated in double-double.
const DOUBLE_BITS: usize = 96;
/// The most bits that are allowed for what balls lose in a recurrence.
const MOST_LOSS: usize = 1 << 16;

enum Polynomial<'a> {
    Constant(Ball),
    Powers(Table<'a>),
    Majorant(Table<'a>),
    /// With the a and b of its own variable a + b·x.
    Chebyshev(Table<'a>, &'a [RBig; 2]),
    Graph(Compiled<'a>),
}

/// A plan whose leaves have their tables and programs.
pub(super) struct Prepared<'a> {
    plan: &'a Plan<'a>,
    leaves: Vec<Polynomial<'a>>,
}

impl<'a> Prepared<'a> {
    pub fn new(plan: &'a Plan<'a>, memory: Memory) -> Self {
        let leaf = |leaf: &'a Leaf<'a>| {
            let table = |source: &'a polyformula::Shared| {
                Table::new(&**source).map(|table| table.within(memory))
            };
            let made = match leaf {
                Leaf::Powers(source) => table(source).map(Polynomial::Powers),
                Leaf::Majorant(source) => table(source).map(Polynomial::Majorant),
                Leaf::Chebyshev(source, line) => {
                    table(source).map(|table| Polynomial::Chebyshev(table, line))
                }
                Leaf::Graph(graph) => Ok(Polynomial::Graph(Compiled::new(graph.clone()))),
            };
            made.unwrap_or_else(|error| {
                Polynomial::Constant(if error == TableError::Zero {
                    Ball::ZERO
                } else {
                    Ball::UNKNOWN
                })
            })
        };
        Self { plan, leaves: plan.leaves().iter().map(leaf).collect() }
    }

    /// About the most bits that balls lose in its graphs.
    pub fn loss(&self) -> usize {
        let loss = |leaf: &Polynomial| {
            if let Polynomial::Graph(own) = leaf { 2 * own.graph().operations() } else { 0 }
        };
        self.leaves.iter().map(loss).max().unwrap_or(0).min(MOST_LOSS)
    }

    /// The values at the roots of each disk, from operations with so many bits. Those of a family may be anywhere in their disks.
    pub fn on(&self, disks: &[Disk], is_family: bool, bits: usize, stop: Stop) -> Vec<Row> {
        let place =
            |disk: &Disk| (disk.to_ball(), !is_family && disk.is_real() && disk.is_on_axis());
        self.at(&disks.iter().map(place).collect::<Vec<_>>(), bits, stop)
    }

    pub fn at(&self, places: &[Place], bits: usize, stop: Stop) -> Vec<Row> {
        let leaves: Vec<_> = self.leaves.iter().map(|leaf| leaf.on(places, bits, stop)).collect();
        // For few digits, only the sums of long polynomials need more than floats at first.
        let arithmetic = self.plan.at_precision(if bits < FIRST_BITS {
            f64::MANTISSA_DIGITS as usize
        } else {
            bits
        });
        share::gather(places.len(), 64, |i| {
            let (z, is_real) = &places[i];
            [(!stop()).then(|| arithmetic.on(z, *is_real, |leaf| &leaves[leaf][i])).flatten()]
        })
    }
}

impl Polynomial<'_> {
    fn on(&self, places: &[Place], bits: usize, stop: Stop) -> Vec<Ball> {
        match self {
            Self::Constant(ball) => vec![ball.clone(); places.len()],
            Self::Powers(table) => {
                let balls: Vec<_> = places.iter().map(|place| place.0.clone()).collect();
                let found = precise::linearise(table, &balls, bits, stop);
                found
                    .iter()
                    .zip(&balls)
                    .map(|(at, z)| around(at.value(), at.slope(), z.radius()))
                    .collect()
            }
            // Its coefficients are positive, so it is largest at the largest modulus.
            Self::Majorant(table) => {
                let moduli: Vec<Ball> =
                    places.iter().map(|(z, _)| Point::from(z.norm().to_wide()).into()).collect();
                precise::linearise(table, &moduli, bits, stop)
                    .iter()
                    .map(|at| Ball::ZERO.widened(at.value().norm()))
                    .collect()
            }
            Self::Chebyshev(table, line) => chebyshev::values(table, line, places, bits, stop),
            Self::Graph(graph) => {
                share::map(places.chunks(64), |run| of_graph(graph, run, bits, stop)).concat()
            }
        }
    }
}

/// By the mean value theorem.
fn of_graph(graph: &Compiled, places: &[Place], bits: usize, stop: Stop) -> Vec<Ball> {
    let in_balls = |z: &Ball| match stop() {
        true => Ball::UNKNOWN,
        false => around(
            &graph.value(&z.centre().clone().into(), bits),
            &graph.value_and_slope(z, bits)[1],
            z.radius(),
        ),
    };
    if bits > DOUBLE_BITS || stop() {
        return places.iter().map(|(z, _)| in_balls(z)).collect();
    }
    let is_ordinary = |z: &Point| !z.is_zero() && z.to_wide().exponent().abs() < 400;
    let disk = |(z, _): &Place| {
        let own =
            site(if is_ordinary(z.centre()) { Extended::near(z.centre()) } else { 1.0.into() });
        let radius = z.radius() + Bound::norm(z.centre().difference(&own.to_point()));
        ((own, radius.to_wide().exponent() + 1), radius)
    };
    let (sites, radii): (Vec<_>, Vec<_>) = places.iter().map(disk).unzip();
    let value = |(((z, _), [value, slope]), radius): ((&Place, [Ball; 2]), Bound)| match is_ordinary(
        z.centre(),
    ) {
        true => around(&value, &slope, radius),
        false => in_balls(z),
    };
    places.iter().zip(graph.enclosures(&sites)).zip(radii).map(value).collect()
}
