//! The types of generated expressions, as `rules.txt` writes them.

use std::collections::BTreeMap;

use rand::Rng;
use rand::seq::IndexedRandom;

#[derive(Clone, Debug, PartialEq)]
pub struct Ty {
    pub name: &'static str,
    pub args: Vec<Ty>,
}

pub type Bindings = BTreeMap<&'static str, Ty>;

const BASES: &[&str] = &[
    "int", "int", "int", "int", "int", "bool", "bool", "unit", "string", "char", "float", "int32",
    "int64", "bytes", "tagged",
];

impl Ty {
    pub fn base(name: &'static str) -> Ty {
        Ty { name, args: Vec::new() }
    }

    pub fn parse(text: &'static str) -> Ty {
        let (ty, rest) = Ty::parse_prefix(text);
        assert!(rest.is_empty(), "bad type in a rule: {text}");
        ty
    }

    fn parse_prefix(text: &'static str) -> (Ty, &'static str) {
        let (name, mut rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        let mut args = Vec::new();
        if rest.starts_with('(') {
            while !rest.starts_with(')') {
                let (arg, after) = Ty::parse_prefix(&rest[1..]);
                args.push(arg);
                rest = after;
            }
            rest = &rest[1..];
        }
        (Ty { name, args }, rest)
    }

    /// With `data`, a type whose values can be compared, hashed and stored.
    pub fn random(rng: &mut impl Rng, depth: u32, data: bool) -> Ty {
        if depth == 0 || rng.random_bool(0.55) {
            return Ty::base(BASES.choose(rng).unwrap());
        }
        let names = ["list", "option", "pair", "tree", "ref", "array", "box", "fn", "fn", "lazy"];
        let name = *names[..if data { 7 } else { names.len() }].choose(rng).unwrap();
        let data = data || matches!(name, "ref" | "array" | "box");
        let arity = if matches!(name, "pair" | "fn") { 2 } else { 1 };
        Ty { name, args: (0..arity).map(|_| Ty::random(rng, depth - 1, data)).collect() }
    }

    pub fn is_variable(&self) -> bool {
        self.name.len() == 1
    }

    fn wants_data(&self) -> bool {
        matches!(self.name, "d" | "e")
    }

    fn is_data(&self) -> bool {
        !matches!(self.name, "fn" | "lazy" | "exn") && self.args.iter().all(Ty::is_data)
    }

    /// Whether this type of a rule can be `target`, and with which variables.
    pub fn matches(&self, target: &Ty, bindings: &mut Bindings) -> bool {
        if self.is_variable() {
            return (!self.wants_data() || target.is_data())
                && bindings.entry(self.name).or_insert_with(|| target.clone()) == target;
        }
        self.name == target.name
            && self.args.iter().zip(&target.args).all(|(own, arg)| own.matches(arg, bindings))
    }

    /// Replaces the variables, and picks a type for each that has none yet.
    pub fn resolve(&self, bindings: &mut Bindings, rng: &mut impl Rng) -> Ty {
        if self.is_variable() {
            let pick = || Ty::random(rng, 2, self.wants_data());
            return bindings.entry(self.name).or_insert_with(pick).clone();
        }
        Ty {
            name: self.name,
            args: self.args.iter().map(|arg| arg.resolve(bindings, rng)).collect(),
        }
    }
}
