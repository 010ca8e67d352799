//! What is asked about an input.

use bigfloat_series::{Bound, Coefficients, Complex64, Number};
use cover::Domain;
use fastevals::Table;
use kantorovich::Disk;

use crate::settings::region::Area;
use crate::settings::{Method, Settings};

/// What is known about repeated roots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// There may be some, and exact algebra could tell.
    #[default]
    Unchecked,
    /// It is proved that there are none.
    Excluded,
    /// Nothing can tell, so a cluster that is tight enough is reported as one.
    Undecidable,
}

/// Which roots are to be isolated, and how. It never changes: what is found goes into a ledger.
#[derive(Clone)]
pub(crate) struct Task {
    /// Where roots are wanted. If there is none, all roots are, and they are counted to the degree.
    pub areas: Vec<Area>,
    /// The radius of a circle, if all that is asked is how many roots it has inside and on it.
    pub counted_within: Option<Number>,
    /// Whether the roots outside the areas are of use too, unless they cost far more.
    pub is_whole: bool,
    /// The relative radius that disks are simplified to, and that a cluster must reach.
    pub goal: Bound,
    /// Whether roots that agree to the goal may share a disk.
    pub clusters: bool,
    /// Whether it is proved that no root is repeated.
    pub is_square_free: bool,
    /// Whether the reciprocal of each root is a root.
    pub is_palindrome: bool,
    /// Whether roots that cannot be told from zero may get a disk around it.
    pub may_end_at_zero: bool,
    pub method: Method,
    /// The poles of the formula that the input is a factor of. They may suggest where its roots are.
    pub poles: Vec<Complex64>,
    /// Whether the input is one of many parts, whose small steps would drown the trace.
    pub is_one_of_many: bool,
    /// Whether its roots only serve a step, and so are left out of the job's statistics.
    pub is_auxiliary: bool,
    /// Its depth in the trace.
    pub depth: usize,
}

impl Task {
    /// The task that a user has set. The roots of a cluster may lie on different sides of a curve, so there is none with one.
    pub fn new(settings: &Settings, goal: Bound) -> Self {
        let domain = if settings.on_line() { Domain::Line } else { Domain::Plane };
        let area = settings.region.as_ref().map(|region| region.area(domain));
        Self {
            areas: area.or(settings.on_line().then(|| Area::all(domain))).into_iter().collect(),
            counted_within: None,
            is_whole: false,
            goal,
            clusters: settings.clusters
                && settings.curves().chain(&settings.sides).next().is_none(),
            is_square_free: false,
            is_palindrome: false,
            may_end_at_zero: !settings.has_tolerance(),
            method: settings.method,
            poles: Vec::new(),
            is_one_of_many: false,
            is_auxiliary: false,
            depth: 0,
        }
    }

    /// The same for the parts of a reduction that has a line in the trace.
    pub fn deeper(&self) -> Self {
        Self { depth: self.depth + 1, ..self.clone() }
    }

    /// Whether only real roots are wanted.
    pub fn is_on_line(&self) -> bool {
        matches!(self.areas[..], [Area { domain: Domain::Line, .. }])
    }

    /// Whether a disk or its mirror image may meet its areas.
    pub fn may_want(&self, disk: &Disk) -> bool {
        let around_zero = |_| (0.0.into(), disk.to_ball().norm().to_f64().max(f64::MIN_POSITIVE));
        let (z, radius) = disk.to_floats().unwrap_or_else(around_zero);
        let meets = |area: &Area| {
            let is_near = |z| {
                area.outline.as_ref().is_none_or(|outline| outline.holds(z, radius) != Some(false))
            };
            (area.domain == Domain::Plane || z.im.abs() <= radius)
                && (is_near(z) || is_near(z.conj()))
        };
        self.areas.is_empty() || radius.is_infinite() || self.areas.iter().any(meets)
    }

    /// The areas that a table is searched in.
    pub fn searched(&self) -> &[Area] {
        if self.is_whole { &[] } else { &self.areas }
    }
}

/// A [task](Task) on a table without a root at zero.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub table: &'a Table<'a>,
    /// Its coefficients, perhaps times a power of z.
    pub source: &'a dyn Coefficients,
    pub areas: &'a [Area],
    pub goal: Bound,
    pub is_palindrome: bool,
    pub method: Method,
    pub kappa: Option<f64>,
}

impl Problem<'_> {
    /// Whether only some of the roots are wanted.
    pub fn is_search(&self) -> bool {
        !self.areas.is_empty()
    }

    /// The paper's τ. Without a bound, κ is taken to be d, as for a random polynomial. Cells for a
    /// τ above 48 would be too large for `f64`, and the paper's lemmas need τ ≥ 6e.
    pub fn tau(&self) -> f64 {
        let d = self.table.degree().max(1) as f64;
        (d.log2() + self.kappa.unwrap_or(d).log2()).clamp(6.0 * std::f64::consts::E, 48.0)
    }
}
