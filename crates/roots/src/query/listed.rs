//! Disks that keep their indices in a list, while those of a ledger shrink and change places.

use std::sync::OnceLock;

use bigfloat_series::Bound;
use kantorovich::Disk;
use kantorovich::nearby::Tree;
use numeric_runtime::share;

use super::digits;
use crate::control::Shortfall;
use crate::isolated::Isolated;

/// For each old disk, the new disks of the same polynomial that share roots with it.
///
/// Those are the ones that meet it: the smaller of two such disks lies within the margin of the larger.
pub(super) fn counterparts(old: &[Disk], new: &[Disk]) -> Vec<Vec<usize>> {
    let is_same = |i: usize| {
        new.get(i)
            .is_some_and(|disk| disk.multiplicity() == old[i].multiplicity() && old[i].holds(disk))
    };
    let tree = (!(0..old.len()).all(is_same)).then(|| Tree::<()>::new(new));
    share::gather(old.len(), 256, |i| match tree.as_ref().filter(|_| !is_same(i)) {
        Some(tree) => [tree.within(&old[i].centre().into(), old[i].radius())],
        None => [vec![i]],
    })
}

/// A test for the disks of a ledger that share roots with a list, themselves or by their mirror images.
pub(super) fn among<'l>(
    list: &'l [Disk],
    isolated: &Isolated,
) -> impl Fn(&Disk) -> bool + Sync + use<'l> {
    let (census, tree) = (isolated.census(), OnceLock::new());
    let roots: usize = list.iter().map(Disk::multiplicity).sum();
    let (is_all, is_real) = (roots >= census.count() + isolated.zeros(), census.is_real());
    move |disk| {
        let meets = |centre| {
            !tree.get_or_init(|| Tree::<()>::new(list)).within(&centre, disk.radius()).is_empty()
        };
        is_all || meets(disk.centre().into()) || is_real && meets(disk.centre().conj().into())
    }
}

/// A new disk of the roots of an old one, which is real if that was.
pub(super) fn successor(old: &Disk, new: &Disk) -> Disk {
    let mut new = new.clone();
    if old.is_real() && !new.is_real() {
        new.fold_up();
    }
    new
}

/// A disk with its digits for each of a list, and why any is left as it was or falls short.
pub(super) fn shrink(
    isolated: &mut Isolated,
    list: &[Disk],
    goal: Bound,
) -> (Vec<Disk>, Option<Shortfall>) {
    let (has_digits, is_listed) = (digits::test(isolated, goal), among(list, isolated));
    let mut shortfall = digits::reach(isolated, goal, &is_listed).err();
    let mut census = isolated.census().clone();
    census.retain(is_listed);
    let new = census.into_disks(isolated.proved_zeros().unwrap_or(0));
    let better =
        |(old, parts): (&Disk, Vec<usize>)| match parts[..] {
            [i] if new[i].multiplicity() == old.multiplicity() => {
                if new[i].radius() < old.radius() { successor(old, &new[i]) } else { old.clone() }
            }
            _ => {
                let reason = isolated.ledger().verdict().err().unwrap_or(Shortfall::Stalled);
                shortfall = shortfall.or((!has_digits(old)).then_some(reason));
                old.clone()
            }
        };
    (list.iter().zip(counterparts(list, &new)).map(better).collect(), shortfall)
}
