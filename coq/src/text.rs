//! Coq text: applications, layout and literals.

use std::fmt::Write;

const WIDTH: usize = 100;

/// `text` as an argument.
pub fn atom(text: &str) -> String {
    let is_word = |c: char| c.is_ascii_alphanumeric() || matches!(c, '_' | '\'' | '.');
    let bare: &str =
        text.rsplit_once('%').filter(|it| it.1.chars().all(is_word)).map_or(text, |it| it.0);
    if bare.chars().all(is_word) || is_one_group(bare) {
        text.to_owned()
    } else {
        format!("({text})")
    }
}

/// Whether the first bracket or quote closes at the end.
fn is_one_group(text: &str) -> bool {
    let (mut depth, mut quoted): (usize, bool) = (0, false);
    for (position, byte) in text.bytes().enumerate() {
        match byte {
            b'"' => quoted = !quoted,
            b'(' | b'[' if !quoted => depth += 1,
            b')' | b']' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && !quoted {
            return position > 0 && position + 1 == text.len();
        }
    }
    false
}

/// `head` is a name or an application.
pub fn apply<S: AsRef<str>>(head: &str, args: impl IntoIterator<Item = S>) -> String {
    args.into_iter().fold(head.to_owned(), |text, arg| text + " " + &atom(arg.as_ref()))
}

pub fn indent(text: &str) -> String {
    text.replace('\n', "\n  ")
}

/// `body` after `head`: on its line if that is short, and otherwise indented below it.
pub fn hang(head: &str, body: &str) -> String {
    let used: usize = head.len() - head.rfind('\n').unwrap_or(0);
    if body.contains('\n') || used + body.len() >= WIDTH {
        format!("{head}\n  {}", indent(body))
    } else {
        format!("{head} {body}")
    }
}

/// One part stands alone.
pub fn tuple(parts: &[String]) -> String {
    match parts {
        [] => "tt".to_owned(),
        [only] => only.clone(),
        _ => format!("({})", parts.join(", ")),
    }
}

/// A part of a tuple, which Coq nests to the left.
pub fn component(whole: String, index: usize, width: usize) -> String {
    let inner: String = (index + 1..width).fold(whole, |text, _| apply("fst", [text]));
    if index == 0 { inner } else { apply("snd", [inner]) }
}

pub fn choice(condition: &str, yes: &str, no: &str) -> String {
    let (start, rest): (String, String) =
        (hang(&format!("if {condition} then"), yes), hang("else", no));
    let is_short: bool =
        !start.contains('\n') && !rest.contains('\n') && start.len() + rest.len() < WIDTH;
    format!("{start}{}{rest}", if is_short { ' ' } else { '\n' })
}

/// A computation before `;` or `>>`, where a binder or a test would swallow what follows.
pub fn statement(text: &str) -> String {
    let is_open: bool = ["do ", "let ", "if ", "match "].iter().any(|word| text.starts_with(word));
    if is_open || has_outer_sequence(text) {
        format!("({})", text.replace('\n', "\n "))
    } else {
        text.to_owned()
    }
}

fn has_outer_sequence(text: &str) -> bool {
    let (mut depth, mut quoted): (usize, bool) = (0, false);
    text.as_bytes().windows(2).any(|pair| {
        match pair[0] {
            b'"' => quoted = !quoted,
            b'(' if !quoted => depth += 1,
            b')' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && !quoted && pair == b">>"
    })
}

pub fn character(byte: u8) -> String {
    match byte {
        b' '..=b'~' if byte != b'"' => format!("\"{}\"%char", byte as char),
        _ => format!("\"{byte:03}\"%char"),
    }
}

pub fn string(bytes: &[u8]) -> String {
    let is_plain = |byte: &u8| matches!(byte, b' '..=b'~');
    let quoted = |run: &[u8]| format!("\"{}\"", String::from_utf8_lossy(run).replace('"', "\"\""));
    if bytes.iter().all(is_plain) {
        return quoted(bytes);
    }
    let mut text: String = String::new();
    for run in bytes.chunk_by(|a, b| is_plain(a) && is_plain(b)) {
        let part: String =
            if is_plain(&run[0]) { quoted(run) } else { format!("String \"{:03}\" \"\"", run[0]) };
        let _ = write!(text, "{}{part}", if text.is_empty() { "" } else { " ++ " });
    }
    if text.contains(" ++ ") { format!("({text})%string") } else { text }
}

/// Coq reads strings and nested comments inside a comment.
pub fn comment(text: &str) -> String {
    format!("(* {} *)", text.replace('"', "'").replace("(*", "( *").replace("*)", "* )"))
}

/// Whether `name` stands in `text` as a whole word.
pub fn mentions(text: &str, name: &str) -> bool {
    words(text).any(|word| word == name)
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '\'')
        .filter(|it| !it.is_empty())
}

/// The name in each `(name : type)`.
pub fn bound_names(binders: &[String]) -> impl Iterator<Item = &str> {
    binders.iter().filter_map(|binder| binder[1..].split(' ').next())
}
