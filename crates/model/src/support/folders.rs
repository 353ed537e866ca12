//! Writes a folder of files that belong together, such as a certificate, whole or not at all.
//!
//! The files are built in a hidden folder. If the destination does not exist, one rename puts them
//! there. Otherwise they move in under a lock, and the file that marks the set as whole moves last.
//! No file of the user's is replaced or deleted.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::files::{self, FileError, InFile};

/// What a folder holds under the names that a new set of files needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupant {
    /// A set that serves as well as the new one. It stays, and the new one is dropped.
    Equivalent,
    /// A set of ours for the same purpose that no longer serves. The new one takes its place. The
    /// damage may be somebody's edit, so the old files are kept as `NAME.old`, except the marker.
    Damaged,
    /// Anything else. It stays, and the new set cannot go there.
    Foreign,
}

/// A set of files being written.
pub struct AtomicFolder {
    temporary: TempDir,
    files: PathBuf,
}

impl AtomicFolder {
    /// Starts a set of files on the same file system as `destination`.
    pub fn new(destination: &Path) -> Result<AtomicFolder, FileError> {
        let host = if destination.is_dir() { destination } else { files::make_parent(destination)? };
        let temporary =
            tempfile::Builder::new().prefix(files::DRAFT).tempdir_in(host).in_file(destination)?;
        let files = temporary.path().join("new");
        fs::create_dir(&files).in_file(destination)?;
        Ok(AtomicFolder { temporary, files })
    }

    /// The folder to write the files in.
    pub fn path(&self) -> &Path {
        &self.files
    }

    /// Moves the files into `destination`, and returns false if something foreign is in their way.
    ///
    /// The first of `names` is the marker of a whole set. `identify` is asked only if one of the
    /// names is taken, and no other run changes the folder meanwhile.
    pub fn commit<E: From<FileError>>(
        &self,
        destination: &Path,
        names: &[&str],
        identify: impl FnOnce() -> Result<Occupant, E>,
    ) -> Result<bool, E> {
        if !files::is_taken(destination) {
            match fs::rename(&self.files, destination) {
                Ok(()) => return Ok(true),
                // Another run was faster.
                Err(_) if files::is_taken(destination) => {}
                Err(cause) => return Err(FileError::new(destination, cause).into()),
            }
        }
        if !destination.is_dir() {
            return Ok(false);
        }
        // Some file systems cannot lock a folder. They still get the rename above.
        let _lock = File::open(destination).and_then(|folder| folder.lock().map(|()| folder));
        if names.iter().any(|name| files::is_taken(&destination.join(name))) {
            match identify()? {
                Occupant::Equivalent => return Ok(true),
                Occupant::Foreign => return Ok(false),
                Occupant::Damaged => {}
            }
        }
        rename_all(&self.moves(destination, names)).in_file(destination)?;
        Ok(true)
    }

    /// The renames that take the old files out, marker first, and put the new ones in, marker last.
    fn moves(&self, destination: &Path, names: &[&str]) -> Vec<(PathBuf, PathBuf)> {
        let mut moves = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let old = destination.join(name);
            if !files::is_taken(&old) {
                continue;
            }
            let is_marker = index == 0 && old.is_file();
            if is_marker || have_same_bytes(&old, &self.files.join(name)).unwrap_or(false) {
                moves.push((old, self.temporary.path().join(name)));
            } else {
                moves.push((old, files::free_name(&destination.join(format!("{name}.old")))));
            }
        }
        moves.extend(names.iter().rev().map(|name| (self.files.join(name), destination.join(name))));
        moves
    }
}

/// `folder`, then `folder-2` and so on. A folder without a name, such as `.`, gets numbered subfolders.
pub fn alternatives(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let numbered = move |copy: usize| match folder.file_name() {
        Some(name) => {
            let mut name = name.to_owned();
            name.push(format!("-{copy}"));
            folder.with_file_name(name)
        }
        None => folder.join(format!("kappasat-{copy}")),
    };
    std::iter::once(folder.to_owned()).chain((2..).map(numbered))
}

/// Does every rename, or undoes those before the one that fails.
fn rename_all(moves: &[(PathBuf, PathBuf)]) -> io::Result<()> {
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(error) = fs::rename(from, to) {
            for (from, to) in moves[..done].iter().rev() {
                let _ = fs::rename(to, from);
            }
            return Err(error);
        }
    }
    Ok(())
}

fn have_same_bytes(first: &Path, second: &Path) -> io::Result<bool> {
    if !first.is_file() {
        return Ok(false);
    }
    let mut first = BufReader::new(File::open(first)?);
    let mut second = BufReader::new(File::open(second)?);
    loop {
        let (left, right) = (first.fill_buf()?, second.fill_buf()?);
        let common = left.len().min(right.len());
        if common == 0 || left[..common] != right[..common] {
            return Ok(left.is_empty() && right.is_empty());
        }
        first.consume(common);
        second.consume(common);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: [&str; 2] = ["marker", "data"];

    fn commit(destination: &Path, text: &str, occupant: Occupant) -> bool {
        let set = AtomicFolder::new(destination).unwrap();
        NAMES.iter().for_each(|name| fs::write(set.path().join(name), text).unwrap());
        set.commit(destination, &NAMES, || Ok::<_, FileError>(occupant)).unwrap()
    }

    fn contents(folder: &Path) -> Vec<String> {
        let line = |path: PathBuf| {
            format!("{}={}", path.file_name().unwrap().display(), fs::read_to_string(&path).unwrap())
        };
        let mut lines: Vec<_> =
            fs::read_dir(folder).unwrap().map(|entry| line(entry.unwrap().path())).collect();
        lines.sort();
        lines
    }

    #[test]
    fn what_a_folder_holds_is_never_lost() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("set");
        drop(AtomicFolder::new(&folder).unwrap());
        assert!(contents(root.path()).is_empty());
        assert!(commit(&folder, "1", Occupant::Foreign));
        fs::write(folder.join("notes"), "mine").unwrap();
        assert!(commit(&folder, "2", Occupant::Equivalent) && !commit(&folder, "3", Occupant::Foreign));
        assert_eq!(contents(&folder), ["data=1", "marker=1", "notes=mine"]);
        assert!(commit(&folder, "4", Occupant::Damaged) && commit(&folder, "4", Occupant::Damaged));
        assert_eq!(contents(&folder), ["data.old=1", "data=4", "marker=4", "notes=mine"]);
    }

    #[test]
    fn of_many_runs_at_once_exactly_one_takes_the_folder() {
        for round in 0..20 {
            let root = tempfile::tempdir().unwrap();
            let folder = &root.path().join("set");
            if round % 2 == 0 {
                fs::create_dir(folder).unwrap();
            }
            let winners: Vec<usize> = std::thread::scope(|scope| {
                let start =
                    |run: usize| scope.spawn(move || commit(folder, &run.to_string(), Occupant::Foreign));
                let runs: Vec<_> = (0..4).map(start).collect();
                runs.into_iter()
                    .enumerate()
                    .filter_map(|(run, won)| won.join().unwrap().then_some(run))
                    .collect()
            });
            let [winner] = winners[..] else { panic!("{winners:?}") };
            assert_eq!(contents(folder), [format!("data={winner}"), format!("marker={winner}")]);
        }
    }

    #[test]
    fn a_move_that_fails_half_way_is_undone() {
        let root = tempfile::tempdir().unwrap();
        assert!(commit(root.path(), "1", Occupant::Foreign));
        let set = AtomicFolder::new(root.path()).unwrap();
        fs::write(set.path().join("data"), "2").unwrap();
        assert!(set.commit(root.path(), &NAMES, || Ok::<_, FileError>(Occupant::Damaged)).is_err());
        drop(set);
        assert_eq!(contents(root.path()), ["data=1", "marker=1"]);
    }
}
