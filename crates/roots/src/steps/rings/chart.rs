//! From a cell's variable back to the plane.

use bigfloat_series::{Complex64, Extended, ROUNDOFF, Wide};
use cover::{Chart, Ring};
use fastevals::Rotations;
use kantorovich::{Disk, Enclosure, Image};

/// The certified disk of a root that is enclosed in the cell with this rotation.
#[inline(always)]
pub(super) fn certify(ring: &Ring, rotation: Complex64, enclosure: Enclosure) -> Option<Disk> {
    let w = enclosure.centre();
    let radius = ring.radius();
    let image = if ring.chart() == Chart::Elliptic {
        elliptic_image(ring, rotation, w)
    } else {
        // Each part of ρw is rounded, then the sum, and then the product by the rotation.
        let z = ring.position(w) * rotation;
        Image::new(
            z,
            (Rotations::ERROR + 4.0 * ROUNDOFF) * z.l1_norm() + ROUNDOFF * radius,
            radius,
            0.0,
        )
    };
    let enclosure = enclosure.map(image)?;
    let enclosure = if ring.is_inverted() { enclosure.reciprocal()? } else { enclosure };
    // The paper's first ring holds zero. Only a disk that is small against its centre can be refined.
    let is_relative = 1e4 * enclosure.radius() < enclosure.centre().l1_norm();
    let is_usable = is_relative || matches!(ring.chart(), Chart::Fitted { .. });
    if is_usable { enclosure.certify(ring.exponent()) } else { None }
}

#[inline(never)]
fn elliptic_image(ring: &Ring, rotation: Complex64, w: Complex64) -> Image {
    let (centre, radius) = (ring.centre(), ring.radius());
    let (sin, cos) =
        (Extended::from(centre) + Extended::from(radius) * Wide::from(w).into()).sin_cos();
    let (sin, cos) = (sin.to_wide().in_units(0), cos.to_wide().in_units(0));
    // The quotient is good to 10u, and the product adds 3u. For |x| ≤ 1.3, tan is one-to-one and
    // |tan″|/2 = |tan|·|sec|² ≤ 51.
    let z = sin / cos * rotation;
    let error = (Rotations::ERROR + 13.0 * ROUNDOFF) * z.l1_norm() + 1e-28 * radius;
    Image::new(z, error, radius / cos.norm_sqr(), 51.0 * radius * radius)
}

/// Roughly where w lies.
pub(super) fn locate(ring: &Ring, rotation: Complex64, w: Complex64) -> Wide {
    let z = ring.position(w) * rotation;
    Wide::new(if ring.is_inverted() { z.inv() } else { z }, ring.exponent())
}

#[cfg(test)]
mod tests {
    use bigfloat_series::Bound;
    use cover::{Domain, elliptic, hyperbolic};

    use super::*;

    #[test]
    fn a_disk_allows_for_the_error_of_its_rotation() {
        let w = Complex64::new(0.3, -0.2);
        let enclosure = Enclosure::test(w, 1e-30, 1.0, 0.0, 0.1).unwrap();
        for rings in [hyperbolic::rings, elliptic::rings] {
            for ring in rings(1000, 20.0, Domain::Plane) {
                let disk = certify(&ring, (1.0 + Rotations::ERROR).into(), enclosure).unwrap();
                let root = locate(&ring, Complex64::ONE, w);
                assert!(Bound::norm(disk.to_wide() - root) <= disk.radius());
            }
        }
    }
}
