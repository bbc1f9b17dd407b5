//! Copies of a program's answers, each named by the time at which it appeared.

use crate::error::{Error, Result};
use crate::harness::files::hash_of_file;
use crate::harness::program::ANSWER_FILE;
use crate::harness::record::now_s;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

const FOLDER: &str = "sightings";
const DRAFT: &str = "sighting";
/// Beyond these, the answers that stood for the shortest share of the run make room.
const MOST_COPIES: usize = 1000;
const MOST_BYTES: u64 = 256 << 20;

pub(super) struct Sighting {
    /// Since 1970.
    pub at_s: f64,
    pub file: PathBuf,
}

/// Differs whenever a file has been written or replaced.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stamp {
    /// Since 1970. Unlike the time of modification, this does not come along with a copied file.
    pub changed_at_s: f64,
    inode: u64,
    bytes: u64,
}

impl Stamp {
    /// `None` unless it is a plain file, or a link to one.
    pub fn of(file: &Path) -> Option<Self> {
        let changed = |it: &std::fs::Metadata| it.ctime() as f64 + it.ctime_nsec() as f64 / 1e9;
        let content = file.metadata().ok().filter(std::fs::Metadata::is_file)?;
        // A link was made before or after what it points to.
        let changed_at_s = changed(&content).max(changed(&file.symlink_metadata().ok()?));
        Some(Self { changed_at_s, inode: content.ino(), bytes: content.len() })
    }
}

/// Looks at the answer's file from time to time, while the program runs.
pub(super) struct Lookout {
    scratch: PathBuf,
    looked_at_s: f64,
    last_stamp: Option<Stamp>,
    last_hash: String,
    /// With their sizes.
    kept: Vec<(Sighting, u64)>,
}

impl Lookout {
    pub fn new(scratch: &Path) -> Result<Self> {
        std::fs::create_dir(scratch.join(FOLDER)).map_err(Error::io(scratch))?;
        let (last_stamp, last_hash, kept) = Default::default();
        Ok(Self { scratch: scratch.to_owned(), looked_at_s: now_s(), last_stamp, last_hash, kept })
    }

    /// Keeps the answer if it is new. One that cannot be copied just now is passed over.
    pub fn look(&mut self) {
        let last_look_s = std::mem::replace(&mut self.looked_at_s, now_s());
        let (answer, draft) = (self.scratch.join(ANSWER_FILE), self.scratch.join(DRAFT));
        let is_news = |it: &Stamp| Some(*it) != self.last_stamp && it.bytes <= MOST_BYTES;
        let Some(stamp) = Stamp::of(&answer).filter(is_news) else { return };
        let Ok(Some(bytes)) = copy_unless_written_to(&answer, &draft) else { return };
        // If the answer was replaced meanwhile, the copy may be of the newer one.
        let is_settled = Stamp::of(&answer) == Some(stamp);
        self.last_stamp = Some(stamp);
        // A file is empty for a moment whenever it is written over.
        let is_new = |hash: &String| bytes > 0 && *hash != self.last_hash;
        let Some(hash) = hash_of_file(&draft).ok().filter(is_new) else { return };
        // A file's time comes from a coarser clock, or from another machine's.
        let at_s =
            if is_settled { stamp.changed_at_s.min(now_s()).max(last_look_s) } else { now_s() };
        let file = self.scratch.join(FOLDER).join(at_s.to_string());
        if std::fs::rename(draft, &file).is_ok() {
            self.last_hash = hash;
            self.kept.push((Sighting { at_s, file }, bytes));
            self.make_room();
        }
    }

    /// The first and the last answer always stay.
    fn make_room(&mut self) {
        let kept = &mut self.kept;
        while kept.len() > MOST_COPIES || kept.iter().map(|it| it.1).sum::<u64>() > MOST_BYTES {
            let since_first = |place: usize| kept[place].0.at_s - kept[0].0.at_s;
            let stood = |&place: &usize| 1.0 - since_first(place) / since_first(place + 1);
            let briefest = (1..kept.len() - 1).min_by(|a, b| stood(a).total_cmp(&stood(b)));
            let Some(place) = briefest else { return };
            let _ = std::fs::remove_file(kept.remove(place).0.file);
        }
    }
}

/// Gives the number of bytes. A file that is renamed over the original meanwhile does no harm.
fn copy_unless_written_to(original: &Path, copy: &Path) -> std::io::Result<Option<u64>> {
    let mut original = File::open(original)?;
    let before = original.metadata()?;
    let bytes = std::io::copy(&mut original.by_ref().take(MOST_BYTES), &mut File::create(copy)?)?;
    let after = original.metadata()?;
    Ok((before.modified()? == after.modified()? && [before.len(), after.len()] == [bytes; 2])
        .then_some(bytes))
}

/// The earlier answers of a program that has ended, in order, and its last.
pub(super) fn all(scratch: &Path, was_cut_short: bool) -> (Vec<Sighting>, Option<Sighting>) {
    let entries = std::fs::read_dir(scratch.join(FOLDER)).into_iter().flatten().flatten();
    let sighting = |entry: std::fs::DirEntry| {
        Some(Sighting { at_s: entry.file_name().to_str()?.parse().ok()?, file: entry.path() })
    };
    let mut all = Vec::from_iter(entries.filter_map(sighting));
    all.sort_by(|a, b| a.at_s.total_cmp(&b.at_s));
    let file = scratch.join(ANSWER_FILE);
    let last = match Stamp::of(&file) {
        // It was stopped while it wrote over its answer.
        None | Some(Stamp { bytes: 0, .. }) if was_cut_short => all.pop(),
        None => None,
        Some(Stamp { changed_at_s, .. }) => {
            let left = hash_of_file(&file).ok();
            // To write an answer again does not make it later.
            let at_s = match all.pop_if(|last| hash_of_file(&last.file).ok() == left) {
                Some(same) => same.at_s,
                None => all.last().map_or(changed_at_s, |last| changed_at_s.max(last.at_s)),
            };
            Some(Sighting { at_s, file })
        }
    };
    (all, last)
}

pub(super) fn any(scratch: &Path) -> bool {
    scratch.join(ANSWER_FILE).is_file()
        || std::fs::read_dir(scratch.join(FOLDER)).is_ok_and(|mut copies| copies.next().is_some())
}

/// Frees the room of a run that has been judged.
pub(super) fn discard(scratch: &Path) {
    let _ = std::fs::remove_dir_all(scratch.join(FOLDER));
}
