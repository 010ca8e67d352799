//! Time, memory, and the unit of cost.

use std::fs;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use roots::{Coefficients, Complex64, Solution, Solver};

/// The least time in seconds of several runs of `work`, and its last result. It runs for about a
/// second, and at least three times.
pub fn fastest<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let started = Instant::now();
    let mut best = f64::INFINITY;
    let mut repeats = 1;
    for run in 1.. {
        let clock = Instant::now();
        (1..repeats).for_each(|_| drop(black_box(work())));
        let result = black_box(work());
        let elapsed = clock.elapsed().as_secs_f64();
        best = best.min(elapsed / f64::from(repeats));
        if run >= 3 && started.elapsed().as_secs_f64() > 1.0 {
            return (best, result);
        }
        // A very short call is timed in batches.
        repeats *= if elapsed < 1e-3 { 2 } else { 1 };
    }
    unreachable!("time passes")
}

/// The times of several works, which took turns.
pub struct Rounds<const N: usize>(Vec<[f64; N]>);

impl<const N: usize> Rounds<N> {
    /// `round` runs each work once, and gives its times.
    pub fn of(mut round: impl FnMut() -> Result<[f64; N]>) -> Result<Self> {
        (0..15).map(|_| round()).collect::<Result<_>>().map(Self)
    }

    /// The median of a figure over the rounds.
    ///
    /// A ratio within a round holds while the machine's speed drifts. A ratio of least times does not, and it
    /// favours one thread, which needs only one core to be quiet.
    pub fn median(&self, figure: impl Fn([f64; N]) -> f64) -> f64 {
        let mut figures: Vec<_> = self.0.iter().copied().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    }
}

/// The time of a library call, which must be complete.
pub fn solve(solver: &Solver, polynomial: &dyn Coefficients) -> Result<(f64, Solution)> {
    let (time, solution) = fastest(|| solver.solve(polynomial));
    let solution = solution?;
    ensure!(solution.is_complete(), "a solution of degree {} is incomplete", solution.degree());
    Ok((time, solution))
}

/// The unit: one planned complex `f64` FFT of length 2²⁰, on one thread.
pub fn fft_unit() -> f64 {
    let fft = rustfft::FftPlanner::new().plan_fft_forward(1 << 20);
    let mut data = vec![Complex64::ZERO; 1 << 20];
    let mut scratch = vec![Complex64::ZERO; fft.get_inplace_scratch_len()];
    fastest(|| fft.process_with_scratch(black_box(&mut data), &mut scratch)).0
}

/// The peak resident bytes of a process, where the system tells.
pub fn peak_memory(process: u32) -> Option<f64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kibibytes: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some(kibibytes * 1024.0)
}

/// The peak resident bytes of this process while `work` runs.
pub fn with_peak_memory<T>(work: impl FnOnce() -> T) -> (Option<f64>, T) {
    let reset = fs::write("/proc/self/clear_refs", "5").ok();
    let result = work();
    (reset.and(peak_memory(std::process::id())), result)
}

pub fn processor() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    name.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}
