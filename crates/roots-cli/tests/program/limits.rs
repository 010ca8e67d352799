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
    assert!(
        shell
            .run("solve p.txt --order ascending --time-limit 100", 0)
            .out
            .contains("multiplicity 2")
    );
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
    for job in [
        "solve -p x^100000000-1",
        "solve -p x^10000000-1 --digits 20",
        "certify p.txt roots.csv --order ascending",
    ] {
        let outcome = shell.sh(&format!("ulimit -v 4194304; $ROOTS {job} --threads 2"));
        assert_eq!(outcome.code, 2, "{job}: {}", outcome.err);
    }
}

#[test]
fn one_long_root_does_not_pad_every_row() {
    let out = Shell::new().run("solve -p x^100-2(10^100x-1)^2", 0).out;
    assert!(out.lines().count() == 101 && out.len() < 40_000, "{} bytes", out.len());
}

#[cfg(target_os = "linux")]
#[test]
fn a_stage_past_the_address_space_does_not_abort() {
    let shell = Shell::new();
    let window = (0..=20_000).map(|k| format!("{:e}\n", 1.0 - f64::from(k - 10_000).abs() / 1e4));
    shell.write("window.txt", &window.collect::<String>());
    for job in ["window.txt", "-p '(x+1)^40000'"] {
        let outcome = shell.sh(&format!(
            "ulimit -v 200000; $ROOTS solve {job} --order ascending --threads 2 -o roots.csv"
        ));
        assert!(
            outcome.code == 0 || (outcome.code <= 3 && outcome.err.contains("memory")),
            "{job}: {}",
            outcome.err
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_formula_past_the_address_space_does_not_abort() {
    let shell = Shell::new();
    shell.write("roots.csv", "re,im,radius\n0,0,1\n");
    for job in [
        "solve -p 'hermite(200000)'",
        "solve -p 'sum(x^k/k!,k,0,10000)'",
        "solve -p 'sum(1/(x-k),k,1,200000)'",
        "solve -p 'sum(x^k/(k+1),k,0,999999)'",
        "solve -p 'cyclotomic(2^20+1)'",
        "solve -p 'legendre(4000000)'",
        "solve -p 'p[0]=1; p[n]=x*p[n-1]^2+1; p[15]' --uncertainty 1e-10",
        "recheck -p 'p[0]=1; p[n]=x*p[n-1]^2+1; p[15]' roots.csv",
    ] {
        let outcome = shell.sh(&format!("ulimit -v 200000; $ROOTS {job} --threads 2"));
        assert!(outcome.code == 2 && outcome.err.contains("memory"), "{job}: {}", outcome.err);
    }
}

#[test]
fn an_expansion_that_the_time_limit_stops_leaves_an_empty_answer() {
    let job = "solve -p (x+1)^8000 --uncertainty 1e-10 --time-limit 0 --format json";
    assert!(Shell::new().run(job, 3).out.contains("\"complete\": false"));
}

#[test]
fn the_time_limit_of_a_row_holds_while_it_is_read() {
    let shell = Shell::new();
    shell.write("rows.txt", "x^2 - 1\n(x+1)^8000\n");
    let said = shell.run("solve rows.txt --many --time-limit 0", 3).err;
    assert!(said.contains("polynomial 2") && said.contains("stopped"), "{said}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_heaps_of_many_threads_do_not_use_up_the_address_space() {
    let job = "solve -p x^100000-x-1 --threads 32 -o roots.npy";
    let outcome = Shell::new().sh(&format!("ulimit -v 1048576; $ROOTS {job}"));
    assert_eq!(outcome.code, 0, "{}", outcome.err);
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_job_needs_no_pool() {
    let shell = Shell::new();
    shell.write("p.txt", "# order: descending\n1 -3 2\n");
    shell.write("rows.txt", "1 -3 2\n1 -2 1\nx^2 - 2\n");
    shell.write("near.txt", "1\n2\n");
    // No thread of a pool can have so large a stack.
    let run = |job| shell.sh(&format!("RUST_MIN_STACK=1000000000000000 $ROOTS {job} --threads 2"));
    for job in [
        "solve -p 'legendre(5)' --time-limit 100 --stats",
        "solve -p '(x - pi)^2*(x - sqrt(2))'",
        "count - < p.txt",
        "solve rows.txt --many --order descending",
        "certify p.txt near.txt",
        "system -p 'x^2 + y^2 = 5; x*y = 2'",
    ] {
        let outcome = run(job);
        assert_eq!(outcome.code, 0, "{job}: {}", outcome.err);
    }
    assert_ne!(run("solve -p 'legendre(500)'").code, 0);
}

/// Starts a batch on standard input, and sends it a signal once it has taken many rows.
#[cfg(unix)]
fn signalled_batch(shell: &Shell, signal: &str) -> std::process::Output {
    use std::io::Write;

    let mut child = shell.start("solve - --many --order ascending --threads 2 -o roots.csv");
    let mut input = child.stdin.take().unwrap();
    // Each has a repeated root, and so is slow. The pipe holds far fewer bytes than these.
    input.write_all("1 -2 1 0 1 -2 1\n".repeat(30_000).as_bytes()).unwrap();
    shell.sh(&format!("kill -{signal} {}", child.id()));
    drop(input);
    child.wait_with_output().unwrap()
}

#[cfg(unix)]
#[test]
fn a_job_that_is_killed_leaves_no_file() {
    let shell = Shell::new();
    assert!(!signalled_batch(&shell, "TERM").status.success());
    assert_eq!(shell.sh("ls -A").out, "");
}

#[cfg(unix)]
#[test]
fn one_line_speaks_for_all_the_rows_that_ctrl_c_cut_short() {
    let output = signalled_batch(&Shell::new(), "INT");
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(3) && said.matches("interrupted").count() == 1, "{said}");
}

#[test]
fn the_statistics_have_the_trace_of_steps() {
    let said = Shell::new().run("solve -p x^800-2x^401-2x^400+x^2+2x+1 --stats", 0).err;
    let trace = said.split_once("trace:").unwrap().1;
    assert!(trace.contains("\n  square-free factors") && trace.contains("\n    rings"), "{trace}");
}

#[test]
fn an_exact_repeated_root_has_an_infinite_condition_number() {
    let said = Shell::new().run("solve -p x^2(x-1) --stats", 0).err;
    assert!(said.contains("hyperbolic >= inf,"), "{said}");
}

#[test]
fn the_reported_time_includes_the_reading() {
    let outcome = Shell::new().run("solve -p (x+1)^3000-(x+1)^3000+x-1 --stats", 0);
    let seconds = |after: &str| -> f64 {
        outcome
            .err
            .rsplit_once(after)
            .unwrap()
            .1
            .split_whitespace()
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    // The first is printed to milliseconds.
    assert!(seconds("complete, in") + 0.001 >= seconds("reading"), "{}", outcome.err);
}
