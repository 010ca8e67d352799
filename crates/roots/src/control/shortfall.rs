//! Why an answer is incomplete.

use std::fmt;

use bigfloat_series::Complex64;

/// Why a solution is incomplete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Shortfall {
    /// The job was cancelled.
    Cancelled,
    /// The time limit was reached.
    TimeLimit,
    /// The precision limit was reached.
    PrecisionLimit,
    /// The precision that the bound κ allows was not enough.
    KappaTooLow,
    /// The iteration stopped making progress, or a bit stream stopped giving bits.
    Stalled,
    /// A root may be on the line or circle, and the coefficients are not exact enough to tell.
    Undecidable,
    /// A stage would not have fitted in the memory allowed.
    MemoryLimit,
    /// The leading coefficient may vanish within its [tolerance](crate::Uncertainty), so some roots are in no disk.
    LeadingCoefficient,
    /// Within the tolerance, a root may be on either side of the line or circle.
    Straddling,
    /// The roots that share a disk have no one side of the line or circle.
    SplitCluster,
    /// The answer failed the last check of its own counts. That is a fault of this library, or of balls that miss their values.
    Inconsistent,
    /// A branch cut of an analytic function passes through the region here.
    BranchCut(#[cfg_attr(feature = "serde", serde(skip))] Location),
    /// An analytic function is singular here, and its zeros may pile up.
    Singularity(#[cfg_attr(feature = "serde", serde(skip))] Location),
    /// A zero of a numerator cannot be told from one of a divisor here, or from the end of the domain.
    NearPole(#[cfg_attr(feature = "serde", serde(skip))] Location),
    /// An analytic function cannot be told from zero anywhere around here.
    ZeroThroughout(#[cfg_attr(feature = "serde", serde(skip))] Location),
    /// A root that is to be counted may be on either side of the region's border.
    OnBorder,
    /// A formula that is to be evaluated is undefined at a root, or too near a pole or a branch cut to tell.
    Undefined,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::BranchCut(at) => return write!(f, "a branch cut passes through the region, at {at}"),
            Self::Singularity(at) => return write!(f, "the function is singular at {at}, where its zeros may pile up"),
            Self::NearPole(at) => return write!(f, "a zero at {at} cannot be told from a pole, or from another point where the function is undefined"),
            Self::ZeroThroughout(at) => return write!(f, "the function seems to be identically zero, throughout a neighbourhood of {at}"),
            Self::OnBorder => "a root is too near the border of the region to tell whether it counts",
            Self::Undefined => "the formula is undefined at a root, or too near a pole or a branch cut to tell",
 Self::Cancelled => "the job was interrupted",
            Self::TimeLimit => "the time limit was reached",
            Self::PrecisionLimit => "the precision limit was reached",
            Self::KappaTooLow => "the bound kappa is too low for this polynomial",
            Self::MemoryLimit => "there was not enough memory",
            Self::LeadingCoefficient => "the leading coefficient may vanish within its tolerance",
            Self::SplitCluster => "the roots of a cluster have no one side of the line or circle",
            Self::Straddling => {
                "the tolerance may let a root lie on either side of the line or circle"
            }
            Self::Inconsistent => "the counts of the answer contradict one another",
            Self::Stalled => {
                "the iteration stopped making progress, or the coefficients gave no more bits"
            }
            Self::Undecidable => {
                "only exact coefficients can show that a root is on a line or circle"
            }
        })
    }
}

/// About where in the plane a search had to give up, to six digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Location([u32; 2]);

impl Location {
    /// A point, less any part that is below the `blur`, or too small beside the other to mean anything.
    pub(crate) fn new(z: Complex64, blur: f64) -> Self {
        let blur = blur.max(1e-7 * z.l1_norm());
        Self([z.re, z.im].map(|x| if x.abs() > blur { x as f32 } else { 0.0 }.to_bits()))
    }

    /// The point.
    pub fn to_complex(self) -> Complex64 {
        let [re, im] = self.0.map(|bits| f32::from_bits(bits).into());
        Complex64::new(re, im)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [re, im] = self.0.map(f32::from_bits);
        let text = |x: f32| {
            if x == 0.0 || (1e-4..1e7).contains(&x.abs()) {
                x.to_string()
            } else {
                format!("{x:e}")
            }
        };
        match (re == 0.0, im == 0.0) {
            (_, true) => f.write_str(&text(re)),
            (true, false) => write!(f, "{}i", text(im)),
            (false, false) => {
                write!(f, "{} {} {}i", text(re), if im < 0.0 { '-' } else { '+' }, text(im.abs()))
            }
        }
    }
}
