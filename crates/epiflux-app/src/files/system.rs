//! Asks the file system about a name, where Windows and macOS differ from Linux.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::path::Path;

/// Fails if the file that is there is held by another program, so that it could not be replaced.
#[cfg(windows)]
pub(super) fn check_not_held(path: &Path) -> io::Result<()> {
    use std::os::windows::fs::OpenOptionsExt;
    /// The right that a rename needs, and that Excel does not share.
    const DELETE: u32 = 0x1_0000;
    File::options().access_mode(DELETE).open(path).map(drop)
}

/// Fails if the file that is there is held by another program, as on a share of a Windows machine.
#[cfg(not(windows))]
pub(super) fn check_not_held(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{ExecutableFileBusy, ResourceBusy};
    match File::options().write(true).open(path) {
        Err(cause) if matches!(cause.kind(), ResourceBusy | ExecutableFileBusy) => Err(cause),
        // Here a rename needs no right to the file that it replaces.
        _ => Ok(()),
    }
}

/// Whether this folder takes two names for one, as most on Windows and macOS do `a.csv` and `A.csv`.
pub(super) fn are_one_name(folder: &Path, one: &OsStr, other: &OsStr) -> bool {
    if one.is_ascii() && other.is_ascii() && !one.eq_ignore_ascii_case(other) {
        return false;
    }
    let Ok(probe) = tempfile::Builder::new().prefix(".epiflux-").suffix(one).tempfile_in(folder) else { return false };
    let name = probe.path().file_name().unwrap_or_default().as_encoded_bytes();
    let mut twin = OsString::from(&*String::from_utf8_lossy(&name[..name.len() - one.len()]));
    twin.push(other);
    folder.join(twin).exists()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_names_are_one_where_the_folder_finds_a_file_by_either() {
        let folder = tempfile::tempdir().unwrap();
        for (one, other) in [("a.csv", "A.csv"), ("\u{e9}.csv", "e\u{301}.csv"), ("b.csv", "b.csv"), ("c.csv", "d.csv")]
        {
            let answer = are_one_name(folder.path(), one.as_ref(), other.as_ref());
            assert_eq!(folder.path().read_dir().unwrap().count(), 0);
            File::create(folder.path().join(one)).unwrap();
            assert_eq!(answer, folder.path().join(other).exists(), "{one} and {other}");
            std::fs::remove_file(folder.path().join(one)).unwrap();
        }
    }
}
