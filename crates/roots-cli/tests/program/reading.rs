//! Text with two readings is refused with the option for each, and never answered with a warning.

use crate::{Shell, first_cells};

#[test]
fn a_bare_list_needs_its_order_in_every_command() {
    let shell = Shell::new();
    shell.write("p.txt", "p = [1 -5 6];");
    shell.write("r.csv", "re,im,radius\n2,0,0.1\n3,0,0.1\n");
    let lines = [
        "solve p.txt",
        "count p.txt",
        "solve p.txt --many",
        "certify p.txt r.csv",
        "recheck p.txt r.csv",
    ];
    for line in lines {
        let refused = shell.run(line, 2);
        assert!(refused.out.is_empty(), "{line}");
        assert!(refused.err.contains("`--order descending` for x^2 - 5x + 6"), "{}", refused.err);
        assert!(refused.err.contains("`--order ascending` for 6x^2 - 5x + 1"), "{}", refused.err);
        shell.run(&format!("{line} --order descending"), 0);
    }
}

#[test]
fn the_coefficients_of_some_roots_give_them_back() {
    let shell = Shell::new();
    shell.write("roots.txt", "2\n4\n");
    shell.run("poly roots.txt -o p.txt", 0);
    let outcome = shell.run("solve p.txt --quiet --format csv", 0);
    assert_eq!((first_cells(&outcome.out), &*outcome.err), (vec!["2.0", "4.0"], ""));
    shell.run("solve p.txt --order descending", 2);
}

#[test]
fn a_count_in_s_needs_its_curve() {
    let shell = Shell::new();
    assert!(shell.run("count -p s^2+s+4", 2).err.contains("--by axis"));
    assert!(shell.run("count -p s^2+s+4 --many", 3).err.contains("--by axis"));
    assert_eq!(shell.run("count -p z^2+z+4 --format csv", 0).out, "inside,on,outside\n0,0,2\n");
}

#[test]
fn a_loop_gain_is_judged_only_with_its_whole_divisor() {
    let shell = Shell::new();
    assert!(shell.run("count --by axis -p 1+100/(s+1)(s+2)(s+3)", 2).err.contains("bracket"));
    let out = shell.run("count --by axis -p 1+100/((s+1)(s+2)(s+3)) --format csv", 0).out;
    assert_eq!(out, "left,on,right\n1,0,2\n");
}

#[test]
fn an_interest_rate_may_be_called_i_if_it_is_declared() {
    let shell = Shell::new();
    assert!(shell.run("solve -p 1000=600/(1+i)+600/(1+i)^2", 2).err.contains("f(i) ="));
    let out = shell.run("solve -p f(i)=600/(1+i)+600/(1+i)^2-1000 --format csv", 0).out;
    assert!(first_cells(&out)[1].starts_with("0.13066238"), "{out}");
}

#[test]
fn a_radius_is_refused_until_an_option_takes_it() {
    let shell = Shell::new();
    shell.write("p.csv", "power,value,radius\n0,-4,0.02\n1,2,0\n");
    for options in ["", " --uncertainty 1e-9"] {
        assert!(
            shell.run(&format!("solve p.csv{options}"), 2).err.contains("--uncertainty column")
        );
    }
    let out = shell.run("solve p.csv --columns power,value,skip --format csv", 0).out;
    assert_eq!(first_cells(&out), ["2.0"]);
}

#[test]
fn a_file_for_msolve_has_its_real_solutions() {
    let shell = Shell::new();
    shell.write("p.ms", "x,y\n0\nx^2+y^2-7,\nx*y-y-1\n");
    let out = shell.run("system p.ms --real --format csv", 0).out;
    assert_eq!(out.lines().count(), 5);
    assert!(
        out.lines().any(|row| row.starts_with("0.61151") && row.contains(",-2.57411")),
        "{out}"
    );
    shell.write("named.txt", "Two conics\nf = x^2+y^2-7\ng = x*y-y-1\n");
    let named = shell.run("system named.txt --real --format csv", 0);
    assert!(named.out == out && named.err.contains("`Two conics` is taken as a title"));
}

#[test]
fn a_first_equation_without_an_operator_is_solved() {
    let shell = Shell::new();
    shell.write("p.txt", "x y\nx + y - 1\n");
    assert_eq!(first_cells(&shell.run("system p.txt --format csv", 0).out), ["0", "1"]);
    shell.write("p.txt", "x y\nx + y - 1\nx - y\n");
    assert!(shell.run("system p.txt", 2).err.contains("3 equations"));
}
