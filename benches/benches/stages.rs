//! Each stage on its own, for a complex Kac polynomial: `cargo bench -p benches`.

use std::hint::black_box;
use std::ops::Range;

use bigfloat_series::Point;
use cover::{CELL_RADIUS, Domain, fitted};
use criterion::{BatchSize, Criterion};
use fastevals::{Comb, Depth, Modeller, Table, evaluate, precise};
use kantorovich::{Census, ModelError, count_roots, prove};
use polyfile::{Format, Reader, Report};
use roots::random::Family;
use smallsolve::{Seeker, polish};

const DEGREE: usize = 100_000;

fn rings(criterion: &mut Criterion, table: &Table) {
    let cover = || fitted::rings(table.polygon(), &Depth::Hardware, Domain::Plane);
    criterion.bench_function("cover", |b| b.iter(cover));
    let ring = cover()
        .into_iter()
        .find(|ring| ring.radii().contains(&0.0))
        .expect("a ring holds the unit circle");
    let comb = Comb::covering(table, &ring, &[Range { start: 0.0, end: 1.0 }]).remove(0);
    let (mut modeller, mut seeker) = (Modeller::default(), Seeker::default());
    criterion.bench_function("fold and FFT, one ring", |b| {
        b.iter(|| modeller.models(table, &ring, &comb).absolute_error())
    });

    let models = modeller.models(table, &ring, &comb);
    let (batch, model_error) =
        (models.batch(), ModelError::new(models.errors(), models.relative_error(), 1.0));
    criterion.bench_function("seek, 1000 cells", |b| {
        b.iter(|| seeker.seek(batch, 0..1000, CELL_RADIUS).0.len())
    });
    let mut candidates = seeker.seek(batch, 0..1000, CELL_RADIUS).0.clone();
    criterion.bench_function("polish, 1000 cells", |b| {
        b.iter_batched_ref(
            || candidates.clone(),
            |rough| polish(batch, rough),
            BatchSize::SmallInput,
        )
    });
    polish(batch, &mut candidates);
    criterion.bench_function("prove, 1000 cells", |b| {
        b.iter(|| prove(batch, model_error, &candidates, |_, proof| _ = black_box(proof)))
    });
    let circles: Vec<_> = (0..1000).map(|cell| (cell, 0.95)).collect();
    criterion.bench_function("count, 1000 cells", |b| {
        b.iter(|| count_roots(batch, model_error, &circles))
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let polynomial = Family::Kac.complex(DEGREE, 1);
    criterion.bench_function("coefficients", |b| {
        b.iter(|| Table::new(&polynomial).map(|table| table.degree()))
    });
    let table = Table::new(&polynomial).expect("the polynomial is valid");
    rings(&mut criterion, &table);

    let solution = roots::solve(&polynomial).expect("the polynomial is valid");
    let mut shuffled = solution.roots().to_vec();
    shuffled.sort_by_key(|disk| disk.to_wide().mantissa().im.to_bits());
    let merge = |disks| Census::new(DEGREE, false).extend(disks);
    criterion.bench_function("merge", |b| {
        b.iter_batched(|| shuffled.clone(), merge, BatchSize::LargeInput)
    });
    let centres = solution.to_complex().expect("the roots are near the unit circle");
    criterion.bench_function("evaluate at the roots", |b| b.iter(|| evaluate(&table, &centres)));
    let point = Point::from(centres[DEGREE / 3]);
    criterion.bench_function("Horner, 200 bits", |b| {
        b.iter(|| precise::taylor(&table, &point, 1, 200, &|| false))
    });

    let mut text = Vec::new();
    polyfile::write_pol(&polynomial, &mut text).expect("memory can be written to");
    criterion.bench_function("read .pol", |b| b.iter(|| Reader::new().read(&text)));
    criterion.bench_function("write CSV", |b| {
        b.iter(|| {
            Report::new(solution.roots(), DEGREE, true).write(Format::Csv, &mut std::io::sink())
        })
    });
    criterion.final_summary();
}
