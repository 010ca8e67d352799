//! A product is its factors, and a quotient is its numerator without the roots of its divisors.
//!
//! Each factor and each divisor is solved by itself. Disks of two of them that lie too near are shrunk, and if they will
//! not part, a gcd takes the common roots out of both.

use std::collections::{BTreeMap, BTreeSet};

use bigfloat_series::exact::common_factor;
use bigfloat_series::{Ball, Bound, Coefficients};
use kantorovich::{Census, Disk};
use numeric_runtime::share;
use polyformula::Graph;

use super::{rational, routes};
use crate::control::{Control, Shortfall};
use crate::error::Error;
use crate::input::function::{Compiled, Deflated, Function};
use crate::isolated::job::{Answer, Task};
use crate::isolated::witness::Witness;
use crate::ledger::Ledger;
use crate::options::Options;
use crate::steps::newton::{finer, refine};

/// Up to this degree a gcd costs less than shrinking a disk does, and is taken at once.
const QUICK_GCD: usize = 200;
/// A gcd leaves its factors in powers. Above this degree, one that was not written so is better evaluated with the others.
const LONGEST_GCD: usize = 600;
/// A test for a rational root takes an exact value, so only so few disks get one before they have shrunk.
const FEW_CLASHES: usize = 8;
/// Disks that still meet at this many bits most likely hold the same root.
const SUSPICIOUS: i64 = 200;

struct Part<'a> {
    graph: Graph<'a>,
    /// Its power in the numerator, or zero if its roots are poles.
    times: usize,
    answer: Answer,
    /// It differs from that of every other part, past or present.
    name: usize,
}

impl Part<'_> {
    fn census(&self) -> &Census {
        self.answer.ledger.census()
    }
}

struct Product<'a> {
    task: &'a Task<'a>,
    control: &'a Control<'a>,
    parts: Vec<Part<'a>>,
    /// The names of pairs that are proved coprime.
    coprime: BTreeSet<[usize; 2]>,
    names: usize,
    /// Whether the census of every part is real. If not, none is.
    is_real: bool,
}

/// The answer for a numerator, less the roots of the divisors.
pub(crate) fn solve(
    task: &Task,
    numerator: &Graph,
    divisors: &[Graph],
    control: &Control,
) -> Result<Answer, Error> {
    let factors = numerator.factors();
    if divisors.is_empty()
        && let [(only, 1)] = &factors[..]
    {
        return routes::solve(task, only, &[], control);
    }
    let is_split = factors.len() > 1 && !control.skips("factors");
    let entry = control.begin("factors", task.depth, None);
    let whole = || vec![(numerator.clone(), 1)];
    let mut answer = combine(
        task,
        if is_split || factors.len() < 2 { factors } else { whole() },
        divisors,
        control,
    )?;
    // Factors that share a root, and are too large for a gcd, are still one polynomial with a multiple root.
    if is_split && answer.ledger.proof().is_none() && !control.stopped() {
        answer = routes::better(answer, combine(task, whole(), divisors, control))?;
    }
    control.end(entry, answer.ledger.census().count());
    Ok(answer)
}

fn combine(
    task: &Task,
    factors: Vec<(Graph, usize)>,
    divisors: &[Graph],
    control: &Control,
) -> Result<Answer, Error> {
    let is_real = factors.iter().map(|factor| &factor.0).chain(divisors).all(Graph::is_real);
    let task = &Task { is_whole: true, depth: task.depth + 1, ..task.clone() };
    let mut product =
        Product { task, control, parts: Vec::new(), coprime: BTreeSet::new(), names: 0, is_real };
    product.add(divisors.iter().map(|divisor| (divisor.clone(), 0)).collect(), task.goal)?;
    product.add(factors, task.goal)?;
    // Disks seldom clash, and joining them shows whether any do.
    if let Some(answer) = product.at_once() {
        return Ok(answer);
    }
    product.separate()?;
    product.drop_doubtful();
    Ok(product.into_answer())
}

impl<'a> Product<'a> {
    /// Solves more parts, to this relative radius.
    fn add(&mut self, graphs: Vec<(Graph<'a>, usize)>, goal: Bound) -> Result<(), Error> {
        let poles = self.parts.iter().filter(|part| part.times == 0 && graphs.len() <= 8);
        let poles = poles.flat_map(|part| part.census().clone().into_disks(part.answer.zeros));
        let poles: Vec<_> = poles.filter_map(|disk| disk.to_complex().ok()).collect();
        // A finer goal is for a disk that is in the way, and that may be one which no search wants.
        let everywhere = Options { real_only: false, region: None, ..self.task.options.clone() };
        let of_divisor = Options { clusters: false, ..self.task.options.clone() };
        let solve = |(graph, times): (Graph<'a>, usize)| {
            let mut task = Task { goal, ..self.task.clone() };
            if goal < self.task.goal && graph.degree_bound() <= QUICK_GCD {
                task.options = &everywhere;
            } else if times == 0 {
                (task.options, task.curves) =
                    (&of_divisor, self.task.options.curves().cloned().collect());
            }
            let answer =
                routes::solve(&task, &graph, if times == 0 { &[] } else { &poles }, self.control)?;
            Ok::<_, Error>(Part { graph, times, answer, name: 0 })
        };
        for part in share::map(graphs, solve) {
            self.parts.push(Part { name: self.names, ..part? });
            self.names += 1;
        }
        self.match_censuses();
        Ok(())
    }

    /// Spells out all mirror images, unless every census is real. Even that of a real part may not be, if it was stopped.
    fn match_censuses(&mut self) {
        self.is_real &= self.parts.iter().all(|part| part.census().is_real());
        if self.is_real {
            return;
        }
        for mut part in std::mem::take(&mut self.parts) {
            part.answer.ledger = part.answer.ledger.into_complex();
            self.parts.push(part);
        }
    }

    /// The pairs of disks that are too near, as (part, disk) positions. Two poles may be.
    fn clashes(&self) -> Vec<[(usize, usize); 2]> {
        let mut clashes = Census::clashes(&self.parts.iter().map(Part::census).collect::<Vec<_>>());
        clashes.retain(|pair| pair.iter().any(|&(part, _)| self.parts[part].times > 0));
        clashes
    }

    /// Works on the disks that are too near, until there are none or nothing more can be done.
    fn separate(&mut self) -> Result<(), Error> {
        let mut goal = self.task.goal;
        loop {
            let (clashes, is_deep) = (self.clashes(), goal < Bound::power_of_two(-SUSPICIOUS));
            if clashes.is_empty()
                || self.control.stopped()
                || goal.log2() < -(self.control.ceiling as f64)
            {
                return Ok(());
            }
            if (is_deep || clashes.len() <= FEW_CLASHES) && self.drop_poles(&clashes)
                || self.take_gcds(&clashes, is_deep)?
            {
                continue;
            }
            let mut picked = BTreeMap::<_, Vec<_>>::new();
            for pair in
                clashes.iter().filter(|pair| !is_deep || self.coprime.contains(&self.names(pair)))
            {
                pair.iter().for_each(|&(part, disk)| picked.entry(part).or_default().push(disk));
            }
            if picked.is_empty() {
                return Ok(());
            }
            goal = finer(goal);
            self.shrink(picked, goal)?;
        }
    }

    fn names(&self, pair: &[(usize, usize); 2]) -> [usize; 2] {
        let [a, b] = pair.map(|(part, _)| self.parts[part].name);
        [a.min(b), a.max(b)]
    }

    /// Takes the common factor out of pairs of parts that clash. Returns whether there was any.
    fn take_gcds(&mut self, clashes: &[[(usize, usize); 2]], is_deep: bool) -> Result<bool, Error> {
        let (mut replaced, mut pieces, stop) =
            (BTreeSet::new(), Vec::new(), &|| self.control.stopped());
        for pair in clashes {
            let [a, b] = pair.map(|(part, _)| &self.parts[part]);
            let most = |graph: &Graph| match is_deep {
                true if graph.is_flat() => routes::ALGEBRA_DEGREE,
                true => LONGEST_GCD,
                false => QUICK_GCD,
            };
            let is_open = |part: &Part| {
                part.graph.is_exact()
                    && part.graph.degree_bound() <= most(&part.graph)
                    && !replaced.contains(&part.name)
            };
            if !is_open(a) || !is_open(b) || self.coprime.contains(&self.names(pair)) {
                continue;
            }
            let Ok((p, q)) = a.graph.expand(stop).and_then(|p| Ok((p, b.graph.expand(stop)?)))
            else {
                continue;
            };
            let Ok(split) = common_factor(&p, &q, stop) else { continue };
            if split[0].terms() == 1 {
                self.coprime.insert(self.names(pair));
                continue;
            }
            let common = if a.times == 0 || b.times == 0 { 0 } else { a.times + b.times };
            for (piece, times) in
                split.iter().zip([common, a.times, b.times]).filter(|(piece, _)| piece.terms() > 1)
            {
                pieces.push((Graph::of_polynomial(piece)?, times));
            }
            replaced.extend([a.name, b.name]);
        }
        self.parts.retain(|part| !replaced.contains(&part.name));
        self.add(pieces, self.task.goal)?;
        Ok(!replaced.is_empty())
    }

    /// Drops each root that is proved to be a rational pole. Returns whether there was any.
    fn drop_poles(&mut self, clashes: &[[(usize, usize); 2]]) -> bool {
        let mut poles = BTreeMap::<_, BTreeMap<_, _>>::new();
        for &[a, b] in clashes {
            let [(own, index), (other, _)] =
                if self.parts[a.0].times == 0 { [b, a] } else { [a, b] };
            let (part, divisor) = (&self.parts[own], &self.parts[other]);
            let disk = &part.census().disks()[index];
            let is_pole = |point: &_| {
                divisor.times == 0 && divisor.graph.multiplicity_at(point).is_some_and(|m| m > 0)
            };
            let Some(pole) = rational::guess(disk).filter(is_pole) else { continue };
            match part.graph.multiplicity_at(&pole) {
                Some(0) if divisor.graph.degree_bound() == 1 => {
                    _ = self.coprime.insert(self.names(&[a, b]))
                }
                Some(m) if m == disk.multiplicity() => {
                    _ = poles.entry(own).or_default().insert(index, disk.centre())
                }
                _ => {}
            }
        }
        for (&own, centres) in &poles {
            let ledger = &mut self.parts[own].answer.ledger;
            let census = ledger.census();
            let copies = |disk: &Disk| {
                disk.multiplicity() << usize::from(census.is_real() && !disk.is_on_axis())
            };
            let dropped: usize = centres.keys().map(|&index| copies(&census.disks()[index])).sum();
            let image = |disk: &Disk| {
                Some(
                    (!centres.values().any(|centre| *centre == disk.centre()))
                        .then(|| disk.clone()),
                )
            };
            *ledger = ledger.carried(
                Census::new(census.degree() - dropped, census.is_real()),
                image,
                Some(Vec::new()),
            );
        }
        !poles.is_empty()
    }

    /// Shrinks the picked disks of each part. One with a multiple root is solved again, since Newton's iteration cannot.
    fn shrink(&mut self, picked: BTreeMap<usize, Vec<usize>>, goal: Bound) -> Result<(), Error> {
        let (mut again, mut names) = (Vec::new(), Vec::new());
        for (index, disks) in picked.into_iter().rev() {
            let part = &mut self.parts[index];
            let disks: Vec<_> =
                disks.into_iter().map(|disk| part.census().disks()[disk].clone()).collect();
            if disks.iter().any(|disk| disk.multiplicity() > 1 && !disk.meets(goal)) {
                let part = self.parts.remove(index);
                again.push((part.graph, part.times));
                names.push(part.name);
                continue;
            }
            let (function, zeros) = (Compiled::new(&part.graph), part.answer.zeros);
            let values = Deflated::new(&function, part.graph.degree_bound(), zeros, self.is_real);
            let centres: Vec<_> = disks.iter().map(Disk::to_wide).collect();
            refine(
                &values,
                &mut part.answer.ledger,
                goal,
                |disk| centres.contains(&disk.to_wide()),
                self.control,
            );
        }
        let first = self.parts.len();
        self.add(again, goal)?;
        self.parts[first..].iter_mut().zip(names).for_each(|(part, name)| part.name = name);
        Ok(())
    }

    /// Drops the disks that still clash, and those near which a part may have a root that it has not found.
    fn drop_doubtful(&mut self) {
        let mut doubtful: BTreeSet<_> = self.clashes().into_iter().flatten().collect();
        for other in self.parts.iter().filter(|part| !part.census().is_complete()) {
            let function = Compiled::new(&other.graph);
            for (index, part) in self
                .parts
                .iter()
                .enumerate()
                .filter(|(_, part)| part.times > 0 && part.name != other.name)
            {
                let is_clear = |disk: &Disk| {
                    let room = Ball::new(disk.centre(), disk.radius() * Census::ROOM);
                    let bits = (-room.relative_radius().log2()).clamp(64.0, 1e9) as usize + 64;
                    !self.control.stopped()
                        && function.value(&room, bits).inverse_norm().is_finite()
                };
                let disks = part.census().disks().iter().enumerate();
                doubtful.extend(
                    disks.filter(|(_, disk)| !is_clear(disk)).map(|(disk, _)| (index, disk)),
                );
            }
        }
        let reason = self.control.interruption().unwrap_or(Shortfall::Stalled);
        for (index, part) in self.parts.iter_mut().enumerate().filter(|(_, part)| part.times > 0) {
            let own = doubtful.range((index, 0)..(index + 1, 0));
            let centres: Vec<_> =
                own.map(|&(_, disk)| part.census().disks()[disk].to_wide()).collect();
            if !centres.is_empty() {
                part.answer.ledger.discard(
                    |disk| centres.len() > 4096 || centres.contains(&disk.to_wide()),
                    reason,
                );
            }
        }
    }

    /// The answer, if there are no poles, and the factors are complete and apart.
    fn at_once(&self) -> Option<Answer> {
        self.parts.iter().all(|part| part.times > 0 && part.census().is_complete()).then_some(())?;
        Some(self.answer(self.joined()?, true))
    }

    fn joined(&self) -> Option<Census> {
        Census::joined(
            &self.parts.iter().map(|part| (part.census(), part.times)).collect::<Vec<_>>(),
        )
        .ok()
    }

    fn into_answer(mut self) -> Answer {
        let is_pole_at_zero = |part: &Part| part.times == 0 && part.answer.zeros > 0;
        let has_zeros = !self.parts.iter().any(is_pole_at_zero);
        // A part that lacks a root may have it at zero, unless its value there is clear of zero.
        let is_vague = |part: &Part| {
            let value = || Compiled::new(&part.graph).value(&Ball::ZERO, 1 << 10);
            !part.census().is_complete()
                && part.answer.zeros == 0
                && !value().inverse_norm().is_finite()
        };
        let is_zero_in_doubt = self.parts.iter().any(is_vague);
        self.parts.retain(|part| part.times > 0);
        let lacks_zeros = !has_zeros || self.parts.iter().all(|part| part.answer.zeros == 0);
        match self.joined().filter(|_| lacks_zeros || !is_zero_in_doubt) {
            Some(census) => self.answer(census, has_zeros),
            None => {
                let degrees = self
                    .parts
                    .iter()
                    .map(|part| (part.census().degree() + part.answer.zeros) * part.times);
                routes::unanswered(self.task, degrees.sum(), Shortfall::Stalled)
            }
        }
    }

    /// The answer with this census of the factors, which are the only parts.
    fn answer(&self, census: Census, has_zeros: bool) -> Answer {
        let zeros = self.parts.iter().map(|part| part.answer.zeros * part.times).sum::<usize>()
            * usize::from(has_zeros);
        let witness = |(index, curve): (usize, &crate::Curve)| {
            let on_curve = |part: &Part| {
                let (witness, mut disks) =
                    (&part.answer.witnesses[index].1, part.census().clone().into_disks(0));
                disks.retain(|disk| {
                    !(curve.is_real_axis() && disk.is_real())
                        && witness.side(curve, disk).is_some_and(|side| side.is_eq())
                });
                disks
            };
            (
                curve.clone(),
                Witness::of_roots(curve, &self.parts.iter().flat_map(on_curve).collect::<Vec<_>>()),
            )
        };
        let unplaced = self
            .parts
            .iter()
            .map(|part| part.answer.unplaced)
            .find(|&reason| reason != Shortfall::Undecidable);
        Answer {
            ledger: Ledger::of_product(census, self.parts.iter().map(|part| &part.answer.ledger)),
            zeros,
            witnesses: self.task.curves.iter().enumerate().map(witness).collect(),
            unplaced: unplaced.unwrap_or(Shortfall::Undecidable),
            dropped: 0,
        }
    }
}
