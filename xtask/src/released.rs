//! `cargo xtask released`: the Rust in the released user docs must compile against this tree.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The commit whose user docs are promised.
const RELEASED: &str = "1895bbf";

/// What the fragments in the docs use without defining it.
const GIVEN: &str = "series: Vec<f64>, denominator: Vec<f64>, flat: Vec<f64>, \
    p: Vec<f64>, q: Vec<f64>, solution: roots::Solution";

/// A package outside the workspace, as a user's is, with what the examples need of the registry.
const MANIFEST: &str = r#"[workspace]
[package]
name = "released"
edition = "2024"
[dependencies]
rand = { version = "0.10", default-features = false, features = ["std", "chacha"] }
"#;

pub fn run() -> Result<()> {
    let root = git(&["rev-parse", "--show-toplevel"])?;
    let root = Path::new(root.trim_end());
    let files = git(&["ls-tree", "-r", "--full-tree", "--name-only", RELEASED])?;
    let mut programs = Vec::new();
    let mut crates = BTreeSet::new();
    for path in files.lines() {
        let found = programs_in(path)?;
        if let ["crates", name, ..] = path.split('/').collect::<Vec<_>>()[..]
            && !found.is_empty()
        {
            crates.insert(name);
        }
        programs.extend(found.into_iter().map(|program| (path, program)));
    }
    ensure!(!programs.is_empty(), "the docs of {RELEASED} have no Rust");

    // Each program is a module that is named for its file, so the compiler's messages say where it came from.
    let package = root.join("target/released");
    fs::create_dir_all(package.join("src"))?;
    let mut modules = String::from("#![allow(unused)]\n");
    for (index, (path, program)) in programs.iter().enumerate() {
        let name = format!("{}_{index}", path.to_lowercase().replace(['/', '.', '-'], "_"));
        fs::write(package.join(format!("src/{name}.rs")), program)?;
        writeln!(modules, "mod {name};")?;
    }
    fs::write(package.join("src/lib.rs"), modules)?;
    fs::write(package.join("Cargo.toml"), manifest(&crates))?;
    fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock"))?;

    let cargo = std::env::var_os("CARGO").unwrap_or("cargo".into());
    let status = Command::new(cargo).arg("check").current_dir(&package).status()?;
    ensure!(status.success(), "an example of {RELEASED} no longer compiles");
    println!("The {} examples of {RELEASED} compile.", programs.len());
    Ok(())
}

fn git(arguments: &[&str]) -> Result<String> {
    let output = Command::new("git").args(arguments).output().context("cannot run git")?;
    ensure!(output.status.success(), "git: {}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

/// The Rust that a released file shows to users.
fn programs_in(path: &str) -> Result<Vec<String>> {
    let text = || git(&["show", &format!("{RELEASED}:{path}")]);
    if path.contains("/examples/") && path.ends_with(".rs") {
        return Ok(vec![text()?]);
    }
    if path.ends_with("README.md") || path.starts_with("docs/") && path.ends_with(".md") {
        return Ok(text()?.split("\n```rust\n").skip(1).map(as_function).collect());
    }
    Ok(Vec::new())
}

/// The block that `text` starts with, as a function. Its own last `Ok`, which rustdoc hides, is replaced.
fn as_function(text: &str) -> String {
    let lines = text.lines().take_while(|&line| line != "```");
    let body = lines.filter(|line| !line.starts_with("# Ok")).collect::<Vec<_>>().join("\n");
    format!(
        "use roots::*;\nfn block({GIVEN}) -> Result<(), Box<dyn std::error::Error>> {{\n{body}\nOk(())\n}}\n"
    )
}

fn manifest(crates: &BTreeSet<&str>) -> String {
    let dependency = |name| format!("{name} = {{ path = \"../../crates/{name}\" }}\n");
    MANIFEST.to_owned() + &crates.iter().map(dependency).collect::<String>()
}
