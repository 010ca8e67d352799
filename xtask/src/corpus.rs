//! `cargo xtask corpus`: a folder of `.pol` files, beside MPSolve.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::programs::{Peer, Programs};
use crate::table::{Report, figure, time};

/// Below this many seconds, MPSolve's time is mostly that of starting up.
const SIGNIFICANT: f64 = 0.1;

pub fn run(programs: &Programs, folder: &Path) -> Result<()> {
    let entries = folder.read_dir().with_context(|| format!("cannot read {}", folder.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|ending| ending == "pol"));
    files.sort();
    ensure!(!files.is_empty(), "{} has no .pol files", folder.display());

    let mut report = Report::default();
    let mut ratios = Vec::new();
    let mut failures = 0;
    report.table("Whole processes, to 12 digits", "file | roots | MPSolve | times faster");
    for file in &files {
        let name = file.file_name().unwrap_or_default().to_string_lossy().replace(['|', '\n'], " ");
        let Ok(ours) = programs.roots("solve", &[file], "roots.csv") else {
            failures += 1;
            report.row(&format!("{name} | failed | – | –"));
            continue;
        };
        let peer = programs.mpsolve("-Ga -o12", file);
        report.row(&format!("{name} | {} | {}", time(ours.seconds), peer.against(ours.seconds)));
        if let Peer::Took(seconds @ SIGNIFICANT..) = peer {
            ratios.push((seconds / ours.seconds, name));
        }
    }
    if let Some((worst, name)) = ratios.iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
        let mean =
            (ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        report.line(&format!(
            "\nOver the {} files on which MPSolve finishes and needs {SIGNIFICANT} s or more:",
            ratios.len()
        ));
        report.line(&format!(
            "geometric mean {} times faster; worst {} times, on {name}.",
            figure(mean),
            figure(*worst)
        ));
    }
    std::fs::write(programs.output.join("corpus.md"), report.text())?;
    ensure!(failures == 0, "{failures} of {} files were not solved", files.len());
    Ok(())
}
