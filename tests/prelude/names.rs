//! The names that the prelude defines.

/// The name that a line of the prelude defines at top level, if it is a public value.
pub fn public_value(line: &str) -> Option<&str> {
    let keywords = ["let rec ", "let[@inline] ", "let ", "external "];
    let rest = keywords.iter().find_map(|keyword| line.strip_prefix(keyword))?;
    let end = if rest.starts_with('(') { rest.find(')')? + 1 } else { rest.find(' ')? };
    Some(&rest[..end]).filter(|name| !name.ends_with('\''))
}
