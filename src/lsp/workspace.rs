//! Finds the files that a document uses, in the editor's buffers or else on disk.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use camlaw_frontend::source::{MAX_SOURCE_BYTES, Source};
use camlaw_frontend::{Input, module_name};
use camlaw_ir::FileId;

use super::document::Document;
use crate::files::{self, Sources};

/// A search for modules ends after this many files and folders, as a root may be a whole disk.
const MOST_ENTRIES: usize = 100_000;

#[derive(Default)]
pub(super) struct Workspace {
    /// Those that the editor has opened.
    folders: Vec<PathBuf>,
    /// For each root and depth, the files of each module name.
    modules: HashMap<(PathBuf, usize), HashMap<String, Vec<PathBuf>>>,
}

impl Workspace {
    pub fn new(folders: Vec<PathBuf>) -> Workspace {
        Workspace { folders, modules: HashMap::new() }
    }

    /// Makes the next search list the folders again.
    pub fn forget_files(&mut self) {
        self.modules.clear();
    }

    /// The document, then each file whose module name is a word of those before it. That is more
    /// than it uses, and needs no parsing.
    pub fn sources(&mut self, document: &Document, open: &BTreeMap<String, Document>) -> Sources {
        let mut sources: Sources = Sources::default();
        let Some(path) = &document.path else {
            sources.inputs.push(Input {
                path: "untitled.ml".to_owned(),
                bytes: document.text.clone().into(),
            });
            return sources;
        };
        let buffers: HashMap<&Path, &str> =
            open.values().filter_map(|it| Some((it.path.as_deref()?, it.text.as_str()))).collect();
        let (root, depth): (PathBuf, usize) = self.root(path);
        let modules: &HashMap<String, Vec<PathBuf>> = self
            .modules
            .entry((root.clone(), depth))
            .or_insert_with(|| list(&root, depth, &buffers));
        let mut pending: Vec<PathBuf> =
            vec![path.with_extension("mli"), path.with_extension("ml"), path.clone()];
        let mut seen: BTreeSet<PathBuf> = BTreeSet::new();
        while let Some(path) = pending.pop() {
            let is_new: bool = seen.insert(path.clone());
            let Some(bytes) = is_new.then(|| contents(&path, &buffers)).flatten() else { continue };
            let source: Source = Source::decode(FileId(0), bytes.clone()).unwrap_or_default();
            let words =
                source.text().split(|it: char| !it.is_alphanumeric() && it != '_' && it != '\'');
            let names: BTreeSet<&str> =
                words.filter(|it| it.starts_with(char::is_uppercase)).collect();
            pending.extend(names.iter().filter_map(|name| modules.get(*name)).flatten().cloned());
            sources.inputs.push(Input { path: files::shown(&path), bytes });
        }
        sources
    }

    /// The dune project that holds a file, or else the editor's folder, or else the file's own.
    fn root(&self, path: &Path) -> (PathBuf, usize) {
        let above = || path.ancestors().skip(1);
        let project: Option<&Path> = (above().find(|it| it.join("dune-project").is_file()))
            .or_else(|| above().find(|it| self.folders.iter().any(|folder| folder == it)));
        match project {
            Some(root) => (root.to_owned(), usize::MAX),
            None => (above().next().unwrap_or(path).to_owned(), 1),
        }
    }
}

fn list(
    root: &Path,
    depth: usize,
    buffers: &HashMap<&Path, &str>,
) -> HashMap<String, Vec<PathBuf>> {
    let on_disk =
        files::walk(root, depth).take(MOST_ENTRIES).flatten().filter(|it| it.file_type().is_file());
    let is_within =
        |path: &&&Path| path.strip_prefix(root).is_ok_and(|it| it.iter().count() <= depth);
    let unsaved = buffers.keys().filter(is_within).map(|path| path.to_path_buf());
    let all = on_disk.map(walkdir::DirEntry::into_path).chain(unsaved);
    let mut modules: HashMap<String, Vec<PathBuf>> = HashMap::new();
    for path in all.filter(|path| files::is_source(path)).collect::<BTreeSet<PathBuf>>() {
        let name: String = module_name(&path.file_name().unwrap_or_default().to_string_lossy());
        modules.entry(name).or_default().push(path);
    }
    modules
}

/// A buffer is encoded as its file is, since string literals hold the bytes of the file.
fn contents(path: &Path, buffers: &HashMap<&Path, &str>) -> Option<Vec<u8>> {
    let saved = || path.is_file().then(|| files::read(path, MAX_SOURCE_BYTES + 1).ok()).flatten();
    let Some(text) = buffers.get(path) else { return saved() };
    let is_latin1 =
        |bytes: Vec<u8>| Source::decode(FileId(0), bytes).is_ok_and(|it| it.is_latin1());
    let latin1: Option<Vec<u8>> = (!text.is_ascii() && saved().is_some_and(is_latin1))
        .then(|| text.chars().map(|it| u8::try_from(it).ok()).collect())
        .flatten();
    Some(latin1.unwrap_or_else(|| text.as_bytes().to_vec()))
}
