//! Disks that keep their indices in a list, while those of a ledger shrink and change places.

use std::borrow::Cow;
use std::slice;
use std::sync::OnceLock;

use bigfloat_series::Bound;
use kantorovich::Disk;
use kantorovich::nearby::Tree;
use numeric_runtime::share;

use super::digits;
use crate::control::Shortfall;
use crate::isolated::Isolated;
use crate::steps::origin::add_zeros;

/// Finds the disks of a list that share roots with another disk of the same polynomial.
///
/// Those are the ones that meet it: the smaller of two such disks lies within the margin of the larger.
struct Finder<'l> {
    list: &'l [Disk],
    tree: OnceLock<Tree<'l, ()>>,
}

impl<'l> Finder<'l> {
    fn new(list: &'l [Disk]) -> Self {
        Self { list, tree: OnceLock::new() }
    }

    fn meeting(&self, disk: &Disk) -> Vec<usize> {
        // In a list that is in order, a disk with the same roots is nearly always next to where this one would be.
        let place = self.list.partition_point(|other| other.order(disk).is_lt());
        let is_same = |&i: &usize| {
            self.list.get(i).is_some_and(|other| {
                other.multiplicity() == disk.multiplicity()
                    && (disk.holds(other) || other.holds(disk))
            })
        };
        let near =
            [0, -1, 1, -2].map(|step| place.wrapping_add_signed(step)).into_iter().find(is_same);
        let in_tree = || {
            self.tree
                .get_or_init(|| Tree::new(self.list))
                .within(&disk.centre().into(), disk.radius())
        };
        near.map_or_else(in_tree, |index| vec![index])
    }
}

/// For each old disk, the new disks of the same polynomial that share roots with it.
pub(super) fn counterparts(old: &[Disk], new: &[Disk]) -> Vec<Vec<usize>> {
    let finder = Finder::new(new);
    share::gather(old.len(), 256, |i| [finder.meeting(&old[i])])
}

/// A test for the disks of a ledger that share roots with a list, themselves or by their mirror images.
pub(super) fn among(list: &[Disk], is_real: bool) -> impl Fn(&Disk) -> bool + Sync {
    let finder = Finder::new(list);
    move |disk| {
        !finder.meeting(disk).is_empty() || is_real && !finder.meeting(&disk.conj()).is_empty()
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

/// A disk with its digits for each of a list, and why any falls short.
pub(super) fn shrink(
    isolated: &mut Isolated,
    list: &[Disk],
    goal: Bound,
) -> (Vec<Disk>, Option<Shortfall>) {
    let has_digits = digits::test(isolated, goal);
    let census = isolated.census();
    // A real ledger keeps only the upper of two mirror images, and the list has that one next if it has both.
    let is_real = census.is_real();
    let is_lower = |i: usize| is_real && list[i].half_plane().is_lt();
    let has_mirror =
        |i: usize| is_lower(i) && list.get(i + 1).is_some_and(|next| list[i].is_mirror_of(next));
    let upper =
        |i: usize| if is_lower(i) { Cow::Owned(list[i].conj()) } else { Cow::Borrowed(&list[i]) };
    let open: Vec<_> =
        (0..list.len()).filter(|&i| !has_digits(&list[i]) && !has_mirror(i)).collect();
    let find = |isolated: &Isolated| {
        let finder = Finder::new(isolated.census().disks());
        share::gather(open.len(), 256, |k| [finder.meeting(&upper(open[k]))])
    };
    let is_all =
        list.iter().map(Disk::multiplicity).sum::<usize>() >= census.count() + isolated.zeros();
    let short = |isolated: &Isolated| {
        if is_all {
            return isolated.pick(|disk| !has_digits(disk));
        }
        let own = find(isolated).into_iter().flatten().map(|i| &isolated.census().disks()[i]);
        own.filter(|disk| !has_digits(disk)).collect()
    };
    let shortfall =
        if open.is_empty() { None } else { digits::refine(isolated, goal, short).err() };

    let new = isolated.census().disks();
    let doubtful_zeros = isolated.proved_zeros().is_none().then(|| isolated.zeros());
    let mut disks = list.to_vec();
    for (&i, parts) in open.iter().zip(find(isolated)) {
        let [only] = parts[..] else { continue };
        let mut smaller = successor(&list[i], &new[only]);
        doubtful_zeros.and_then(|zeros| add_zeros(slice::from_mut(&mut smaller), zeros));
        if smaller.multiplicity() == list[i].multiplicity() && smaller.radius() < list[i].radius() {
            if i > 0 && has_mirror(i - 1) {
                disks[i - 1] = smaller.conj();
            }
            disks[i] = if is_lower(i) { smaller.conj() } else { smaller };
        }
    }
    let reason = shortfall.or(isolated.verdict().err()).unwrap_or(Shortfall::Stalled);
    let is_short = !disks.iter().all(has_digits);
    (disks, is_short.then_some(reason))
}
