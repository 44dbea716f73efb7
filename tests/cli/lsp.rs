//! `camlaw lsp`, over pipes and under Neovim.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::Client;
use crate::{FALSE_GOAL, Folder, TRUE_GOAL, in_project};

const BUFFER: &str = "untitled:1";
const CLIMB: &str = "let rec climb n : int = climb (n + 1)\n";

fn headings(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|it| it["message"].as_str().unwrap().lines().next().unwrap()).collect()
}

fn range([line, from, to]: [usize; 3]) -> Value {
    json!({"start": {"line": line, "character": from}, "end": {"line": line, "character": to}})
}

fn uri(folder: &Folder, name: &str) -> String {
    format!("file://{}", folder.path(name).display()).replace(' ', "%20").replace('é', "%C3%A9")
}

impl Client {
    fn retype(&mut self, uri: &str, text: &str) -> Vec<Value> {
        let version = self.change(uri, json!({"text": text}));
        self.verdicts(uri, version)
    }

    fn hover(&mut self, line: usize, character: usize) -> String {
        let position = json!({"line": line, "character": character});
        let params = json!({"textDocument": {"uri": BUFFER}, "position": position});
        let answer = self.request("textDocument/hover", params);
        assert_eq!(answer["error"], Value::Null);
        answer["result"]["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }
}

#[test]
fn each_verdict_is_a_diagnostic_at_the_goals_name() {
    let mut client = Client::start(&["--timeout", "2"]);
    let more = "[@@@prove (* 🐫é *) let stuck x = climb x === 0\r\nlet odd () = Obj.magic 1 === 1]";
    client.open(BUFFER, &format!("\u{feff}{TRUE_GOAL}{FALSE_GOAL}{CLIMB}{more}"));
    let found = client.verdicts(BUFFER, 0);
    assert_eq!(
        headings(&found),
        ["twice: proved", "forgets: refuted", "stuck: unknown", "odd: unsupported"]
    );
    let expected = [
        ([2, 4, 9], 4, "cputget"),
        ([4, 4, 11], 1, "let r = ref"),
        ([6, 24, 29], 2, "no counterexample"),
        ([7, 4, 7], 2, "Obj"),
    ];
    for (diagnostic, (place, severity, detail)) in found.iter().zip(expected) {
        assert_eq!(
            (&diagnostic["range"], &diagnostic["severity"]),
            (&range(place), &json!(severity))
        );
        assert!(diagnostic["message"].as_str().unwrap().contains(detail), "{diagnostic}");
    }
}

#[test]
fn an_edit_decides_again_only_what_it_touches() {
    let mut client = Client::start(&[]);
    client.open(BUFFER, &format!("(* 🐫 *) {TRUE_GOAL}{FALSE_GOAL}"));
    client.verdicts(BUFFER, 0);
    let version = client.change(BUFFER, json!({"range": range([0, 32, 33]), "text": "3\n"}));
    let log = client.wait(|message| message["method"] == "window/logMessage");
    assert_eq!(log["params"]["message"], "untitled:1: 1 of 2 goals decided anew");
    let found = client.verdicts(BUFFER, version);
    assert_eq!(headings(&found), ["twice: refuted", "forgets: refuted"]);
    assert_eq!(found[1]["range"], range([5, 4, 11]));
}

#[test]
fn after_each_edit_the_diagnostics_are_those_of_a_new_server() {
    let path = in_project("tests/edits/store.ml");
    let (uri, mut text) =
        (format!("file://{}", path.display()), std::fs::read_to_string(path).unwrap());
    let mut client = Client::start(&[]);
    client.open(&uri, &text);
    let first = client.verdicts(&uri, 0);
    assert!(
        headings(&first).ends_with(&["Twice.pad_ok: proved", "Sum.neutral: proved"]),
        "{first:?}"
    );
    for (old, new) in [
        ("open", "\n\nopen"),
        ("x + x", "x + 1"),
        ("| Tails", "| Tails | Edge"),
        ("x + 1", "x + x"),
    ] {
        text = text.replace(old, new);
        let mut fresh = Client::start(&[]);
        fresh.open(&uri, &text);
        assert_eq!(
            client.retype(&uri, &text),
            fresh.verdicts(&uri, 0),
            "after `{old}` became `{new}`"
        );
    }
}

#[test]
fn an_edit_cancels_a_long_search_and_other_verdicts_do_not_wait_for_it() {
    let mut client = Client::start(&["--timeout", "100000", "--jobs", "1"]);
    // Left alone, this search takes minutes.
    let turn = "r := !r * 3 + 1; ".repeat(5_000);
    let long = format!("let rec run r : int = {turn} run r\n[@@@prove let long r = run r === 0]");
    client.open(BUFFER, &format!("{TRUE_GOAL}{long}"));
    client.wait(|message| {
        let found = message["params"]["diagnostics"].as_array();
        found.is_some_and(|found| headings(found) == ["twice: proved", "long: checking"])
    });
    let edited = Instant::now();
    assert_eq!(headings(&client.retype(BUFFER, FALSE_GOAL)), ["forgets: refuted"]);
    assert!(edited.elapsed() < Duration::from_secs(30));
}

#[test]
fn a_half_typed_file_never_ends_the_server() {
    let mut client = Client::start(&[]);
    let text = format!("(* é *) let s = \"a\" ^ {{|b|}}\n{TRUE_GOAL}");
    client.open(BUFFER, "");
    for (end, _) in text.char_indices() {
        client.retype(BUFFER, &text[..end]);
        client.hover(0, end);
    }
    let broken = client.retype(BUFFER, "let x = (1 +");
    assert_eq!((&broken[0]["severity"], &broken[0]["range"]), (&json!(1), &range([0, 8, 9])));
    for end in 0..50 {
        client.change(BUFFER, json!({"range": range([end, 99, end]), "text": "\r[@@@"}));
    }
    assert_eq!(headings(&client.retype(BUFFER, &text)), ["twice: proved"]);
}

#[test]
fn hover_shows_the_ir_of_a_definition_and_the_laws_of_a_goal() {
    let mut client = Client::start(&[]);
    client.open(BUFFER, &format!("{TRUE_GOAL}\nlet last bump xs = bump (List.rev xs)"));
    let definition = client.hover(0, 5);
    assert!(definition.starts_with("```\ndef bump") && definition.contains("cget"), "{definition}");
    assert_eq!(client.hover(2, 16), definition, "a use shows its definition");
    assert!(client.hover(4, 31).contains("def List.rev"));
    assert!(client.hover(4, 20).contains("def last"), "a parameter hides the definition");
    assert_eq!(client.hover(3, 0), "");
    client.retype(BUFFER, TRUE_GOAL);
    let goal = client.hover(2, 6);
    assert!(
        ["twice: proved", "cputget", "goal twice"].iter().all(|it| goal.contains(it)),
        "{goal}"
    );
}

#[test]
fn other_files_count_as_they_stand_in_the_editor_or_else_on_disk() {
    let folder = Folder::with(&[("é p/dune-project", ""), ("é p/lib/base.ml", "let one = 1")]);
    let (base, goals) = (uri(&folder, "é p/lib/base.ml"), uri(&folder, "é p/test/goals.ml"));
    let mut client = Client::start(&[]);
    let becomes = |client: &Client, heading: &str| {
        assert_eq!(headings(&client.verdicts(&goals, 0)), [heading]);
    };
    client.open(&goals, "[@@@prove let g () = List.length [ Base.one ] === Base.one]");
    becomes(&client, "g: proved");
    client.open(&base, "let one = 2");
    becomes(&client, "g: refuted");
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": base}}));
    assert_eq!(client.verdicts(&base, 0), [] as [Value; 0]);
    becomes(&client, "g: proved");
    // The editor says nothing of this new file, which hides the standard library's module.
    folder.write("draft", "let length _ = 0");
    folder.write("é p/test/dune", "");
    std::fs::rename(folder.path("draft"), folder.path("é p/test/list.ml")).unwrap();
    becomes(&client, "g: refuted");
}

#[test]
fn a_buffer_has_the_encoding_of_its_file() {
    let folder = Folder::with(&[]);
    folder.write("a.ml", b"(* \xe9 *)");
    let mut client = Client::start(&[]);
    client
        .open(&uri(&folder, "a.ml"), "[@@@prove (* é *) let g () = (\"é\" = \"\\233\") === true]");
    let found = client.verdicts(&uri(&folder, "a.ml"), 0);
    assert_eq!((headings(&found), &found[0]["range"]), (vec!["g: proved"], &range([0, 22, 23])));
}

#[test]
fn the_protocol_is_kept_and_bad_messages_are_survived() {
    let mut client = Client::spawn(&["--stdio"]);
    let code =
        |client: &mut Client, method| client.request(method, json!({}))["error"]["code"].clone();
    assert_eq!(code(&mut client, "textDocument/hover"), -32002);
    assert_eq!(code(&mut client, "initialize"), Value::Null);
    client.send("{not JSON");
    client.notify("textDocument/didOpen", json!(3));
    client.notify("textDocument/didChange", json!({"textDocument": {"uri": "never opened"}}));
    assert_eq!(code(&mut client, "textDocument/hover"), -32602);
    assert_eq!(code(&mut client, "textDocument/rename"), -32601);
    assert_eq!(code(&mut client, "shutdown"), Value::Null);
    assert_eq!(code(&mut client, "textDocument/hover"), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut abandoned = Client::start(&[]);
    drop(abandoned.server.stdin.take());
    assert_eq!(abandoned.server.wait().unwrap().code(), Some(1));
}

/// With the set-up lines of the manual, as they stand there.
#[test]
#[ignore = "needs neovim"]
fn neovim_shows_verdicts_and_follows_an_edit() {
    const SESSION: &str = r#"
local function await(heading)
  local found
  vim.wait(60000, function()
    found = vim.diagnostic.get(0)[1]
    return found ~= nil and vim.startswith(found.message, heading)
  end)
  io.stdout:write(("%d:%d %s\n"):format(found.lnum, found.col, found.message:match("[^\n]*")))
end
await("twice: proved")
vim.api.nvim_buf_set_lines(0, 0, 1, true, { "(* A slip. *)", "let bump r = r := !r - 1" })
await("twice: refuted")
vim.api.nvim_win_set_cursor(0, { 2, 5 })
local position = vim.lsp.util.make_position_params()
for _, answer in pairs(vim.lsp.buf_request_sync(0, "textDocument/hover", position, 60000)) do
  io.stdout:write(answer.result.contents.value)
end
"#;
    let manual = std::fs::read_to_string(in_project("docs/editors.md")).unwrap();
    let setup = manual.split("```").find_map(|block| block.strip_prefix("lua")).unwrap();
    let run = Folder::with(&[("a.ml", TRUE_GOAL), ("init.lua", setup), ("session.lua", SESSION)])
        .shell("PATH=\"${0%/*}:$PATH\" HOME=$PWD nvim --headless -n -i NONE -u init.lua a.ml -S session.lua -c 'qa!'")
        .exits(0);
    assert!(
        run.stdout.starts_with("2:4 twice: proved\n3:4 twice: refuted\n```\ndef bump"),
        "{run:?}"
    );
}
