//! An editor's end of the pipes to `camlaw lsp`.

use std::io::{BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use lsp_server::Message;
use serde_json::{Value, json};

pub struct Client {
    pub server: Child,
    inbox: Receiver<Value>,
    /// Numbers both requests and versions.
    count: i64,
}

impl Client {
    /// A server that is not yet initialised.
    pub fn spawn(options: &[&str]) -> Client {
        let mut command = Command::new(env!("CARGO_BIN_EXE_camlaw"));
        command.arg("lsp").args(options).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        std::thread::spawn(move || {
            while let Some(message) = Message::read(&mut output).unwrap() {
                _ = sender.send(json!(message));
            }
        });
        Client { server, inbox, count: 0 }
    }

    pub fn start(options: &[&str]) -> Client {
        let mut client = Client::spawn(options);
        let answer = client.request("initialize", json!({"capabilities": {}}));
        assert_eq!(answer["result"]["capabilities"]["hoverProvider"], true);
        client.notify("initialized", json!({}));
        client
    }

    pub fn send(&mut self, body: &str) {
        let message = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        self.server.stdin.as_mut().unwrap().write_all(message.as_bytes()).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(
            &json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string(),
        );
        self.wait(|message| message["id"] == id)
    }

    /// The next message that is wanted. Those before it are dropped.
    #[track_caller]
    pub fn wait(&self, mut wanted: impl FnMut(&Value) -> bool) -> Value {
        loop {
            let message = self.inbox.recv_timeout(Duration::from_secs(120)).unwrap();
            if wanted(&message) {
                return message;
            }
        }
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.count += 1;
        let item = json!({"uri": uri, "languageId": "ocaml", "version": self.count, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    /// Gives the new version.
    pub fn change(&mut self, uri: &str, change: Value) -> i64 {
        self.count += 1;
        let document = json!({"uri": uri, "version": self.count});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        self.notify("textDocument/didChange", params);
        self.count
    }

    /// The next diagnostics, of this version or a later one, in which every goal is decided.
    #[track_caller]
    pub fn verdicts(&self, uri: &str, version: i64) -> Vec<Value> {
        let diagnostics = |message: &Value| message["params"]["diagnostics"].as_array().cloned();
        let message = self.wait(|message| {
            message["params"]["uri"] == uri
                && message["params"]["version"].as_i64() >= Some(version)
                && diagnostics(message).unwrap().iter().all(|it| it["code"] != "checking")
        });
        diagnostics(&message).unwrap()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
