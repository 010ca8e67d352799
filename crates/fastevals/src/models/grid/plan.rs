//! Choosing a grid's length, Gaussian and kernel. No proof rests on these choices.

use std::f64::consts::{LN_2, LOG2_E, PI, TAU};
use std::ops::Range;

use cover::Polygon;
use cover::fitted::Capacity;

use super::shape::{self, INPUTS, Plan};
use crate::models::depth::{Depth, TERMS, narrowness};
use crate::terms::series::Frame;
use crate::transform::long::GRAIN;

/// The samples from one cell to the next, to choose from. In `f64`, more than 12 are no faster than a
/// transform for each row.
const SPACINGS: [usize; 12] = [2, 3, 4, 6, 8, 9, 12, 16, 18, 24, 32, 48];
/// The range of σ that the bounds are derived for.
const SIGMAS: Range<f64> = 2.0..10.0;
/// The profile of the terms is sampled at this many steps across the window.
const STEPS: usize = 24;
const MOST_TERMS: usize = 60;

impl Plan {
    /// The shortest length at which some σ keeps aliases small without raising any term too far.
    pub fn new(polygon: &Polygon, frame: Frame, cells: usize, depth: Depth) -> Option<Self> {
        let narrowness = narrowness(frame.spread);
        // In bits: how far aliases and far samples must lie below the largest term, and how far above it
        // a weighted term may.
        let (fewest_cells, aliases, far, gain) = match depth {
            Depth::Hardware => {
                (384, 46.0 - narrowness, 53.0 - narrowness, (narrowness - 2.0).max(1.0))
            }
            Depth::Double => (48, 104.0 - narrowness, 104.0, (2.0 + narrowness).min(7.0)),
        };
        if cells < fewest_cells {
            return None;
        }
        let window = frame.window(polygon, depth.depth().min(aliases + 7.0));
        let peak = polygon.peak(frame.t);
        let profile: [(f64, f64); STEPS + 1] = std::array::from_fn(|i| {
            let k = window.start + (window.len() - 1) * i / STEPS;
            (
                k.abs_diff(frame.pivot) as f64,
                (polygon.height(peak) - polygon.term(k, frame.t, peak)) * LN_2,
            )
        });
        let fits = |length: usize, gain: f64| {
            let l = length as f64;
            let mut sigmas = SIGMAS;
            // The remote aliases, and then the nearest of each term.
            sigmas.start = sigmas
                .start
                .max(((aliases + gain) * LN_2 + 1.2 * l * frame.spread) / (2.0 * PI * PI));
            for (s, below) in profile {
                let needed = (aliases * LN_2 - below + (l - s) * frame.spread) / (2.0 * PI * PI);
                match 1.0 - 2.0 * s / l {
                    gap if gap > 0.0 => sigmas.start = sigmas.start.max(needed / gap),
                    gap => sigmas.end = sigmas.end.min(needed / (gap - 1e-9)),
                }
                // Where the largest terms cancel, the smaller ones are what is left, and must not be raised far.
                let room = gain * LN_2 + (below - depth.cancelled() * LN_2).max(0.0);
                sigmas.end = sigmas.end.min(room / (2.0 * (PI * s / l).powi(2)));
            }
            (!sigmas.is_empty()).then_some((length, sigmas.start))
        };
        let spacings = &SPACINGS[..if depth == Depth::Hardware { 7 } else { SPACINGS.len() }];
        // In `f64`, no grid may take more memory than that of a ring on which all the terms are equal.
        let longest =
            if depth == Depth::Hardware { (6 * cells).max(3 * window.len()) } else { usize::MAX };
        let lengths =
            spacings.iter().map(|spacing| spacing * cells).filter(|&length| length <= longest);
        let usable =
            |length: &usize| length.is_multiple_of(GRAIN) && *length >= 256.max(window.len() + 32);
        // Nothing can stand in for double-double, so there a grid that raises terms too far is better than none.
        let mut gains = (0..if depth == Depth::Hardware { 1 } else { 10 })
            .map(|step| gain + 3.0 * f64::from(step));
        let (length, sigma) = gains.find_map(|gain| {
            lengths.clone().filter(usable).find_map(|length| fits(length, gain))
        })?;

        // For the longest transforms, κ has only a few bits after its 1.
        let step = TAU / length as f64;
        let kappa = (1.0 + (sigma * step * step / 2.0).exp_m1()).next_up();
        let excess = kappa - 1.0;
        // ln(1 + x) for x < 0.004: the ninth term is below 2⁻⁶⁶·x.
        let variance =
            2.0 * excess * (1..=8).rev().fold(0.0, |tail, n| 1.0 / f64::from(n) - excess * tail);
        let sigma = Some(variance / (step * step)).filter(|&sigma| sigma < SIGMAS.end + 0.1)?;
        let reach = -(-frame.spread).ln_1p() / step;
        let width = (reach + (2.0 * sigma * far * LN_2).sqrt()).max(2.0 * reach + 1.0) as usize;
        let mut plan = Self { window, length, kappa, variance, sigma, width, terms: TERMS };
        if depth == Depth::Double {
            let raised = profile.map(|(s, below)| {
                s * s * variance / 2.0 - (below - depth.cancelled() * LN_2).max(0.0)
            });
            let wanted =
                43.0 + frame.spread.log2() + raised.into_iter().fold(0.0, f64::max) * LOG2_E;
            while plan.terms < MOST_TERMS && shape::truncation(&plan, frame.spread).log2() > -wanted
            {
                plan.terms += shape::BAND;
            }
        }
        (2 * width < INPUTS).then_some(plan)
    }
}
