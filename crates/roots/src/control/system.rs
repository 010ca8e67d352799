//! How much memory this process may still take.

/// The bytes that this process may still take, if the system tells. On Linux it heeds limits on the address space and
/// control groups, besides the free memory.
pub fn available_memory() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return linux::available_memory();
    #[cfg(not(target_os = "linux"))]
    {
        let mut system = sysinfo::System::new().ok()?;
        system.refresh_memory();
        Some(system.available_memory()).filter(|&bytes| bytes > 0)
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::path::Path;

    use procfs::process::{Limit, LimitValue, Process};
    use procfs::{Current, Meminfo, ProcessCGroup};

    /// The address space that each thread's stack and heap reserve without using it.
    const RESERVED: u64 = 80 << 20;

    pub fn available_memory() -> Option<u64> {
        let process = Process::myself().ok()?;
        let free = Meminfo::current().ok().and_then(|memory| memory.mem_available);
        let groups = process.cgroups().into_iter().flatten();
        let in_groups = groups.filter_map(|group| in_group(&group, Path::new("/sys/fs/cgroup")));
        in_groups.chain(free).chain(in_limits(&process)).min()
    }

    /// The room under `ulimit -v` and `ulimit -d`.
    fn in_limits(process: &Process) -> Option<u64> {
        let limits = process.limits().ok()?;
        let pages = process.statm().ok()?;
        let left = |limit: Limit, pages: u64| match limit.soft_limit {
            LimitValue::Value(most) => Some(most.saturating_sub(pages * procfs::page_size())),
            LimitValue::Unlimited => None,
        };
        let reserved = RESERVED * numeric_runtime::share::threads() as u64;
        let addresses = left(limits.max_address_space, pages.size);
        let addresses = addresses.map(|bytes| bytes - reserved.min(bytes / 2));
        addresses.into_iter().chain(left(limits.max_data_size, pages.data)).min()
    }

    /// The least room in a control group and those above it. Cached files are not counted as used, since the kernel
    /// gives them up. Those of a tmpfs are, since it cannot.
    fn in_group(group: &ProcessCGroup, mount: &Path) -> Option<u64> {
        let (mount, limit, kept) = if group.hierarchy == 0 {
            (mount.to_owned(), "memory.max", ["anon", "shmem"])
        } else if group.controllers.iter().any(|name| name == "memory") {
            (mount.join("memory"), "memory.limit_in_bytes", ["total_rss", "total_shmem"])
        } else {
            return None;
        };
        let room = |path: &Path| {
            let read = |name| fs::read_to_string(mount.join(path).join(name)).unwrap_or_default();
            let limit: u64 = read(limit).trim().parse().ok()?;
            let statistics = read("memory.stat");
            let entries = statistics.lines().filter_map(|line| line.split_once(' '));
            let used = entries.filter(|(name, _)| kept.contains(name));
            let used = used.filter_map(|(_, bytes)| bytes.parse::<u64>().ok());
            Some(limit.saturating_sub(used.sum()))
        };
        Path::new(group.pathname.trim_start_matches('/')).ancestors().filter_map(room).min()
    }

    #[cfg(test)]
    mod tests {
        use procfs::{FromBufRead, ProcessCGroups};

        use super::*;

        #[test]
        fn the_tightest_of_nested_groups_counts_and_a_tmpfs_is_not_free() {
            let mount = tempfile::tempdir().unwrap();
            let files = [
                ("a/memory.max", "5000\n"),
                ("a/memory.stat", "file 900\nanon 1000\nshmem 200\nanon_thp 7\n"),
                ("a/b/memory.max", "max\n"),
                ("a/b/c/memory.max", "4500\n"),
                ("memory/old/memory.limit_in_bytes", "300\n"),
                ("memory/old/memory.stat", "total_cache 90\ntotal_rss 10\ntotal_shmem 40\n"),
            ];
            for (name, text) in files {
                let path = mount.path().join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, text).unwrap();
            }
            let room = |line: &str| {
                let groups = ProcessCGroups::from_buf_read(line.as_bytes()).unwrap();
                in_group(&groups.0[0], mount.path())
            };
            assert_eq!(room("0::/a/b/c"), Some(3800));
            assert_eq!(room("4:memory:/old/job"), Some(250));
            assert_eq!(room("5:cpu:/a"), None);
            assert_eq!(room("0::/"), None);
        }
    }
}
