//! `Printexc.to_string`.

use camlaw_ir::{ExceptionId, Program};

use super::compare::inline_record;
use super::{Head, Store, TypeKey, Val, numerals};

/// The prelude declares these, but OCaml has them outside `Stdlib`.
const OUTSIDE_STDLIB: [&str; 5] = [
    "Sys_error",
    "End_of_file",
    "Sys_blocked_io",
    "Undefined_recursive_module",
    "CamlinternalLazy.Undefined",
];

/// Like OCaml, shows the arguments that are numbers or strings, and `_` for the others.
pub(super) fn exception_text(program: &Program, store: &Store, exception: &Val) -> Option<String> {
    let Val::Block(block) = exception else { return None };
    let Head::Exception(id, _) = block.head else { return None };
    let fields: &[Val] = inline_record(program, block).unwrap_or(block).fields();
    let name: &str = &program.exceptions.get(id.index())?.name;
    let name: &str = match name.strip_prefix("Stdlib.") {
        _ if id == ExceptionId::STACK_OVERFLOW => "Stack overflow",
        Some("Out_of_memory") => "Out of memory",
        Some("Fun.Finally_raised") => {
            let cause: String =
                camlaw_ir::deeper(|| exception_text(program, store, fields.first()?))?;
            return Some(format!("Fun.Finally_raised: {cause}"));
        }
        Some(short) if OUTSIDE_STDLIB.contains(&short) => short,
        _ => name,
    };
    let args: Vec<String> = fields.iter().map(|arg| argument(program, store, arg)).collect();
    Some(if args.is_empty() { name.to_owned() } else { format!("{name}({})", args.join(", ")) })
}

fn argument(program: &Program, store: &Store, arg: &Val) -> String {
    let arg: &Val = match arg {
        Val::Field(loc) => store.cell(*loc, TypeKey::ANY).unwrap_or(arg),
        _ => arg,
    };
    match arg {
        Val::Int(n) => n.to_string(),
        Val::Char(c) => c.to_string(),
        Val::Tag(hash) => hash.to_string(),
        Val::Constant(data, constructor) => {
            super::hash::constructor_rank(program, *data, *constructor).to_string()
        }
        Val::Float(x) => {
            let text: String = numerals::format_float(b'g', 12, *x);
            let is_integral: bool = text.bytes().all(|c| c == b'-' || c.is_ascii_digit());
            if is_integral { text + "." } else { text }
        }
        Val::String(text) => quoted(text),
        Val::Bytes(..) => quoted(store.bytes(arg).unwrap_or_default()),
        _ => "_".to_owned(),
    }
}

fn quoted(text: &[u8]) -> String {
    let escape = |byte: &u8| match byte {
        b'"' | b'\\' | b'\n' | b'\t' | b'\r' => byte.escape_ascii().to_string(),
        8 => "\\b".to_owned(),
        b' '..=b'~' => char::from(*byte).to_string(),
        _ => format!("\\{byte:03}"),
    };
    format!("\"{}\"", text.iter().map(escape).collect::<String>())
}
