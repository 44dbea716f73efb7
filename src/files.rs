//! Finds and reads source files, and writes output files.

use std::collections::HashSet;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use camlaw_frontend::Input;
use camlaw_frontend::source::MAX_SOURCE_BYTES;
use camlaw_ir::FileId;
use tempfile::NamedTempFile;
use walkdir::{DirEntry, WalkDir};

use crate::message::Message;

/// The files that some paths name, each once, and the errors met on the way.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Sources {
    pub inputs: Vec<Input>,
    /// The inputs that were named one by one.
    pub named: Vec<FileId>,
    pub errors: Vec<Message>,
    seen: HashSet<PathBuf>,
}

impl Sources {
    /// Files and folders, and the `.mli` file beside each `.ml` file.
    pub fn of(paths: &[PathBuf]) -> Sources {
        let mut sources: Sources = Sources::default();
        paths.iter().for_each(|path| sources.add_path(path));
        sources.add_interfaces();
        sources
    }

    fn add_path(&mut self, path: &Path) {
        if path.is_dir() {
            return self.add_folder(path);
        }
        let known: usize = self.inputs.len();
        self.add_file(path);
        self.named.extend((known..self.inputs.len()).map(|index| FileId(index as u32)));
    }

    fn add_folder(&mut self, folder: &Path) {
        let mut found: bool = false;
        for entry in walk(folder, usize::MAX) {
            match entry {
                Ok(entry) if entry.file_type().is_file() && is_source(entry.path()) => {
                    found = true;
                    self.add_file(entry.path());
                }
                Ok(_) => {}
                Err(error) => {
                    let path: &Path = error.path().unwrap_or(folder);
                    // A link that leads in a circle, or to nothing, hides no source.
                    if let Some(cause) = error.io_error()
                        && (cause.kind() != io::ErrorKind::NotFound || is_source(path))
                    {
                        self.errors.push(unreadable(path, cause));
                    }
                }
            }
        }
        if !found {
            let error: Message = Message::error(folder, "the folder holds no `.ml` file");
            self.errors.push(error.with_hint("name a file, or a folder with OCaml sources"));
        }
    }

    pub fn add_file(&mut self, path: &Path) {
        if !self.seen.insert(identity(path)) {
            return;
        }
        // One byte past the limit is enough for the frontend to refuse the file.
        match read(path, MAX_SOURCE_BYTES + 1) {
            Ok(bytes) => self.inputs.push(Input { path: shown(path), bytes }),
            Err(error) => self.errors.push(error),
        }
    }

    /// Adds the `.mli` file beside each `.ml` file.
    pub fn add_interfaces(&mut self) {
        let interface = |input: &Input| {
            Some(PathBuf::from(input.path.strip_suffix(".ml")?.to_owned() + ".mli"))
        };
        let interfaces: Vec<PathBuf> = self.inputs.iter().filter_map(interface).collect();
        interfaces.iter().filter(|path| path.is_file()).for_each(|path| self.add_file(path));
    }
}

/// What lies in a folder, down to a depth, in order of name.
pub(crate) fn walk(
    folder: &Path,
    depth: usize,
) -> impl Iterator<Item = Result<DirEntry, walkdir::Error>> {
    let walk: WalkDir =
        WalkDir::new(folder).max_depth(depth).follow_links(true).sort_by_file_name();
    walk.into_iter().filter_entry(|entry| entry.depth() == 0 || !is_skipped(entry.file_name()))
}

/// Build output, a local switch, and what is hidden, such as `.git` or an editor's lock file.
fn is_skipped(name: &OsStr) -> bool {
    name == "_build" || name == "_opam" || name.as_encoded_bytes().starts_with(b".")
}

pub(crate) fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "ml" || extension == "mli")
}

/// The same for any two paths to one file, unless a link gives it another module name.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let folder: Option<PathBuf> = fs::canonicalize(folder_of(path)).ok();
    folder.zip(path.file_name()).map_or_else(|| path.to_owned(), |(folder, name)| folder.join(name))
}

pub(crate) fn is_same(one: &Path, other: &Path) -> bool {
    fs::canonicalize(other).is_ok_and(|other| fs::canonicalize(one).is_ok_and(|one| one == other))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path as reports show it.
pub(crate) fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

/// Reads at most `limit` bytes.
pub(crate) fn read(path: &Path, limit: usize) -> Result<Vec<u8>, Message> {
    let read_all = || {
        let file: File = File::open(path)?;
        let mut bytes: Vec<u8> = Vec::with_capacity(limit.min(file.metadata()?.len() as usize));
        file.take(limit as u64).read_to_end(&mut bytes).map(|_| bytes)
    };
    read_all().map_err(|error: io::Error| unreadable(path, &error))
}

fn unreadable(path: &Path, error: &io::Error) -> Message {
    match error.kind() {
        io::ErrorKind::NotFound => {
            Message::error(path, "no such file or folder").with_hint("check the path")
        }
        io::ErrorKind::IsADirectory => {
            Message::error(path, "this is a folder").with_hint("this command takes one file")
        }
        _ => Message::error(path, format!("cannot read it: {error}")),
    }
}

/// Writes a file whole or not at all: if it fails, a file that was there stays as it was.
pub(crate) fn write(path: &Path, contents: &[u8]) -> Result<(), Message> {
    replace(path, contents).map_err(|error| {
        if folder_of(path).is_dir() {
            Message::error(path, format!("cannot write it: {}", error.kind()))
        } else {
            Message::error(path, "cannot write it: its folder does not exist")
                .with_hint("create the folder first")
        }
    })
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing: Option<fs::Metadata> = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe is written to, never replaced.
        return fs::write(path, contents);
    }
    let target: PathBuf = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut draft: NamedTempFile =
        tempfile::Builder::new().make_in(folder_of(&target), |draft| File::create_new(draft))?;
    draft.write_all(contents)?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
