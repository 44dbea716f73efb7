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
    "Atomic" "atomic",
    "Bool" "bool",
    "Buffer" "buffer",
    "Bytes" "bytes",
    "CamlinternalFormatBasics" "camlinternalFormatBasics",
    "CamlinternalLazy" "camlinternalLazy",
    "CamlinternalTree" "camlinternalTree",
    "Char" "char",
    "Either" "either",
    "Float" "float",
    "Fun" "fun",
    "Hashtbl" "hashtbl",
    "Int" "int",
    "Int32" "int32",
    "Int64" "int64",
    "ArrayLabels" "labels/arrayLabels",
    "BytesLabels" "labels/bytesLabels",
    "ListLabels" "labels/listLabels",
    "StdLabels" "labels/stdLabels",
    "StringLabels" "labels/stringLabels",
    "Lazy" "lazy",
    "List" "list",
    "Map" "map",
    "Nondet" "nondet",
    "Arg" "opaque/arg",
    "Callback" "opaque/callback",
    "Complex" "opaque/complex",
    "Digest" "opaque/digest",
    "Filename" "opaque/filename",
    "Format" "opaque/format",
    "Gc" "opaque/gc",
    "Genlex" "opaque/genlex",
    "Lexing" "opaque/lexing",
    "Marshal" "opaque/marshal",
    "Nativeint" "opaque/nativeint",
    "Obj" "opaque/obj",
    "Parsing" "opaque/parsing",
    "Scanf" "opaque/scanf",
    "Stream" "opaque/stream",
    "Weak" "opaque/weak",
    "Option" "option",
    "Printexc" "printexc",
    "Printf" "printf",
    "Queue" "queue",
    "Random" "random",
    "Result" "result",
    "Seq" "seq",
    "Set" "set",
    "Stack" "stack",
    "Stdlib" "stdlib",
    "String" "string",
    "Sys" "sys",
    "Uchar" "uchar",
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
