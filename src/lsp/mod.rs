//! The language server: the protocol, and the documents that are open.

mod analysis;
mod document;
mod hover;
mod positions;
mod worker;
mod workspace;

use std::collections::BTreeMap;
use std::io::{self, BufRead, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

use crate::files::Sources;
use crate::session::pause_after;
use crate::uri;
use crate::verify::Options;
use document::Document;
use positions::Position;
use worker::Update;
use workspace::Workspace;

/// `MessageType` of the protocol.
const WARNING: u8 = 2;
const LOG: u8 = 4;

enum Event {
    /// `None` at the end of the input.
    Client(io::Result<Option<Message>>),
    Analysis(Update),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Running,
    ShutDown,
}

struct Server {
    phase: Phase,
    options: Options,
    workspace: Workspace,
    /// By URI.
    documents: BTreeMap<String, Document>,
    /// When to look for changes in the files that the documents use.
    next_poll: Instant,
    events: Sender<Event>,
    outbox: Vec<Message>,
}

/// Serves an editor by the Language Server Protocol, until it says `exit` or closes the input.
/// Gives whether it asked for a shutdown first.
pub fn serve(
    input: impl BufRead + Send + 'static,
    mut output: impl Write,
    options: Options,
) -> io::Result<bool> {
    let (events, inbox): (Sender<Event>, Receiver<Event>) = mpsc::channel();
    let reader: Sender<Event> = events.clone();
    thread::Builder::new().spawn(move || read_all(input, &reader))?;
    let mut server: Server = Server {
        phase: Phase::New,
        options,
        workspace: Workspace::default(),
        documents: BTreeMap::new(),
        next_poll: Instant::now(),
        events,
        outbox: Vec::new(),
    };
    loop {
        match inbox.recv_timeout(server.patience()) {
            Ok(Event::Client(Ok(Some(Message::Notification(it))))) if it.method == "exit" => break,
            Ok(Event::Client(Ok(Some(Message::Notification(it))))) => server.notification(it),
            Ok(Event::Client(Ok(Some(Message::Request(it))))) => server.request(it),
            Ok(Event::Client(Ok(Some(Message::Response(_))))) | Err(RecvTimeoutError::Timeout) => {}
            Ok(Event::Client(Err(error))) if error.kind() == io::ErrorKind::InvalidData => {
                server.outbox.push(log(WARNING, format!("a message was ignored: {error:.200}")));
            }
            Ok(Event::Client(_)) | Err(RecvTimeoutError::Disconnected) => break,
            Ok(Event::Analysis(update)) => {
                if let Some(document) = server.documents.get_mut(&update.uri) {
                    document.update(update, &mut server.outbox);
                }
            }
        }
        server.do_what_is_due();
        server.outbox.drain(..).try_for_each(|message| message.write(&mut output))?;
    }
    Ok(server.phase == Phase::ShutDown)
}

/// A message that is malformed does not end the input.
fn read_all(mut input: impl BufRead, events: &Sender<Event>) {
    loop {
        let read: io::Result<Option<Message>> = Message::read(&mut input);
        let goes_on: bool = match &read {
            Ok(message) => message.is_some(),
            Err(error) => error.kind() == io::ErrorKind::InvalidData,
        };
        if events.send(Event::Client(read)).is_err() || !goes_on {
            return;
        }
    }
}

fn log(level: u8, text: String) -> Message {
    Notification::new("window/logMessage".to_owned(), json!({"type": level, "message": text}))
        .into()
}

impl Server {
    fn patience(&self) -> Duration {
        let due = self.documents.values().filter_map(Document::due);
        due.fold(self.next_poll, Instant::min).saturating_duration_since(Instant::now())
    }

    fn do_what_is_due(&mut self) {
        let now: Instant = Instant::now();
        if self.next_poll <= now {
            self.workspace.forget_files();
            self.documents
                .keys()
                .cloned()
                .collect::<Vec<String>>()
                .iter()
                .for_each(|it| self.refresh(it));
            self.next_poll = Instant::now() + pause_after(now.elapsed());
        }
        for document in
            self.documents.values_mut().filter(|it| it.due().is_some_and(|due| due <= now))
        {
            self.outbox.extend(document.publish());
        }
    }

    /// Analyses a document again, if it or a file that it uses has changed.
    fn refresh(&mut self, uri: &str) {
        let Some(document) = self.documents.get(uri) else { return };
        let sources: Sources = self.workspace.sources(document, &self.documents);
        self.documents.entry(uri.to_owned()).and_modify(|document| document.revise(sources));
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        let refuse = |id: RequestId, code: ErrorCode, reason: &str| {
            Some(Response::new_err(id, code as i32, format!("`{method}` {reason}")))
        };
        let response: Option<Response> = match (self.phase, method.as_str()) {
            (Phase::New, "initialize") => Some(Response::new_ok(id, self.initialize(&params))),
            (Phase::New, _) => {
                refuse(id, ErrorCode::ServerNotInitialized, "comes before `initialize`")
            }
            (Phase::ShutDown, _) | (_, "initialize") => {
                refuse(id, ErrorCode::InvalidRequest, "comes too late")
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                let documents = std::mem::take(&mut self.documents).into_values();
                self.outbox.extend(documents.flat_map(Document::close));
                Some(Response::new_ok(id, ()))
            }
            (_, "textDocument/hover") => {
                let uri: &str = params["textDocument"]["uri"].as_str().unwrap_or_default();
                match (self.documents.get_mut(uri), Position::read(&params["position"])) {
                    (_, None) => refuse(id, ErrorCode::InvalidParams, "needs a position"),
                    (None, _) => Some(Response::new_ok(id, ())),
                    (Some(document), Some(position)) => document.hover(id, position),
                }
            }
            _ => refuse(id, ErrorCode::MethodNotFound, "is not served"),
        };
        self.outbox.extend(response.map(Message::from));
    }

    fn initialize(&mut self, params: &Value) -> Value {
        self.phase = Phase::Running;
        let folders =
            params["workspaceFolders"].as_array().into_iter().flatten().map(|it| &it["uri"]);
        let folders: Vec<PathBuf> =
            folders.chain([&params["rootUri"]]).filter_map(|it| uri::path(it.as_str()?)).collect();
        self.workspace = Workspace::new(folders);
        json!({
            "capabilities": {
                // Whole texts, so that a change that is lost cannot leave verdicts on other code.
                "textDocumentSync": {"openClose": true, "change": 1, "save": true},
                "hoverProvider": true,
            },
            "serverInfo": {"name": "camlaw", "version": env!("CARGO_PKG_VERSION")},
        })
    }

    fn notification(&mut self, Notification { method, params }: Notification) {
        if self.phase != Phase::Running {
            return;
        }
        let about: &Value = &params["textDocument"];
        let uri: &str = about["uri"].as_str().unwrap_or_default();
        match method.as_str() {
            "textDocument/didOpen" => {
                self.close(uri);
                match Document::open(about, &self.options, &self.events) {
                    Ok(document) => self.documents.extend(document.map(|it| (uri.to_owned(), it))),
                    Err(error) => self.outbox.push(log(WARNING, format!("{uri}: {error}"))),
                }
                self.next_poll = Instant::now();
            }
            "textDocument/didChange" => {
                if let Some(document) = self.documents.get_mut(uri) {
                    document.edit(&params, &mut self.outbox);
                }
                self.refresh(uri);
                // The documents that use this one wait for a pause in the typing.
                self.next_poll = Instant::now() + pause_after(Duration::ZERO);
            }
            "textDocument/didClose" => {
                self.close(uri);
                self.next_poll = Instant::now();
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.next_poll = Instant::now();
            }
            _ => {}
        }
    }

    fn close(&mut self, uri: &str) {
        self.outbox.extend(self.documents.remove(uri).into_iter().flat_map(Document::close));
    }
}
