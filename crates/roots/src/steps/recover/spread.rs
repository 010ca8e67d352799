//! Moving the first nodes to where the roots are, before any round.

use bigfloat_series::{Ball, Complex64, Point, Wide};
use smallsolve::Probe;

use super::starts::{Gap, SHORT};
use crate::control::Control;
use crate::input::values::{Sampler, Values};
use crate::ledger::Ledger;

/// Moduli that span more bits than this are left to the Newton polygon.
const WIDEST: f64 = 64.0;
const MOST_TRIES: usize = 6;
/// p′/p is taken as a difference quotient over this share of the spacing, divided by the degree.
const STEP: f64 = 1.0 / 16.0;

/// Replaces the nodes of a gap by ones that are spread like its roots, if that can be done.
pub(super) fn fill(
    gap: &Gap,
    nodes: &mut [Wide],
    polynomial: &dyn Values,
    sampler: &mut Sampler,
    ledger: &Ledger,
    control: &Control,
) {
    let [inner, outer] = [gap.radii[0], gap.radii[gap.radii.len() - 1]];
    if outer - inner > WIDEST {
        return;
    }
    let unit = inner.midpoint(outer) as i64;
    let census = ledger.census();
    let known = census.disks().iter().flat_map(|disk| {
        let z = disk.to_wide();
        let mirror = (census.is_real() && !disk.is_on_axis())
            .then(|| Wide::new(z.mantissa().conj(), z.exponent()));
        std::iter::repeat_n(std::iter::once(z).chain(mirror), disk.multiplicity()).flatten()
    });
    let others =
        nodes[..gap.nodes.start].iter().chain(&nodes[gap.nodes.end..]).copied().chain(known);
    // A remote root has no field here, and only scales the values.
    let (remote, near): (Vec<_>, Vec<_>) = others.partition(|z| z.exponent() - unit > 200);
    let fixed: Vec<_> = near.iter().map(|z| z.in_units(unit)).collect();
    let offset = remote.iter().map(|z| z.log2_norm()).sum::<f64>()
        + (polynomial.degree() - remote.len()) as f64 * unit as f64
        + polynomial.leading().norm().log2();
    let radii: Vec<_> = gap.radii.iter().map(|t| (t - unit as f64).exp2()).collect();
    let mut field = Field { polynomial, sampler, control, unit, offset };
    if let Some(points) = smallsolve::spread(&radii, &fixed, |probes| field.at(probes)) {
        nodes[gap.nodes.clone()]
            .iter_mut()
            .zip(points)
            .for_each(|(node, z)| *node = Wide::new(z, unit));
    }
}

/// p′/p, in the variable z/2^unit.
struct Field<'a, 's> {
    polynomial: &'a dyn Values,
    sampler: &'a mut Sampler<'s>,
    control: &'a Control<'a>,
    unit: i64,
    /// log2 of p over the monic polynomial of the roots that are near.
    offset: f64,
}

impl Field<'_, '_> {
    fn at(&mut self, probes: &[Probe]) -> Option<Vec<Complex64>> {
        let polynomial = self.polynomial;
        let control = self.control;
        let short = |z: Complex64| Point::from(Wide::new(z, self.unit)).rounded(SHORT).0;
        let pair = |probe: &Probe| {
            let z = probe.point();
            let step = probe.spacing() * STEP / polynomial.degree() as f64;
            let size = polynomial.size(&short(z));
            let bits = (size - probe.log2_value() - self.offset).clamp(0.0, 1e9) as usize + 64;
            ([short(z), short(z + step)], bits)
        };
        let mut pending: Vec<_> = probes.iter().map(pair).enumerate().collect();
        let mut fields = vec![Complex64::ZERO; probes.len()];
        // A probe may sit on a root, where no precision is enough.
        for _ in 0..MOST_TRIES {
            let requests = pending
                .iter()
                .flat_map(|(_, (points, bits))| points.clone().map(|z| (z, control.allow(*bits))));
            let values = (self.sampler)(&requests.collect::<Vec<_>>(), &|| control.stopped())?;
            let mut values = values.chunks(2);
            pending.retain_mut(|(index, ([z, beside], bits))| {
                let Some([value, other]) = values.next() else { return false };
                let is_sharp = |value: &Ball| value.relative_radius() < 1e-9.into();
                let ratio = (other.centre().to_wide() / value.centre().to_wide()).in_units(0);
                fields[*index] = ratio.ln() / beside.difference(z).in_units(self.unit);
                *bits += *bits / 2;
                !(is_sharp(value) && is_sharp(other))
            });
            if pending.iter().any(|(_, (_, bits))| *bits > control.ceiling) {
                return None;
            }
        }
        Some(fields)
    }
}
