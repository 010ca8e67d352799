//! Counts the roots in annuli from the sizes of the coefficients alone.

use cover::Polygon;

fn main() {
    let terms = [(0, 1e-30f64), (3, 2.0), (50, 5.0), (52, 1e-12)];
    let polygon =
        Polygon::new(terms.map(|(power, size)| (power, size.log2()))).expect("there are terms");
    for annulus in polygon.annuli() {
        let radii = annulus.radii();
        println!(
            "{:2} roots with {:.1e} < |z| < {:.1e}",
            annulus.roots(),
            radii.start.exp2(),
            radii.end.exp2()
        );
    }
}
