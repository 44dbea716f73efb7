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
    "Arg" "opaque/arg",
    "Array" "array",
    "ArrayLabels" "labels/arrayLabels",
    "Atomic" "atomic",
    "Bigarray" "opaque/bigarray",
    "Bool" "bool",
    "Buffer" "buffer",
    "Bytes" "bytes",
    "BytesLabels" "labels/bytesLabels",
    "Callback" "opaque/callback",
    "CamlinternalFormatBasics" "camlinternalFormatBasics",
    "CamlinternalLazy" "camlinternalLazy",
    "CamlinternalTree" "camlinternalTree",
    "Char" "char",
    "Complex" "opaque/complex",
    "Digest" "opaque/digest",
    "Either" "either",
    "Ephemeron" "opaque/ephemeron",
    "Filename" "opaque/filename",
    "Float" "float",
    "Format" "opaque/format",
    "Fun" "fun",
    "Gc" "opaque/gc",
    "Genlex" "opaque/genlex",
    "Hashtbl" "hashtbl",
    "In_channel" "opaque/in_channel",
    "Int" "int",
    "Int32" "int32",
    "Int64" "int64",
    "Lazy" "lazy",
    "Lexing" "opaque/lexing",
    "List" "list",
    "ListLabels" "labels/listLabels",
    "Map" "map",
    "Marshal" "opaque/marshal",
    "MoreLabels" "labels/moreLabels",
    "Nativeint" "opaque/nativeint",
    "Nondet" "nondet",
    "Obj" "opaque/obj",
    "Oo" "opaque/oo",
    "Option" "option",
    "Out_channel" "out_channel",
    "Parsing" "opaque/parsing",
    "Printexc" "printexc",
    "Printf" "printf",
    "Queue" "queue",
    "Random" "random",
    "Result" "result",
    "Scanf" "opaque/scanf",
    "Seq" "seq",
    "Set" "set",
    "Stack" "stack",
    "StdLabels" "labels/stdLabels",
    "Stdlib" "stdlib",
    "Stream" "opaque/stream",
    "String" "string",
    "StringLabels" "labels/stringLabels",
    "Sys" "sys",
    "Uchar" "uchar",
    "Unit" "unit",
    "Weak" "opaque/weak",
};

/// The text of a module of the standard library.
pub fn source(module: &str) -> Option<&'static str> {
    MODULES.iter().find(|(name, _)| *name == module).map(|(_, text)| *text)
}

/// The name of each module, `Stdlib` among them.
pub fn modules() -> impl Iterator<Item = &'static str> {
    MODULES.iter().map(|(name, _)| *name)
}

/// The values that came after OCaml 4.13, by module. Those of `Map` and `Set` are in `Make`.
const LATER_ADDITIONS: &[(&str, &str)] = &[
    ("Array", "init_matrix map_inplace mapi_inplace find_mapi find_index"),
    ("Bool", "hash"),
    ("Char", "hash"),
    ("Fun", "compose"),
    ("Int", "hash"),
    ("Int32", "hash"),
    ("Int64", "hash"),
    ("List", "is_empty singleton find_mapi find_index take drop take_while drop_while"),
    ("Map", "add_to_list to_list of_list"),
    ("Queue", "drop"),
    (
        "Seq",
        "singleton repeat forever ints iterate init of_dispenser cycle map2 zip mapi \
      unzip split partition scan take drop take_while drop_while interleave memoize \
      uncons is_empty length iteri iter2 fold_lefti fold_left2 find_map find \
      find_index exists for_all exists2 for_all2 compare equal to_dispenser find_mapi \
      partition_map group sorted_merge",
    ),
    ("Set", "to_list"),
    ("Stack", "drop"),
    ("String", "hash"),
];

/// Whether OCaml 4.13 lacks this value. Opening its module must not hide a name already in scope,
/// or a valid program would change its meaning.
pub fn is_later_addition(module: &str, value: &str) -> bool {
    let added = |names: &str| names.split(' ').any(|name| name == value);
    LATER_ADDITIONS.iter().any(|(owner, names)| *owner == module && added(names))
}
