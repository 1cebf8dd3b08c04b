//! Puts the shards of a sweep back together.

use std::fs::File;

use epiflux_core::{Control, Error, Result, internal};
use epiflux_data::spelling::{Given, option_with};

use super::folder::unreadable;
use super::lines::{Reader, SoundPart, sound_part, start_of_rows};
use super::{Folder, Layout, Row, Shard};

const MOST_NAMED: usize = 20;

/// Every shard of one sweep, each found once and complete.
#[derive(Debug)]
pub struct Merge<'a> {
    /// In the order of their numbers.
    shards: Vec<(Shard, &'a Folder)>,
    /// The numbers of those with runs that are worth another try.
    with_mishaps: Vec<u32>,
}

impl<'a> Merge<'a> {
    /// Looks through the folders. The error names each shard that is missing, unfinished or repeated.
    pub fn new(folders: &'a [Folder]) -> Result<Self> {
        let first = folders.first().ok_or_else(|| Error::bad_input("there is no folder to merge"))?;
        let mut shards = Vec::new();
        for folder in folders {
            if let Some(difference) = folder.layout().difference(first.layout()) {
                let its = folder.path.display();
                let firsts = first.path.display();
                return Err(Error::bad_input(format!(
                    "{its} is not the sweep of {firsts}: it was begun with {difference}"
                )));
            }
            shards.extend(folder.shards()?.into_iter().map(|shard| (shard, folder)));
        }
        shards.sort_by_key(|(shard, _)| *shard);
        let Some((least, _)) = shards.first() else {
            return Err(Error::bad_input(format!("{} holds no shard yet", first.path.display())));
        };
        let (most, _) = shards[shards.len() - 1];
        if least.count != most.count {
            return Err(Error::bad_input(format!(
                "the shards {least} and {most} do not divide the sweep in the same way"
            ))
            .help(format!("give all jobs the same N in {}", option_with("shard", Given::Word("K/N")))));
        }
        let mut this = Self { shards, with_mishaps: Vec::new() };
        this.check().map(|()| this)
    }

    fn check(&mut self) -> Result<()> {
        let count = self.shards[0].0.count;
        let runs = self.layout().runs();
        let is_absent = |number: &u32| self.shards.binary_search_by_key(number, |(shard, _)| shard.number).is_err();
        let mut wanted: Vec<u32> = (1..=count).filter(is_absent).collect();
        let missing = if wanted.is_empty() { Vec::new() } else { vec![ranges(&wanted)] };
        let mut repeated = Vec::new();
        let mut unfinished = Vec::new();
        for copies in self.shards.chunk_by(|one, other| one.0 == other.0) {
            let (shard, folder) = copies[0];
            if copies.len() > 1 {
                let places: Vec<_> = copies.iter().map(|(_, folder)| folder.path.display().to_string()).collect();
                repeated.push(format!("{} (in {})", shard.number, places.join(" and ")));
                continue;
            }
            let SoundPart { rows: done, mishaps, .. } = sound_part(folder, shard, &open(folder, shard)?)?;
            self.with_mishaps.extend((!mishaps.is_empty()).then_some(shard.number));
            if done < shard.len(runs) {
                unfinished.push(format!("{} ({done} of {} runs)", shard.number, shard.len(runs)));
                wanted.push(shard.number);
            }
        }
        let kinds = [("missing", missing), ("unfinished", unfinished), ("repeated", repeated)];
        let faults: Vec<String> = kinds
            .iter()
            .filter(|(_, all)| !all.is_empty())
            .map(|(kind, all)| {
                let more = if all.len() > MOST_NAMED {
                    format!(" and {} more", all.len() - MOST_NAMED)
                } else {
                    String::new()
                };
                format!("{kind}: {}{more}", all[..all.len().min(MOST_NAMED)].join(", "))
            })
            .collect();
        if faults.is_empty() {
            return Ok(());
        }
        wanted.sort_unstable();
        let shards = if count == 1 { "one shard".into() } else { format!("{count} shards") };
        let help = match count {
            _ if wanted.is_empty() => "keep one copy of each shard".into(),
            1 => "run the sweep again: it goes on where it stopped".into(),
            _ => format!("run the sweep again{}", self.with_shards(&wanted)),
        };
        Err(Error::bad_input(format!("cannot merge this sweep of {shards}; {}", faults.join("; "))).help(help))
    }

    fn with_shards(&self, numbers: &[u32]) -> String {
        match self.shards[0].0.count {
            1 => String::new(),
            count => {
                let shard = option_with("shard", Given::Word(&format!("K/{count}")));
                format!(" with {shard}, for K in {}", ranges(numbers))
            }
        }
    }

    /// How to fill in the runs that failed for lack of memory or of a worker, if any did.
    pub fn advice(&self) -> Option<String> {
        (!self.with_mishaps.is_empty()).then(|| {
            format!(
                "some runs failed for lack of memory or of a worker\n  help: to try only those again, repeat the sweep \
                 on a larger machine{}",
                self.with_shards(&self.with_mishaps)
            )
        })
    }

    /// The sweep that they are of.
    pub fn layout(&self) -> &'a Layout {
        self.shards[0].1.layout()
    }

    /// Delivers all rows in order, as one run of the whole sweep would.
    pub fn read(&self, control: &Control, mut deliver: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let runs = self.layout().runs();
        let block = if self.shards.len() == 1 { runs } else { self.shards[0].0.block(runs) };
        let mut offsets: Vec<u64> = self.shards.iter().map(|&(shard, folder)| start_of_rows(folder, shard)).collect();
        for turn in 0..runs.div_ceil(block) {
            let index = (turn % self.shards.len() as u64) as usize;
            let (shard, folder) = self.shards[index];
            // One file at a time, since there may be more shards than a process can hold open.
            let path = folder.file_of(shard);
            let mut reader = Reader::at(&path, open(folder, shard)?, offsets[index])?;
            for run in turn * block..runs.min((turn + 1) * block) {
                if control.is_cancelled() {
                    return Err(internal::cancelled());
                }
                let row = reader.row()?.filter(|row| row.run == run);
                deliver(row.ok_or_else(|| Error::failure(format!("{} changed while it was read", path.display())))?)?;
            }
            offsets[index] = reader.offset;
        }
        Ok(())
    }
}

fn open(folder: &Folder, shard: Shard) -> Result<File> {
    let path = folder.file_of(shard);
    File::open(&path).map_err(|cause| unreadable(&path, &cause))
}

/// As a job array takes them: "2,5-7".
fn ranges(numbers: &[u32]) -> String {
    let range = |run: &[u32]| if let [first, .., last] = run { format!("{first}-{last}") } else { run[0].to_string() };
    numbers.chunk_by(|one, next| one + 1 == *next).map(range).collect::<Vec<_>>().join(",")
}
