//! The roots that views show, in groups that must be looked at together.

use bigfloat_series::{Batch, Candidate, Complex64};
use fastevals::precise::View;
use kantorovich::{Enclosure, ModelError, prove};

use crate::steps::cells::{NOISY, roots_of, with_seeker};

/// Roots this close are one group. So are those whose distance is less than so many times their uncertainties.
const CLOSE: f64 = 1.0 / 64.0;
const BLUR: f64 = 12.0;
/// The next view of a group is at least and at most so wide.
const RADII: (f64, f64) = (1e-6, 0.5);

/// A view, and how many roots it should have, if that is known.
pub(super) struct Sight<'a> {
    pub view: &'a View,
    pub roots: Option<usize>,
}

/// A root of a model, how far the model's error may move it, and its proof.
struct Member {
    point: Complex64,
    blur: f64,
    proof: Option<Enclosure>,
}

pub(super) struct Group(Vec<Member>);

/// Whether a view stands far enough above its error for its roots to mean something.
pub(super) fn is_clear(view: &View) -> bool {
    view.model().iter().any(|term| term.l1_norm() * NOISY > view.error())
}

/// The groups of each view.
pub(super) fn of(sights: &[Sight]) -> Vec<Vec<Group>> {
    let batch =
        Batch::from_polynomials(&sights.iter().map(|sight| sight.view.model()).collect::<Vec<_>>());
    let mut guesses = vec![Some(Vec::new()); sights.len()];
    with_seeker(|seeker| {
        let (candidates, abandoned) = seeker.seek(&batch, 0..sights.len(), 1.0);
        candidates
            .iter()
            .for_each(|found| guesses[found.index].get_or_insert_default().push(found.point));
        abandoned.iter().for_each(|&index| guesses[index] = None);
    });
    let mut candidates = Vec::new();
    let mut blurs = Vec::new();
    for (index, (sight, guesses)) in sights.iter().zip(guesses).enumerate() {
        let roots =
            roots_of(sight.view.model(), sight.view.error(), guesses, sight.roots.unwrap_or(0));
        for (point, blur) in roots.into_iter().filter(|root| root.0.norm_sqr() < 1.0) {
            candidates.push(Candidate { index, point });
            blurs.push(blur);
        }
    }
    let errors: Vec<_> = sights.iter().map(|sight| sight.view.error()).collect();
    let (mut members, mut blurs): (Vec<Vec<_>>, _) =
        (sights.iter().map(|_| Vec::new()).collect(), blurs.into_iter());
    let model_error = ModelError::new(&[], 0.0, 1.0).with_local(&[1.0], &errors);
    prove(&batch, model_error, &candidates, |Candidate { index, point }, proof| {
        members[index].extend(blurs.next().map(|blur| Member { point, blur, proof }));
    });
    members.into_iter().map(grouped).collect()
}

fn grouped(mut members: Vec<Member>) -> Vec<Group> {
    let mut groups = Vec::new();
    while let Some(first) = members.pop() {
        let mut group = vec![first];
        let mut next = 0;
        while let Some(&Member { point, blur, .. }) = group.get(next) {
            let is_near = |other: &mut Member| {
                (other.point - point).norm_sqr() < CLOSE.max(BLUR * (blur + other.blur)).powi(2)
            };
            group.extend(members.extract_if(.., is_near));
            next += 1;
        }
        groups.push(Group(group));
    }
    groups
}

impl Group {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn points(&self) -> impl Iterator<Item = Complex64> {
        self.0.iter().map(|member| member.point)
    }

    /// The proofs of its roots, if each has one and they are of different roots.
    pub fn enclosures(&self) -> Option<Vec<Enclosure>> {
        let proofs: Vec<_> = self.0.iter().map(|member| member.proof).collect::<Option<_>>()?;
        let is_apart = |a: &Enclosure, b: &Enclosure| {
            (a.centre() - b.centre()).l1_norm() > 4.0 * (a.radius() + b.radius())
        };
        proofs
            .iter()
            .enumerate()
            .all(|(i, a)| proofs[..i].iter().all(|b| is_apart(a, b)))
            .then_some(proofs)
    }

    /// The centre and radius of a disk in the view that holds its roots well inside.
    pub fn surroundings(&self) -> (Complex64, f64) {
        let centre = self.points().sum::<Complex64>() / self.len() as f64;
        let extent = |member: &Member| (member.point - centre).norm_sqr().sqrt() + member.blur;
        let radius = 4.0 * self.0.iter().map(extent).fold(0.0, f64::max);
        (centre, radius.min(1.0 - centre.norm_sqr().sqrt()).clamp(RADII.0, RADII.1))
    }
}
