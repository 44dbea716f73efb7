//! The JSON form of a program.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Former, IllTyped, Program, check};

/// Changes whenever a reader of the earlier form would misread the new one.
pub const JSON_VERSION: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum JsonError {
    #[error("not camlaw's IR: {0}")]
    Malformed(#[from] serde_json::Error),
    #[error("the IR has version {0}, and this camlaw reads version {JSON_VERSION}")]
    Version(u32),
    #[error("the IR is ill typed {0}")]
    IllTyped(IllTyped),
}

#[derive(Serialize)]
struct Written<'a> {
    version: u32,
    universe: BTreeSet<Former>,
    program: &'a Program,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Deserialize)]
struct Read {
    program: Program,
}

impl Program {
    /// One line of JSON: the version, the universe and the program.
    pub fn to_json(&self) -> String {
        let written: Written =
            Written { version: JSON_VERSION, universe: self.universe(), program: self };
        let mut bytes: Vec<u8> = Vec::new();
        written
            .serialize(serde_stacker::Serializer::new(&mut serde_json::Serializer::new(&mut bytes)))
            .expect("the IR holds no map, and a vector takes every write");
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    /// Reads what [`Program::to_json`] wrote, and checks its types.
    pub fn from_json(text: &str) -> Result<Program, JsonError> {
        let Versioned { version }: Versioned = parse(text)?;
        if version != JSON_VERSION {
            return Err(JsonError::Version(version));
        }
        let Read { program }: Read = parse(text)?;
        match check(&program).err().into_iter().flatten().next() {
            Some(fault) => Err(JsonError::IllTyped(fault)),
            None => Ok(program),
        }
    }
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, serde_json::Error> {
    let mut reader: serde_json::Deserializer<_> = serde_json::Deserializer::from_str(text);
    reader.disable_recursion_limit();
    let parsed: T = T::deserialize(serde_stacker::Deserializer::new(&mut reader))?;
    reader.end().map(|()| parsed)
}
