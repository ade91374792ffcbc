//! How much memory munu may use, and how much it does. Both come from Linux's `/proc`.

use rustix::process::Pid;
use std::fs;
use std::path::Path;

/// Three quarters of what the machine and munu's control groups allow, which leaves room for the caller.
pub fn default_limit() -> Option<u64> {
    let machine = size_in("/proc/meminfo", "MemTotal:");
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let tightest = control_group_limits(Path::new("/sys/fs/cgroup"), &groups).into_iter().chain(machine).min()?;
    Some(tightest / 4 * 3)
}

/// The limits of the listed groups and of their ancestors, in either version of the hierarchy.
fn control_group_limits(mount: &Path, groups: &str) -> Vec<u64> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let (hierarchy, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("", "memory.max", group),
            [_, "memory", group] => ("memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = fs::read_to_string(mount.join(hierarchy).join(ancestor).join(file)).unwrap_or_default();
            limits.extend(text.trim().parse::<u64>());
        }
    }
    limits
}

/// Resident memory that no file backs.
pub fn private_bytes(process: Pid) -> u64 {
    size_in(&format!("/proc/{}/status", process.as_raw_nonzero()), "RssAnon:").unwrap_or(0)
}

/// The bytes on the line `key N kB`.
fn size_in(file: &str, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let kilobytes: u64 =
        text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes * 1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_is_bound_by_its_ancestors() {
        let mount = tempfile::tempdir().unwrap();
        for (file, text) in
            [("a/memory.max", "700\n"), ("a/b/memory.max", "max\n"), ("memory/memory.limit_in_bytes", "9")]
        {
            fs::create_dir_all(mount.path().join(file).parent().unwrap()).unwrap();
            fs::write(mount.path().join(file), text).unwrap();
        }
        assert_eq!(control_group_limits(mount.path(), "0::/a/b\n"), [700]);
        assert_eq!(control_group_limits(mount.path(), "5:cpu:/a\n4:memory:/elsewhere\n"), [9]);
    }
}
