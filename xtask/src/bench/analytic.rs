//! The zeros of analytic functions, beside cxroots and QPmR. Each row is on one thread, and includes reading its formula.

use std::fs::File;

use anyhow::Result;

use super::Bench;
use super::formulas::read_and_solve;
use crate::programs::Peer;
use crate::table::{figure, time};

/// cxroots is stopped after so many seconds.
const PATIENCE: f64 = 10.0;

/// A formula, a region, and for the peers: f and f′ in Python, a contour, and any quasi-polynomial with its box.
const JOBS: [[&str; 5]; 7] = [
    [
        "cos(x) = x",
        "interval:-10,10",
        "cos(z) - z, -sin(z) - 1",
        "Rectangle([-10, 10], [-0.5, 0.6])",
        "",
    ],
    [
        "4cos(t)^2 + cos(t) - 2",
        "interval:0,6.3",
        "4*cos(z)**2 + cos(z) - 2, -(8*cos(z) + 1)*sin(z)",
        "Rectangle([0, 6.3], [-0.5, 0.6])",
        "",
    ],
    [
        "tan(x) = x",
        "interval:1,299",
        "sin(z) - z*cos(z), z*sin(z)",
        "Rectangle([1, 299], [-0.5, 0.6])",
        "",
    ],
    [
        "x - 0.9sin(x) = 1",
        "box:-50,50,-10,10.5",
        "z - 0.9*sin(z) - 1, 1 - 0.9*cos(z)",
        "Rectangle([-50, 50], [-10, 10.5])",
        "",
    ],
    [
        "s + exp(-s)",
        "box:-10,2,-0.5,1000",
        "z + exp(-z), 1 - exp(-z)",
        "Rectangle([-10, 2], [-0.5, 1000])",
        "array([[0, 1.], [1, 0]]), array([0, 1.]), region=(-10, 2, -0.5, 1000)",
    ],
    [
        "s + 0.36787944exp(-s)",
        "disk:-1,0,0.5",
        "z + 0.36787944*exp(-z), 1 - 0.36787944*exp(-z)",
        "Circle(-1, 0.5)",
        "array([[0, 1.], [0.36787944, 0]]), array([0, 1.]), region=(-1.5, -0.5, -0.5, 0.5)",
    ],
    [
        "sum(n^(-s), n, 1, 20)",
        "box:-20,2,0.1,200",
        "exp(-multiply.outer(z, logs)).sum(-1), -exp(-multiply.outer(z, logs)) @ logs",
        "Rectangle([-20, 2], [0.1, 200])",
        "ones((20, 1)), logs, region=(-20, 2, 0.1, 200)",
    ],
];

impl Bench<'_> {
    pub(super) fn analytic(&mut self) -> Result<()> {
        self.report.table(
            "Analytic functions",
            "formula | region | zeros | time | cxroots | over ours | QPmR | over ours",
        );
        let file = self.programs.file("unused.npy");
        polyfile::write_npy(&[1.0], &mut File::create(&file)?)?;
        let pools =
            [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
        let [one, two] = pools;
        let (one, two) = (one?, two?);
        let common = "from numpy import *; logs = log(arange(1, 21))";
        for [text, region, pair, contour, quasi] in JOBS {
            let solver = self.solver.clone().region(region.parse()?);
            let (seconds, _, [_, zeros]) = one.install(|| read_and_solve(&solver, text))?;
            let stop = format!(
                "import os, signal; signal.signal(signal.SIGALRM, lambda *_: (print('inf', flush=True), os._exit(0))); signal.alarm({PATIENCE})"
            );
            let setup =
                format!("{common}; from cxroots import *; pair = lambda z: ({pair}); {stop}");
            let cxroots = match self.programs.python(
                &file,
                &setup,
                &format!("{contour}.roots(lambda z: pair(z)[0], lambda z: pair(z)[1])"),
                1,
            ) {
                Peer::Took(f64::INFINITY) => Peer::TimedOut(PATIENCE),
                peer => peer,
            };
            let qpmr = match quasi {
                "" => Peer::Absent,
                _ => self.programs.python(
                    &file,
                    &format!("{common}; from qpmr import qpmr"),
                    &format!("qpmr({quasi})"),
                    3,
                ),
            };
            self.report.row(&format!(
                "`{text}` | {region} | {zeros} | {} | {} | {}",
                time(seconds),
                cxroots.against(seconds),
                qpmr.against(seconds)
            ));
        }

        self.report.table(
            "The first zeros of s + exp(−s)",
            "zeros | one thread | for each | over noise of that degree | gain of two threads",
        );
        for zeros in [1000, 10_000, 100_000] {
            let solver = self
                .solver
                .clone()
                .region(format!("box:-20,2,0,{}", zeros as f64 * std::f64::consts::TAU).parse()?);
            let alone = one.install(|| read_and_solve(&solver, "s + exp(-s)"))?.0;
            let shared = two.install(|| read_and_solve(&solver, "s + exp(-s)"))?.0;
            let noise = one.install(|| self.noise(zeros))?;
            self.report.row(&format!(
                "{zeros} | {} | {} | {} | {}",
                time(alone),
                time(alone / zeros as f64),
                figure(alone / noise),
                figure(alone / shared)
            ));
        }
        Ok(())
    }
}
