//! Standard output and standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use camlaw::{Look, Message};

static OUTPUT_IS_LOST: AtomicBool = AtomicBool::new(false);

/// What is not a terminal is likely to be read by an editor or by dune.
pub fn look(stream: &impl RawStream) -> Look {
    let colour: bool = AutoStream::choice(stream) != ColorChoice::Never;
    Look { colour, compiler_places: !stream.is_terminal() }
}

pub fn print(text: &str) -> Result<(), Message> {
    let mut output: io::StdoutLock = io::stdout().lock();
    output.write_all(text.as_bytes()).and_then(|()| output.flush()).or_else(output_failed)
}

/// A reader that has closed its end of a pipe has seen enough: that is no error.
pub fn output_failed(error: io::Error) -> Result<(), Message> {
    OUTPUT_IS_LOST.store(true, Ordering::Relaxed);
    match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        kind => Err(Message::error(Path::new("standard output"), format!("cannot write: {kind}"))),
    }
}

pub fn output_is_lost() -> bool {
    OUTPUT_IS_LOST.load(Ordering::Relaxed)
}

pub fn tell<'a>(messages: impl IntoIterator<Item = &'a Message>) {
    for message in messages {
        note(&format!("{}\n\n", message.render(look(&io::stderr()))));
    }
}

pub fn note(text: &str) {
    // There is nowhere left to report that standard error fails.
    let _: io::Result<()> = io::stderr().write_all(text.as_bytes());
}

/// On a terminal, a line that shows how far a run is, from its first second until this is dropped.
pub struct Progress {
    state: Arc<Mutex<String>>,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start() -> Progress {
        let state: Arc<Mutex<String>> = Arc::new(Mutex::new("reading the code".to_owned()));
        let painter: Option<(Sender<()>, JoinHandle<()>)> = io::stderr().is_terminal().then(|| {
            let (running, finished): (Sender<()>, Receiver<()>) = mpsc::channel();
            let state: Arc<Mutex<String>> = state.clone();
            (running, std::thread::spawn(move || paint(&state, &finished)))
        });
        Progress { state, painter }
    }

    pub fn count(&self, decided: usize, total: usize) {
        if let Ok(mut state) = self.state.lock() {
            *state = format!("{decided} of {total} goals decided");
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((running, painter)) = self.painter.take() {
            drop(running);
            _ = painter.join();
        }
    }
}

/// It needs only the carriage return, which even a dumb terminal has.
fn paint(state: &Mutex<String>, finished: &Receiver<()>) {
    let started: Instant = Instant::now();
    let (mut pause, mut width): (Duration, usize) = (Duration::from_secs(1), 0);
    while finished.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        let state: String = state.lock().map(|state| state.clone()).unwrap_or_default();
        let line: String = format!("verifying, {} s: {state}", started.elapsed().as_secs());
        (pause, width) = (Duration::from_millis(200), width.max(line.len()));
        note(&format!("\r{line:width$}"));
    }
    if width > 0 {
        note(&format!("\r{:width$}\r", ""));
    }
}
