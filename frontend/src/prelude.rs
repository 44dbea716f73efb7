//! The standard library, written in OCaml and embedded in the binary.
//!
//! Each item starts at column 0, so that it can be parsed alone. A name that ends in a quote is
//! private to the prelude. An `external` whose name has no `%` is known by its type alone.

macro_rules! modules {
    ($($name:literal $file:literal,)*) => {
        &[$(($name, include_str!(concat!("../prelude/", $file, ".ml"))),)*]
    };
}

const MODULES: &[(&str, &str)] = modules! {
    "Array" "array",
    "Bool" "bool",
    "CamlinternalLazy" "camlinternalLazy",
    "Char" "char",
    "Either" "either",
    "Fun" "fun",
    "Int" "int",
    "Lazy" "lazy",
    "List" "list",
    "Nondet" "nondet",
    "Option" "option",
    "Result" "result",
    "Seq" "seq",
    "Stdlib" "stdlib",
    "Unit" "unit",
};

/// The text of a module of the standard library.
pub fn source(module: &str) -> Option<&'static str> {
    MODULES.iter().find(|(name, _)| *name == module).map(|(_, text)| *text)
}

/// The name of each module, `Stdlib` among them.
pub fn modules() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name)
}
