//! Giving every root of the plane a disk of its own, by the cheapest means that will do.

use bigfloat_series::exact::{ExactError, square_free_factors};
use bigfloat_series::{Bound, Coefficients, Polynomial, Wide};
use cover::{Domain, Ring};
use fastevals::{Table, precise};
use kantorovich::{Census, Disk};

use crate::control::Control;
use crate::deflate::tighten;
use crate::recover::{Ending, Recovery, Repeats};
use crate::refine::refine;
use crate::smooth::Differences;
use crate::survey::Survey;
use crate::{Method, Shortfall, Stage, small};

/// Disks must be about this small, relative to their centres, before they are divided out.
const DEFLATABLE: f64 = 6e-13;

/// So few missing roots are recovered one by one, without another cover.
const FEW: usize = 16;

/// The roots proved so far, and places where others seem to be.
pub(crate) struct Findings {
    pub census: Census,
    pub hints: Vec<Wide>,
}

impl Findings {
    pub fn none(table: &Table) -> Self {
        Self { census: Census::new(table.degree(), table.is_real()), hints: Vec::new() }
    }

    fn missing(&self) -> usize {
        self.census.degree() - self.census.count()
    }

    /// Whether so many disks are loose that shrinking them would cost far more than the recovery.
    pub fn is_mostly_loose(&self) -> bool {
        let loose = self.census.disks().iter().filter(|disk| !disk.meets(DEFLATABLE.into()));
        self.missing() <= 4 * FEW && loose.count() > 16 * self.missing() + 64
    }
}

/// One polynomial without a root at zero.
pub(crate) struct Isolation<'a> {
    pub table: &'a Table<'a>,
    /// Its coefficients, perhaps times a power of z.
    pub source: &'a dyn Coefficients,
    pub repeats: Repeats,
    pub goal: Bound,
    pub control: &'a Control<'a>,
}

impl Isolation<'_> {
    fn survey(&self) -> Survey<'_> {
        Survey { table: self.table, control: self.control, domain: Domain::Plane, region: None }
    }

    /// Visits the cover of a method in `f64`, and returns the fitted rings that were left unresolved.
    pub fn first_pass(&self, method: Method, findings: &mut Findings) -> Vec<Ring> {
        if method == Method::Auto
            && let Some(differences) = Differences::of(self.table)
            && let Ok(table) = self.control.timed(Stage::Coefficients, || Table::new(&differences))
        {
            let (survey, mut product) =
                (Survey { table: &table, ..self.survey() }, Findings::none(&table));
            survey.visit(survey.cover(method), &mut product);
            product.census.retain(|disk| differences.is_of_original(disk));
            findings.census.extend(product.census.disks().to_vec());
            if findings.missing() <= FEW {
                return Vec::new();
            }
        }
        let troubled = self.survey().visit(self.survey().cover(method), findings);
        if method == Method::Auto { troubled } else { Vec::new() }
    }

    /// Completes the findings. Disks of repeated roots and clusters come back meeting the goal.
    pub fn complete(
        &self,
        method: Method,
        findings: Findings,
        troubled: Vec<Ring>,
    ) -> (Census, Option<Shortfall>) {
        let (mut census, shortfall) = self.find_missing(method, findings, troubled);
        tighten(self.table, &mut census, self.goal, self.control);
        (census, shortfall)
    }

    fn find_missing(
        &self,
        method: Method,
        mut findings: Findings,
        mut troubled: Vec<Ring>,
    ) -> (Census, Option<Shortfall>) {
        let Self { table, control, .. } = *self;
        if method != Method::Auto && findings.missing() > FEW {
            troubled = self.first_pass(Method::Auto, &mut findings);
        }
        // Rings cost about `bits` for each cell, and recovery about d/5 for each root.
        let mut bits = 96;
        while bits <= precise::MAX_MODEL_BITS.min(control.ceiling) && !control.stopped() {
            let cells: usize = troubled.iter().map(Ring::cells).sum();
            if cells == 0 || 5 * cells * bits > findings.missing() * table.degree() {
                break;
            }
            let before = findings.missing();
            troubled = self.survey().revisit(troubled, control.allow(bits), &mut findings);
            // A few roots that more bits did not show are a cluster, which no ring resolves.
            if findings.missing() == before && before <= FEW {
                break;
            }
            bits *= 2;
        }
        if findings.missing() == 0 || control.stopped() {
            return (findings.census, control.interruption());
        }
        // A disk that cannot be shrunk is still proved, and only slows the recovery.
        if !findings.is_mostly_loose() {
            refine(table, &mut findings.census, DEFLATABLE.into(), |_| true, control);
        }
        match self.recover(&findings) {
            Ok(census) => (census, None),
            Err((found, shortfall)) => {
                findings.census.extend(found);
                (findings.census, shortfall)
            }
        }
    }

    /// A whole new census if there are repeated roots. Otherwise the disks to add, and why any are missing.
    fn recover(&self, findings: &Findings) -> Result<Census, (Vec<Disk>, Option<Shortfall>)> {
        let control = self.control;
        let mut recovery = control
            .timed(Stage::Recovery, || Recovery::new(self.table, findings, self.goal, control));
        let mut repeats = self.repeats;
        let shortfall = loop {
            match control.timed(Stage::Recovery, || recovery.run(repeats)) {
                Ending::Complete => break None,
                Ending::Short(shortfall) => break Some(shortfall),
                Ending::Suspicious => match control.timed(Stage::Recovery, || self.factors()) {
                    Ok(Some(factors)) => match self.product(&factors) {
                        Ok(census) => return Ok(census),
                        Err(shortfall) => break Some(shortfall),
                    },
                    Err(ExactError::Inexact) => repeats = Repeats::Undecidable,
                    Ok(None) | Err(_) => repeats = Repeats::Excluded,
                },
            }
        };
        Err((recovery.into_found(), shortfall))
    }

    /// The square-free factors, if a root other than zero is repeated.
    fn factors(&self) -> Result<Option<Vec<(Polynomial, usize)>>, ExactError> {
        let values: Option<Vec<_>> =
            (0..self.source.terms()).map(|k| self.source.exact(k)).collect();
        let mut values = values.ok_or(ExactError::Inexact)?;
        values.drain(..values.iter().take_while(|a| a.re.is_zero() && a.im.is_zero()).count());
        square_free_factors(&values, &|| self.control.stopped())
    }

    /// Solves each factor, and shrinks disks until those of different factors are apart.
    fn product(&self, factors: &[(Polynomial, usize)]) -> Result<Census, Shortfall> {
        let (control, mut goal) = (self.control, self.goal);
        let tables = factors
            .iter()
            .map(|(factor, _)| Table::new(factor))
            .collect::<Result<Vec<_>, _>>()
            .map_err(|_| Shortfall::Stalled)?;
        let mut censuses = Vec::new();
        for (table, (source, _)) in tables.iter().zip(factors) {
            let factor = Isolation { table, source, repeats: Repeats::Excluded, ..*self };
            let (findings, troubled) = small::solve(source).map_or_else(
                || {
                    let mut findings = Findings::none(table);
                    let troubled = factor.first_pass(Method::Auto, &mut findings);
                    (findings, troubled)
                },
                |(_, findings)| (findings, Vec::new()),
            );
            let (mut census, shortfall) = factor.complete(Method::Auto, findings, troubled);
            shortfall
                .or_else(|| refine(table, &mut census, goal, |_| true, control))
                .map_or(Ok(()), Err)?;
            censuses.push(if self.table.is_real() { census } else { census.into_complex() });
        }
        loop {
            let parts: Vec<_> =
                censuses.iter().zip(factors).map(|(census, (_, times))| (census, *times)).collect();
            let crowded = match Census::product(&parts) {
                Ok(census) => return Ok(census),
                Err(crowded) if crowded.is_empty() => return Err(Shortfall::Stalled),
                Err(crowded) => crowded,
            };
            goal = goal * goal.shifted(-8);
            for (index, (census, table)) in censuses.iter_mut().zip(&tables).enumerate() {
                let picked: Vec<_> = crowded
                    .iter()
                    .filter(|(factor, _)| *factor == index)
                    .map(|&(_, i)| census.disks()[i].to_wide())
                    .collect();
                refine(table, census, goal, |disk| picked.contains(&disk.to_wide()), control)
                    .map_or(Ok(()), Err)?;
            }
        }
    }
}
