//! From a cell's variable back to the plane.

use bigfloat_series::{Complex64, Extended, ROUNDOFF, Wide};
use cover::{Chart, Ring};

use crate::{Disk, Enclosure, Image};

impl Enclosure {
    /// The certified disk of this root in the plane, where its variable is that of a cell of a ring. The clearance must end within
    /// |w| ≤ 1, as that of a proof on a local model does.
    ///
    /// `rotation` takes the cell on the positive axis to this one, and is within `error` of a number of modulus 1.
    #[inline(always)]
    pub fn certify_on(self, ring: &Ring, rotation: Complex64, error: f64) -> Option<Disk> {
        let w = self.centre();
        let radius = ring.radius();
        let image = if ring.chart() == Chart::Elliptic {
            elliptic_image(ring, rotation, error, w)
        } else {
            // Each part of ρw is rounded, then the sum, and then the product by the rotation.
            let z = ring.position(w) * rotation;
            Image::new(z, (error + 4.0 * ROUNDOFF) * z.l1_norm() + ROUNDOFF * radius, radius, 0.0)
        };
        let enclosure = self.map(image)?;
        let enclosure = if ring.is_inverted() { enclosure.reciprocal()? } else { enclosure };
        // The paper's first ring holds zero. Only a disk that is small against its centre can be refined.
        let is_relative = 1e4 * enclosure.radius() < enclosure.centre().l1_norm();
        let is_usable = is_relative || matches!(ring.chart(), Chart::Fitted { .. });
        if is_usable { enclosure.certify(ring.exponent()) } else { None }
    }
}

#[inline(never)]
fn elliptic_image(ring: &Ring, rotation: Complex64, error: f64, w: Complex64) -> Image {
    let (centre, radius) = (ring.centre(), ring.radius());
    let (sin, cos) =
        (Extended::from(centre) + Extended::from(radius) * Wide::from(w).into()).sin_cos();
    let (sin, cos) = (sin.to_wide().in_units(0), cos.to_wide().in_units(0));
    // The quotient is good to 10u, and the product adds 3u. For |x| ≤ 1.3, tan is one-to-one and
    // |tan″|/2 = |tan|·|sec|² ≤ 51.
    let z = sin / cos * rotation;
    let error = (error + 13.0 * ROUNDOFF) * z.l1_norm() + 1e-28 * radius;
    Image::new(z, error, radius / cos.norm_sqr(), 51.0 * radius * radius)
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
                let disk = enclosure.certify_on(&ring, (1.0 + 1e-14).into(), 1e-14).unwrap();
                let z = ring.position(w);
                let root = Wide::from(if ring.is_inverted() { z.inv() } else { z });
                assert!(Bound::norm(disk.to_wide() - root) <= disk.radius());
            }
        }
    }
}
