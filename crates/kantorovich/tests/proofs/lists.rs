//! Long lists of disks, which threads sort and mirror in runs.

use kantorovich::{Census, Complex64, Disk, Enclosure};

fn disk(centre: Complex64) -> Disk {
    Enclosure::test(centre, 1e-13, 1.0, 0.0, 1e-10).unwrap().certify(0).unwrap()
}

/// Checks a real census of so many centres, which come scrambled and twice.
fn check(count: u32, centre: impl Fn(u32) -> (f64, u32)) {
    let scrambled = (0..count).map(|i| (u64::from(i) * 48_271 % u64::from(count)) as u32);
    let upper: Vec<_> =
        scrambled.map(&centre).map(|(re, im)| Complex64::new(re, f64::from(im) * 1e-5)).collect();
    let lower = upper.iter().filter(|z| z.im > 0.0).map(Complex64::conj);
    let mut expected: Vec<_> = upper.iter().copied().chain(lower).collect();
    let given: Vec<_> = expected.iter().copied().map(disk).collect();
    expected.sort_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let mut census = Census::new(expected.len(), true);
        pool.install(|| census.extend(given.clone()));
        assert!(census.is_complete());
        let disks = pool.install(|| census.into_disks(0));
        assert!(disks.iter().map(|disk| disk.to_complex().unwrap()).eq(expected.iter().copied()));
    }
}

#[test]
fn a_long_census_comes_out_in_order_with_its_mirror_images() {
    check(90_001, |i| {
        ((f64::from(i) * 1e-2 - 450.0).sinh().cbrt().atan() + 1e-6 * f64::from(i), 1)
    });
    // Columns, some longer than a run, with a real root at the foot of each.
    check(70_001, |i| (f64::from(i / 7) + 1.0, i % 7));
    check(70_001, |i| (f64::from(i / 30_000) - 0.5, i % 30_000));
    // Few mirror images leave little room to spread into.
    check(70_001, |i| (1.0 + f64::from(i) * 1e-4, u32::from(i % 1000 == 0)));
}
