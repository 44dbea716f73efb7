//! Proofs in a file.

mod replay;

use std::path::{Path, PathBuf};

use camlaw_ir::{File, GoalId};
use camlaw_kernel::Derivation;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files;
use crate::message::Message;
use crate::project::Project;
pub use replay::Replay;

const FORMAT: &str = "camlaw certificate";
/// A change in how a derivation is written or read takes a new one, and the old must still be read.
const VERSION: u32 = 1;
const MAX_BYTES: usize = 512 << 20;

#[derive(Serialize, Deserialize)]
pub struct Certificate {
    format: String,
    version: u32,
    /// The files that were verified together.
    sources: Vec<Source>,
    proofs: Vec<Proof>,
}

#[derive(Serialize, Deserialize)]
struct Source {
    /// From the deepest folder that holds all the sources.
    path: String,
    /// The other sources whose modules it uses.
    imports: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
struct Proof {
    /// An index into `sources`.
    source: usize,
    goal: String,
    derivation: Derivation,
}

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

impl Certificate {
    pub(crate) fn new(
        project: &Project,
        proofs: impl Iterator<Item = (GoalId, Derivation)>,
    ) -> Certificate {
        let paths: Vec<PathBuf> =
            project.user_files().map(|(_, file)| files::identity(Path::new(&file.path))).collect();
        let holds_all = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
        let root: Option<&Path> =
            paths.first().and_then(|path| path.ancestors().skip(1).find(holds_all));
        let relative = |path: &PathBuf| {
            files::shown(root.and_then(|root| path.strip_prefix(root).ok()).unwrap_or(path))
        };
        let source = |(path, file): (&PathBuf, &File)| Source {
            path: relative(path),
            imports: file.imports.iter().map(|import| import.index()).collect(),
        };
        let proof = |(goal, derivation): (GoalId, Derivation)| Proof {
            source: project.program[goal].name_span.file.index(),
            goal: project.program[goal].name.clone(),
            derivation,
        };
        Certificate {
            format: FORMAT.to_owned(),
            version: VERSION,
            sources: paths.iter().zip(&project.program.files).map(source).collect(),
            proofs: proofs.map(proof).collect(),
        }
    }

    pub fn to_json(&self) -> String {
        let mut bytes: Vec<u8> = Vec::new();
        self.serialize(serde_stacker::Serializer::new(&mut serde_json::Serializer::new(
            &mut bytes,
        )))
        .expect("a derivation has only strings for keys");
        String::from_utf8(bytes).expect("JSON is UTF-8") + "\n"
    }

    pub fn read(path: &Path) -> Result<Certificate, Message> {
        let refuse = |message: String| {
            Message::error(path, message)
                .with_hint("write one with `camlaw verify FILE.ml --certificate FILE`")
        };
        let malformed =
            |error: serde_json::Error| refuse(format!("this is not a certificate: {error}"));
        let bytes: Vec<u8> = files::read(path, MAX_BYTES)?;
        let Header { format, version } = parse(&bytes).map_err(malformed)?;
        if format != FORMAT {
            return Err(refuse("this is not a certificate".to_owned()));
        }
        if version != VERSION {
            let message: String = format!(
                "the certificate has version {version}, and this camlaw reads version {VERSION}"
            );
            return Err(Message::error(path, message)
                .with_hint("use a later camlaw, or verify the file again with `--certificate`"));
        }
        parse(&bytes).map_err(malformed)
    }
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, serde_json::Error> {
    let mut reader: serde_json::Deserializer<_> = serde_json::Deserializer::from_slice(bytes);
    reader.disable_recursion_limit();
    let parsed: T = T::deserialize(serde_stacker::Deserializer::new(&mut reader))?;
    reader.end().map(|()| parsed)
}
