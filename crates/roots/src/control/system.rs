//! How much memory this process may still take.

use std::fs;
use std::path::Path;

/// The address space that each thread's stack and heap reserve without using it.
const RESERVED: u64 = 80 << 20;

/// The bytes that this process may still take, if the system tells. It heeds the free memory, limits on
/// the address space, and control groups.
pub fn available_memory() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    let (limits, status) = (read("/proc/self/limits"), read("/proc/self/status"));
    let reserved = RESERVED * rayon::current_num_threads() as u64;
    let left = |limit: &str, used: &str| {
        Some(field(&limits, limit)?.saturating_sub(1024 * field(&status, used)?))
    };
    let limits = [
        Some(system.available_memory()).filter(|&bytes| bytes > 0),
        left("Max address space", "VmSize:").map(|bytes| bytes - reserved.min(bytes / 2)),
        left("Max data size", "VmData:"),
        in_groups(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup")),
    ];
    limits.into_iter().flatten().min()
}

/// The number after `name` at the start of a line.
fn field(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
}

/// The least room in the control groups of this `membership`, and in all those above them. Cached files
/// do not count, since the kernel gives them up.
fn in_groups(membership: &str, mount: &Path) -> Option<u64> {
    let room = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limit, used) = match controllers {
            "" => (mount.to_owned(), "memory.max", "anon "),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (mount.join("memory"), "memory.limit_in_bytes", "total_rss ")
            }
            _ => return None,
        };
        let in_group = |group: &Path| {
            let read =
                |name: &str| fs::read_to_string(mount.join(group).join(name)).unwrap_or_default();
            Some(
                field(&read(limit), "")?
                    .saturating_sub(field(&read("memory.stat"), used).unwrap_or(0)),
            )
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(in_group).min()
    };
    membership.lines().filter_map(room).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_of_nested_groups_counts() {
        let mount = tempfile::tempdir().unwrap();
        let files = [
            ("a/memory.max", "5000\n"),
            ("a/memory.stat", "file 900\nanon 1000\n"),
            ("a/b/memory.max", "max\n"),
            ("a/b/c/memory.max", "4500\n"),
            ("memory/old/memory.limit_in_bytes", "300\n"),
        ];
        for (name, text) in files {
            let path = mount.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        assert_eq!(in_groups("0::/a/b/c\n", mount.path()), Some(4000));
        assert_eq!(in_groups("5:cpu:/a\n4:memory:/old/job\n", mount.path()), Some(300));
        assert_eq!(in_groups("0::/\n", mount.path()), None);
    }
}
