//! Some of the disks of a ledger, known by their centres.

use std::sync::OnceLock;

use kantorovich::Disk;
use numeric_runtime::share;
use rustc_hash::FxHashSet;

/// A disk is picked if it, or its mirror image, has about the centre of one that was. Picking too many only wastes work.
#[derive(Default)]
pub(crate) struct Picked {
    keys: Vec<[i64; 3]>,
    set: OnceLock<FxHashSet<[i64; 3]>>,
    /// Whether no disk of the list was passed over.
    pub(super) is_all: bool,
}

fn key(disk: &Disk) -> [i64; 3] {
    let centre = disk.to_wide();
    let units = (1u64 << 44) as f64;
    let z = centre.mantissa() * units;
    [z.re.round() as i64, z.im.abs().round() as i64, centre.exponent()]
}

impl Picked {
    /// The disks of a list that pass a test.
    pub fn among(disks: &[Disk], test: impl Fn(&Disk) -> bool + Sync) -> Self {
        let keys =
            share::gather(disks.len(), share::RUN, |i| test(&disks[i]).then(|| key(&disks[i])));
        Self { is_all: keys.len() == disks.len(), keys, set: OnceLock::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn has(&self, disk: &Disk) -> bool {
        self.set.get_or_init(|| self.keys.iter().copied().collect()).contains(&key(disk))
    }

    /// Whether it seems to be all of a list.
    pub fn is_all_of(&self, disks: &[Disk]) -> bool {
        self.is_all
            && self.keys.len() == disks.len()
            && self.keys.first() == disks.first().map(key).as_ref()
    }
}

impl<'d> FromIterator<&'d Disk> for Picked {
    fn from_iter<I: IntoIterator<Item = &'d Disk>>(disks: I) -> Self {
        Self { keys: disks.into_iter().map(key).collect(), ..Self::default() }
    }
}
