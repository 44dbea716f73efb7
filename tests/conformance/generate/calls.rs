//! Random calls to a library function, from its type in OCaml's interface.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::types::Ty;
use super::{Generator, Scope};

/// The types that can be generated and shown, by their names in OCaml's interfaces.
const KNOWN: &[(&str, &str)] = &[
    ("int", "int"),
    ("bool", "bool"),
    ("unit", "unit"),
    ("char", "char"),
    ("string", "string"),
    ("float", "float"),
    ("int32", "int32"),
    ("int64", "int64"),
    ("bytes", "bytes"),
    ("list", "list"),
    ("option", "option"),
    ("array", "array"),
    ("ref", "ref"),
    ("result", "result"),
    ("Seq.t", "seq"),
    ("Either.t", "either"),
    ("List.t", "list"),
    ("Array.t", "array"),
    ("Option.t", "option"),
    ("Result.t", "result"),
    ("String.t", "string"),
    ("Bytes.t", "bytes"),
    ("Char.t", "char"),
    ("Int.t", "int"),
    ("Bool.t", "bool"),
    ("Float.t", "float"),
    ("Int32.t", "int32"),
    ("Int64.t", "int64"),
    ("Lazy.t", "lazy"),
    ("Queue.t", "queue"),
    ("Stack.t", "stack"),
    ("Buffer.t", "buffer"),
    ("Hashtbl.t", "table"),
];

/// The parameters of a function, each with its label if it has one, and its result.
pub struct Signature {
    params: Vec<(Option<String>, Ty)>,
    result: Ty,
}

/// Splits at each `separator` that is outside parentheses.
fn split<'a>(text: &'a str, separator: &str) -> Vec<&'a str> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0);
    for (at, c) in text.char_indices() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        if depth == 0 && text[at..].starts_with(separator) {
            parts.push(&text[start..at]);
            start = at + separator.len();
        }
    }
    parts.push(&text[start..]);
    parts
}

/// Each type variable becomes `int`.
fn parse(module: &str, text: &str) -> Option<Ty> {
    let parse_all =
        |parts: &[&str]| parts.iter().map(|part| parse(module, part)).collect::<Option<Vec<Ty>>>();
    if let [first, _, ..] = split(text, " -> ")[..] {
        return Some(Ty { name: "fn", args: parse_all(&[first, &text[first.len() + 4..]])? });
    }
    match split(text, " * ")[..] {
        [_] => {}
        [left, right] => return Some(Ty { name: "pair", args: parse_all(&[left, right])? }),
        _ => return None,
    }
    let inside = |text: &'_ str| Some(text.strip_prefix('(')?.strip_suffix(')')?.to_owned());
    let name = *split(text, " ").last()?;
    let args = text[..text.len() - name.len()].trim_end();
    if name.starts_with('\'') {
        return Some(Ty::base("int"));
    } else if let Some(inner) = inside(name) {
        return parse(module, &inner);
    }
    let args = match inside(args).filter(|_| split(args, " ").len() == 1) {
        Some(inner) => parse_all(&split(&inner, ", "))?,
        None if args.is_empty() => Vec::new(),
        None => parse_all(&[args])?,
    };
    let name = if name == "t" {
        format!("{}.t", module.trim_end_matches("Labels"))
    } else {
        name.to_owned()
    };
    Some(Ty { name: KNOWN.iter().find(|(own, _)| *own == name)?.1, args })
}

impl Signature {
    /// `None` if the type has a part that cannot be generated or shown.
    pub fn parse(module: &str, text: &str) -> Option<Signature> {
        let parts = split(text, " -> ");
        let (result, params) = parts.split_last()?;
        let params = params.iter().map(|param| match split(param, ":")[..] {
            [label, ty] if !label.starts_with('?') => {
                Some((Some(label.to_owned()), parse(module, ty)?))
            }
            [ty] => Some((None, parse(module, ty)?)),
            _ => None,
        });
        Some(Signature { params: params.collect::<Option<_>>()?, result: parse(module, result)? })
    }
}

impl Generator {
    /// A case that shows each callback, the result, and what became of the arguments.
    /// `sizes` keeps the ints small.
    pub fn call(&mut self, function: &str, signature: &Signature, sizes: bool) -> String {
        let (mut bindings, mut call, mut after) =
            (String::new(), function.to_owned(), String::new());
        for (n, (label, ty)) in signature.params.iter().enumerate() {
            bindings += &format!("let a{n} = {} in ", self.argument(ty, sizes));
            call += &label.as_ref().map_or(format!(" a{n}"), |label| format!(" ~{label}:a{n}"));
            if matches!(ty.name, "array" | "bytes" | "ref" | "queue" | "stack" | "buffer" | "table")
            {
                after += &format!("note ({} a{n}); ", self.printer(ty));
            }
        }
        let show = self.printer(&signature.result);
        format!("let () = case {show} (fun () -> {bindings}let result = {call} in {after}result)")
    }

    fn argument(&mut self, ty: &Ty, sizes: bool) -> String {
        let mut items = |ty: &Ty| {
            let count = *[0, 1, 2, 3, 3, 3, 5, 9].choose(&mut self.rng).unwrap();
            (0..count).map(|_| self.argument(ty, sizes)).collect::<Vec<_>>().join("; ")
        };
        match (ty.name, &ty.args[..]) {
            ("list", [item]) => format!("[{}]", items(item)),
            ("array", [item]) => format!("[|{}|]", items(item)),
            ("seq", [item]) => format!("(noisy [{}])", items(item)),
            ("queue", [item]) => format!("(Queue.of_seq (List.to_seq [{}]))", items(item)),
            ("stack", [item]) => format!("(Stack.of_seq (List.to_seq [{}]))", items(item)),
            ("table", [key, data]) => {
                format!(
                    "(table [{}])",
                    items(&Ty { name: "pair", args: vec![key.clone(), data.clone()] })
                )
            }
            ("buffer", []) => format!(
                "(Buffer.of_seq (String.to_seq {}))",
                self.argument(&Ty::base("string"), sizes)
            ),
            ("bytes", []) => {
                format!("(Bytes.of_string {})", self.argument(&Ty::base("string"), sizes))
            }
            ("string", []) if self.rng.random() => r#""Za\n\200 b'0ab\233 ""#.to_owned(),
            ("pair", [left, right]) => {
                format!("({}, {})", self.argument(left, sizes), self.argument(right, sizes))
            }
            ("result" | "either", [first, second]) => {
                let names = if ty.name == "result" {
                    ["Ok", "Error"]
                } else {
                    ["Either.Left", "Either.Right"]
                };
                let side = self.rng.random_range(0..2);
                format!("({} {})", names[side], self.argument([first, second][side], sizes))
            }
            ("fn", [from, to]) if to.name == "fn" => {
                format!("(fun x -> note ({} x); {})", self.printer(from), self.argument(to, sizes))
            }
            ("fn", [from, to]) => {
                let results: Vec<String> = (0..3).map(|_| self.argument(to, sizes)).collect();
                format!(
                    "(fun x -> note ({} x); one_of [{}])",
                    self.printer(from),
                    results.join("; ")
                )
            }
            ("int", []) if sizes || self.rng.random_bool(0.85) => {
                format!("({})", [-1, 0, 0, 1, 1, 2, 2, 3, 4, 9].choose(&mut self.rng).unwrap())
            }
            ("option", [inner]) if self.rng.random() => {
                format!("(Some {})", self.argument(inner, sizes))
            }
            ("option", _) => "None".to_owned(),
            _ => self.expression(ty, &Scope::new(), 0),
        }
    }
}
