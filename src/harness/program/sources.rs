//! The files that make up a program, as far as they can be told without running it.

use crate::error::Result;
use crate::harness::files::hash_of_file;
use std::collections::{BTreeSet, HashMap, VecDeque};
use std::io::Read;
use std::path::{Path, PathBuf};

const SOURCE_EXTENSIONS: &str = "awk bash c cc cjs class clj cpp cs cxx dylib f f90 gms go groovy \
    h hpp hs jar java jl js kt kts lua m mjs ml mod mzn php pl pm pxd py pyx r rb rs scala sh so \
    swift tcl ts zig zpl zsh";
/// Folders of what is installed or built, not written.
const FOREIGN_FOLDERS: [&str; 4] = ["__pycache__", "node_modules", "site-packages", "target"];
/// A folder that holds one of these is an environment or a cache.
const FOREIGN_MARKS: [&str; 3] = ["pyvenv.cfg", "conda-meta", "CACHEDIR.TAG"];
/// A program may lie in a home folder, with everything else below it.
const MOST_ENTRIES: usize = 20_000;

/// Reads each file and folder once, however many methods share it.
#[derive(Default)]
pub(crate) struct Sources {
    hashes: HashMap<PathBuf, String>,
    /// The sources in and below a folder, and whether those are all.
    found: HashMap<PathBuf, (Vec<PathBuf>, bool)>,
}

/// The files of one program.
pub(super) struct Files {
    pub hashes: Vec<String>,
    /// A folder of its sources that was too large to search to the end.
    pub crowded_folder: Option<PathBuf>,
}

impl Sources {
    /// Those of a command that runs in `folder`, and the `listed` ones.
    pub(super) fn files(
        &mut self,
        executable: &Path,
        words: &[String],
        folder: &Path,
        listed: &[PathBuf],
    ) -> Result<Files> {
        let arguments = &words[1..];
        let values = arguments.iter().filter_map(|word| Some(word.split_once('=')?.1));
        let named = arguments.iter().map(String::as_str).chain(values).map(|it| folder.join(it));
        let named = Vec::from_iter(named.filter(|file| file.is_file()));
        let given = [&[executable.to_owned()], &named[..], listed].concat();
        let mut hashes = given.iter().map(|file| self.hash(file)).collect::<Result<Vec<_>>>()?;

        let own = words[0].contains('/').then_some(executable).into_iter();
        let scripts = own.chain(named.iter().map(PathBuf::as_path)).filter(|it| is_script(it));
        let mut homes = Vec::from_iter(scripts.filter_map(home_of));
        // A command such as `python -m mine` finds its code in the folder where it runs.
        if homes.is_empty() {
            homes.extend(folder.canonicalize());
        }
        let mut crowded_folder = None;
        let mut seen = BTreeSet::from_iter(given.iter().flat_map(|file| file.canonicalize()));
        for home in homes {
            let found = self.found.entry(home.clone()).or_insert_with(|| sources_below(&home));
            let (below, are_all) = found.clone();
            crowded_folder = crowded_folder.or((!are_all).then(|| home.clone()));
            for file in below.into_iter().filter(|file| seen.insert(file.clone())) {
                // What cannot be read is no part of the program.
                if let (Ok(name), Ok(hash)) = (file.strip_prefix(&home), self.hash(&file)) {
                    hashes.push(format!("{} {hash}", name.display()));
                }
            }
        }
        Ok(Files { hashes, crowded_folder })
    }

    fn hash(&mut self, file: &Path) -> Result<String> {
        if !self.hashes.contains_key(file) {
            self.hashes.insert(file.to_owned(), hash_of_file(file)?);
        }
        Ok(self.hashes[file].clone())
    }
}

/// `None` for a script that was installed into an environment's `bin`.
fn home_of(script: &Path) -> Option<PathBuf> {
    let home = script.canonicalize().ok()?.parent()?.to_owned();
    let is_installed = home.ends_with("bin") && home.parent().is_some_and(is_foreign);
    (!is_installed).then_some(home)
}

fn is_source(file: &Path) -> bool {
    let extension = file.extension().unwrap_or_default();
    SOURCE_EXTENSIONS.split_whitespace().any(|known| extension.eq_ignore_ascii_case(known))
}

fn is_script(file: &Path) -> bool {
    let mut start = [0; 2];
    let read = std::fs::File::open(file).and_then(|mut content| content.read_exact(&mut start));
    is_source(file) || read.is_ok() && start == *b"#!"
}

/// The nearest first, so that a search that is cut short has found what matters most.
fn sources_below(home: &Path) -> (Vec<PathBuf>, bool) {
    let (mut sources, mut folders, mut entries) =
        (Vec::new(), VecDeque::from([home.to_owned()]), 0);
    let mut visited = BTreeSet::new();
    while let Some(folder) = folders.pop_front() {
        if entries > MOST_ENTRIES {
            return (sources, false);
        }
        // Links may lead in a ring.
        if !folder.canonicalize().is_ok_and(|real| visited.insert(real)) {
            continue;
        }
        let listing = std::fs::read_dir(&folder).into_iter().flatten().flatten();
        for name in BTreeSet::from_iter(listing.map(|entry| entry.file_name())) {
            let path = folder.join(&name);
            entries += 1;
            if name.as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if is_source(&path) && path.is_file() {
                sources.push(path);
            } else if path.is_dir() && !is_foreign(&path) {
                folders.push_back(path);
            }
        }
    }
    (sources, true)
}

/// A results folder is too, though it may hold a script for Slurm.
fn is_foreign(folder: &Path) -> bool {
    let holds = |name: &&str| folder.join(name).exists();
    FOREIGN_FOLDERS.iter().any(|name| folder.ends_with(name))
        || FOREIGN_MARKS.iter().any(holds)
        || ["runs", "running"].iter().all(holds)
}
