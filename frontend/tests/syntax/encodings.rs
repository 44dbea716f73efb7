//! The ways in which editors save a file.

use crate::{parse, shape};

const TEXT: &str = "(* café *)\nlet s = \"a\"\nlet f x =\n  x + 1\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

#[test]
fn every_encoding_gives_the_same_tree() {
    for variant in [
        format!("\u{FEFF}{TEXT}").into_bytes(),
        TEXT.replace('\n', "\r\n").into_bytes(),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        latin1(TEXT),
    ] {
        assert_eq!(shape(variant), shape(TEXT));
    }
}

#[test]
fn literals_hold_the_bytes_of_the_file() {
    assert_eq!(shape("\"é\""), shape(r#""\195\169""#));
    assert_eq!(shape(utf16("\"é\"", u16::to_le_bytes)), shape(r#""\195\169""#));
    assert_eq!(shape(latin1("\"é\", {|é|}, 'é'")), shape(r#""\233", "\233", '\233'"#));
}

#[test]
fn latin1_letters_make_names() {
    assert_eq!(
        shape(latin1("let été = Été")),
        shape("let ete = Ete").replace("ete", "été").replace("Ete", "Été")
    );
}

#[test]
fn what_is_not_text_is_refused() {
    let message = |bytes: &[u8]| parse(bytes).unwrap_err().message;
    assert!(message(&utf16(TEXT, u16::to_le_bytes)[..9]).contains("not valid UTF-16"));
    assert!(message(&utf16("let x = 1", u16::to_le_bytes)[2..]).contains("zero byte"));
    assert!(message(b"\xFF\xFE\0\0a\0\0\0").contains("UTF-32"));
    assert!(message(b"let x = 1\rlet y = 2").contains("carriage return"));
}
