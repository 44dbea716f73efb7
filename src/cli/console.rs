//! Standard output and standard error.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use camlaw::{Look, Message};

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
    match error.kind() {
        io::ErrorKind::BrokenPipe => Ok(()),
        kind => Err(Message::error(Path::new("standard output"), format!("cannot write: {kind}"))),
    }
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

/// Runs `work`, which reports how many of how many goals are decided.
/// On a terminal, a line shows that count once a second has passed.
pub fn with_progress<R>(work: impl FnOnce(&(dyn Fn(usize, usize) + Sync)) -> R) -> R {
    if !io::stderr().is_terminal() {
        return work(&|_, _| ());
    }
    let count: &Mutex<String> = &Mutex::default();
    let (running, finished): (Sender<()>, Receiver<()>) = mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let started: Instant = Instant::now();
            while finished.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout) {
                let count: String = count.lock().map(|count| count.clone()).unwrap_or_default();
                note(&format!("\r\x1b[Kverifying, {} s{count}", started.elapsed().as_secs()));
            }
            note("\r\x1b[K");
        });
        let _running: Sender<()> = running;
        work(&|decided, total| {
            if let Ok(mut count) = count.lock() {
                *count = format!(": {decided} of {total} goals decided");
            }
        })
    })
}
