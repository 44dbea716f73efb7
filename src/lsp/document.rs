//! An open document: its text, and when the editor is told what is known of it.

use std::io;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response};
use serde_json::{Value, json};

use super::analysis::{Analysis, Diagnostic};
use super::positions::{Position, Positions};
use super::worker::{self, News, Update};
use super::{Event, LOG, hover, log};
use crate::files::Sources;
use crate::session::{Feed, Session, session};
use crate::uri;
use crate::verify::Options;

/// How long the verdicts at hand wait for the rest. Most runs end sooner, and nothing flickers.
const BATCH: Duration = Duration::from_millis(500);

pub(super) struct Document {
    uri: String,
    /// `None` for a buffer that is not a file.
    pub path: Option<PathBuf>,
    pub text: String,
    version: Option<i64>,
    feed: Feed,
    /// Of the sources as they now stand. `None` until they are translated.
    analysis: Option<Analysis>,
    /// When to publish the diagnostics.
    due: Option<Instant>,
    /// Those that wait for the analysis.
    hovers: Vec<(RequestId, Position)>,
}

impl Document {
    /// `None` for what editors take as OCaml though it is not: a lexer or a grammar.
    pub fn open(
        item: &Value,
        options: &Options,
        events: &Sender<Event>,
    ) -> io::Result<Option<Document>> {
        let (Some(uri), Some(text)) = (item["uri"].as_str(), item["text"].as_str()) else {
            return Err(io::Error::other("`didOpen` needs a URI and a text"));
        };
        let path: Option<PathBuf> = uri::path(uri);
        if path
            .as_ref()
            .is_some_and(|path| path.extension().is_some_and(|it| it == "mll" || it == "mly"))
        {
            return Ok(None);
        }
        let (feed, session): (Feed, Session) = session(options.clone());
        worker::start(uri.to_owned(), session, events.clone())?;
        Ok(Some(Document {
            uri: uri.to_owned(),
            path,
            text: text.to_owned(),
            version: item["version"].as_i64(),
            feed,
            analysis: None,
            due: None,
            hovers: Vec::new(),
        }))
    }

    pub fn edit(&mut self, params: &Value, outbox: &mut Vec<Message>) {
        outbox.extend(self.refuse_hovers());
        self.version = params["textDocument"]["version"].as_i64();
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            let positions: Positions = Positions::new(&self.text);
            let offset = |end: &str| Some(positions.offset(Position::read(&change["range"][end])?));
            let start: usize = offset("start").unwrap_or(0);
            let end: usize = offset("end").unwrap_or(self.text.len()).max(start);
            change["text"].as_str().inspect(|text| self.text.replace_range(start..end, text));
        }
        // If the text turns out to be the same, its new version is still owed an answer.
        self.due = Some(Instant::now());
    }

    pub fn revise(&mut self, sources: Sources) {
        if self.feed.is_new(&sources) {
            self.feed.offer(sources);
            (self.analysis, self.due) = (None, None);
        }
    }

    pub fn update(&mut self, Update { revision, news, .. }: Update, outbox: &mut Vec<Message>) {
        if revision.is_cancelled() {
            return;
        }
        self.due.get_or_insert(Instant::now() + BATCH);
        match (news, &mut self.analysis) {
            (News::Translated(project), _) => {
                self.analysis = Some(Analysis::new(project));
                for (id, position) in std::mem::take(&mut self.hovers) {
                    outbox.extend(self.hover(id, position).map(Message::from));
                }
            }
            (News::Decided(verdicts), Some(analysis)) => analysis.verdicts.extend(verdicts),
            (News::Finished { warnings, account }, Some(analysis)) => {
                analysis.warnings = warnings;
                outbox.push(log(LOG, format!("{}: {account}", self.uri)));
                outbox.extend(self.publish());
            }
            (_, None) => {}
        }
    }

    pub fn due(&self) -> Option<Instant> {
        self.due
    }

    pub fn publish(&mut self) -> Option<Message> {
        self.due = None;
        Some(self.diagnostics(self.analysis.as_ref()?.diagnostics(&Positions::new(&self.text))))
    }

    /// `None` if the answer comes later.
    pub fn hover(&mut self, id: RequestId, position: Position) -> Option<Response> {
        let Some(analysis) = &self.analysis else {
            self.hovers.push((id, position));
            return None;
        };
        let offset: usize = Positions::new(&self.text).source_offset(position);
        let answer = |text: String| json!({"contents": {"kind": "markdown", "value": text}});
        Some(Response::new_ok(id, hover::at(analysis, offset).map(answer)))
    }

    /// The last words on this document.
    pub fn close(mut self) -> Vec<Message> {
        let cleared: Message = self.diagnostics(Vec::new());
        self.refuse_hovers().chain([cleared]).collect()
    }

    fn refuse_hovers(&mut self) -> impl Iterator<Item = Message> {
        self.hovers.drain(..).map(|(id, _)| {
            let code: i32 = ErrorCode::ContentModified as i32;
            Response::new_err(id, code, "the document has changed".to_owned()).into()
        })
    }

    fn diagnostics(&self, diagnostics: Vec<Diagnostic>) -> Message {
        let mut params: Value = json!({"uri": self.uri, "diagnostics": diagnostics});
        self.version.inspect(|version| params["version"] = (*version).into());
        Notification { method: "textDocument/publishDiagnostics".to_owned(), params }.into()
    }
}
