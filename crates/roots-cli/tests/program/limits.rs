//! Limits hold in every stage.

use crate::Shell;

#[test]
fn the_time_limit_stops_reading_too() {
    let shell = Shell::new();
    let mut child = shell.start("solve - --time-limit 0.1 --format json");
    // The input never ends.
    let _input = child.stdin.take();
    let outcome = Shell::finish(child);
    assert!(
        outcome.code == 3
            && outcome.err.contains("still being read")
            && outcome.out.contains("\"complete\": false")
    );
}

#[test]
fn a_huge_exponent_is_not_multiplied_out() {
    let shell = Shell::new();
    shell.write("p.txt", "1e200000000 -2e100000000 1");
    assert!(shell.run("solve p.txt --time-limit 100", 0).out.contains("multiplicity 2"));
    assert!(
        shell
            .run("solve -p x-1e-3000000 --region annulus:1,2 --time-limit 100", 0)
            .err
            .contains("0 roots")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_job_past_the_address_space_is_refused() {
    let shell = Shell::new();
    shell.write(
        "roots.csv",
        &format!("re,im,radius,multiplicity\n0.{},0,1e-9,10000000\n", "7".repeat(2000)),
    );
    shell.write("p.txt", "1 2");
    for job in
        ["solve -p x^100000000-1", "solve -p x^10000000-1 --digits 20", "certify p.txt roots.csv"]
    {
        let outcome = shell.sh(&format!("ulimit -v 4194304; $ROOTS {job} --threads 2"));
        assert_eq!(outcome.code, 2, "{job}: {}", outcome.err);
    }
}

#[test]
fn one_long_root_does_not_pad_every_row() {
    let out = Shell::new().run("solve -p x^100-2(10^100x-1)^2", 0).out;
    assert!(out.lines().count() == 101 && out.len() < 40_000, "{} bytes", out.len());
}
