//! Random patterns.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Scope;
use super::types::Ty;

const NAMES: &[&str] = &["x", "y", "z", "p", "q"];

pub struct Patterns<'a, R> {
    pub rng: &'a mut R,
    /// The variables bound so far.
    pub bound: Scope,
    /// Whether a pattern may look inside a mutable field. With a guard that writes the field, OCaml's
    /// answer depends on how it compiles the match.
    pub may_read: bool,
}

impl<R: Rng> Patterns<'_, R> {
    fn variable(&mut self, ty: &Ty) -> Option<&'static str> {
        let name = *NAMES.get(self.bound.len())?;
        self.bound.push((name, ty.clone()));
        Some(name)
    }

    pub fn pattern(&mut self, ty: &Ty, depth: u32, may_bind: bool) -> String {
        match self.rng.random_range(if depth == 0 { 0..2 } else { 0..12 }) {
            0 if may_bind => self.variable(ty).unwrap_or("_").to_owned(),
            0 | 1 => "_".to_owned(),
            2 => format!("({} | {})", self.shape(ty, depth, false), self.shape(ty, depth, false)),
            3 if may_bind => match (self.shape(ty, depth, true), self.variable(ty)) {
                (inner, Some(name)) => format!("({inner} as {name})"),
                (inner, None) => inner,
            },
            _ => self.shape(ty, depth, may_bind),
        }
    }

    fn shape(&mut self, ty: &Ty, depth: u32, may_bind: bool) -> String {
        // `@.` is the whole type, `@0` and `@1` are its arguments, and `@i`, `@b`, `@s` are base types.
        let shapes: &[&str] = match ty.name {
            "int" => &["0", "1", "2", "-1", "100"],
            "bool" => &["true", "false"],
            "unit" => &["()"],
            "char" => &["'a'", "'a' .. 'z'", "'0' .. '9'"],
            "string" => &["\"\"", "\"a\"", "\"ab\""],
            "float" => &["0.", "2.5"],
            "int32" => &["0l", "-7l"],
            "int64" => &["1L", "-7L"],
            "exn" => &["Not_found", "Plain", "Carry @i", "Two (@s, @i)", "Division_by_zero"],
            "tagged" => &["`A", "`Other", "`B @i", "`C (@b, @s)"],
            "list" => &["[]", "[@0]", "@0 :: @.", "@0 :: @0 :: @."],
            "option" => &["None", "Some @0"],
            "pair" => &["@0, @1"],
            "tree" => &["Leaf", "Stump", "Node (@., @0, @.)", "Node _", "Mark { item = @0; _ }"],
            "box" if self.may_read => &["{ load = @0; key = @i; _ }"],
            "box" => &["{ flag = @b; key = @i; _ }"],
            "ref" if self.may_read => &["{ contents = @0 }"],
            "array" if self.may_read => &["[||]", "[| @0; _; @0 |]"],
            _ => &["_"],
        };
        let mut pieces = shapes.choose(self.rng).unwrap().split('@');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let part = match &piece[..1] {
                "." => ty.clone(),
                "i" => Ty::base("int"),
                "b" => Ty::base("bool"),
                "s" => Ty::base("string"),
                index => ty.args[index.parse::<usize>().unwrap()].clone(),
            };
            text += &self.pattern(&part, depth - 1, may_bind);
            text += &piece[1..];
        }
        if ty.name == "tagged" { format!("({text} : tagged)") } else { format!("({text})") }
    }
}
