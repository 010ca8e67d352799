//! `cargo xtask semver`: programs written against the released crates must keep compiling.

use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The commit whose public interface is promised.
const RELEASED: &str = "b0e82a0";
/// The libraries that it does not have.
const NEW_CRATES: [&str; 5] = ["polyformula", "polysystem", "recheck", "roots-c", "roots-cli"];

pub fn run() -> Result<()> {
    let cargo = || Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    let installed =
        cargo().args(["semver-checks", "--version"]).output().context("cannot run cargo")?;
    ensure!(installed.status.success(), "this needs: cargo install --locked cargo-semver-checks");
    // Versions play no part: whatever they say, the interface may only grow.
    let status = cargo()
        .args(["semver-checks", "--workspace", "--all-features", "--release-type", "minor"])
        .args(NEW_CRATES.iter().flat_map(|name| ["--exclude", name]))
        .args(["--baseline-rev", RELEASED])
        .status()?;
    ensure!(status.success(), "the check against {RELEASED} failed");
    Ok(())
}
