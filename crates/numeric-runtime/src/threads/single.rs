//! The calling thread alone, for a build without threads.

/// The calling thread, in the place of a pool.
#[derive(Debug)]
pub struct Pool(());

impl Pool {
    /// Starts no thread.
    pub fn new(_threads: usize) -> std::io::Result<Self> {
        Ok(Self(()))
    }

    /// One.
    pub fn threads(&self) -> usize {
        1
    }

    pub(crate) fn install(&self, work: &mut (dyn FnMut() + Send)) {
        crate::environment::standard(work);
    }
}

pub fn current() -> usize {
    1
}

pub fn are_standard() -> bool {
    true
}

pub fn join(left: impl FnOnce(), right: impl FnOnce()) {
    left();
    right();
}

pub use join as beside;

pub fn for_each(count: usize, task: impl Fn(usize)) {
    (0..count).for_each(task);
}

pub fn append<T: Clone>(list: &mut Vec<T>, item: T, count: usize, _run: usize) {
    list.resize(list.len() + count, item);
}
