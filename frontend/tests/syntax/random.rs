//! Random OCaml with few parentheses, so that precedence decides, and with a slip now and then.

use rand::Rng;
use rand::seq::IndexedRandom;

/// In the rules, `E`, `P`, `T` and `O` stand for an expression, a pattern, a type and an operator,
/// and `S` and `Q` for a simple expression and a simple pattern.
const ITEMS: &str = "let Q = E ¦ let f Q = E ¦ let f Q : T = E ¦ let P = E ¦ E ¦ let x : T = E \
    ¦ type t = T ¦ type t = A of T | B ¦ type 'a t = { a : T ; mutable b : T } ¦ exception A of T \
    ¦ let x = E let y = E ¦ module M = struct let x = E end ¦ external f : T = \"f\"";
const EXPRESSIONS: &str = "E O E ¦ E O E ¦ E O E ¦ E O E ¦ E O E ¦ S ¦ S ¦ S ¦ S S ¦ S S S ¦ - E ¦ -. E \
    ¦ E , E ¦ E ; E ¦ E [@a] ¦ if E then E ¦ if E then E else E ¦ let P = E in E ¦ fun Q -> E \
    ¦ let rec f Q = E and g Q = E in E ¦ function P -> E | P when E -> E ¦ match E with P -> E \
    ¦ match E with P -> E | P -> E ¦ try E with P -> E ¦ A S ¦ `A S ¦ assert S ¦ lazy S \
    ¦ S . a <- E ¦ S .( E ) <- E ¦ while E do E done ¦ for i = E to E do E done ¦ let open M in E \
    ¦ let* Q = E and* Q = E in E ¦ let exception A in E ¦ let module M = N in E ¦ f ~l: S ?m: S ~n \
    ¦ fun ~l ?(m = E ) ~n: Q -> E";
const SIMPLE: &str = "x ¦ x ¦ y ¦ 1 ¦ 1.5 ¦ \"s\" ¦ 'c' ¦ () ¦ [] ¦ A ¦ M.x ¦ true ¦ ( E ) ¦ ( E : T ) \
    ¦ ! S ¦ ~- S ¦ S . a ¦ S .( E ) ¦ S .[ E ] ¦ S .%( E ) ¦ [ E ] ¦ [| E |] ¦ { a = E ; b } \
    ¦ { S with a = E } ¦ M.( E ) ¦ begin E end ¦ S ## S ¦ ( + )";
const OPERATORS: &str = "+ ¦ - ¦ * ¦ / ¦ mod ¦ lsl ¦ ** ¦ :: ¦ @ ¦ ^ ¦ = ¦ < ¦ > ¦ != ¦ === ¦ |> ¦ @@ \
    ¦ && ¦ & ¦ || ¦ or ¦ := ¦ +. ¦ -. ¦ += ¦ % ¦ $ ¦ <<= ¦ >>=";
const PATTERNS: &str = "Q ¦ Q ¦ Q ¦ Q ¦ P | P ¦ P , P ¦ P :: P ¦ P as x ¦ A P ¦ `A P ¦ lazy Q \
    ¦ exception P ¦ P [@a]";
const SIMPLE_PATTERNS: &str = "x ¦ x ¦ _ ¦ 1 ¦ - 1 ¦ 'a' .. 'z' ¦ A ¦ () ¦ [] ¦ ( P ) ¦ ( P : T ) \
    ¦ [ P ; P ] ¦ [| P |] ¦ { a = P ; b ; _ } ¦ M.( P ) ¦ # t";
const TYPES: &str = "int ¦ int ¦ 'a ¦ _ ¦ M.t ¦ T -> T ¦ T * T ¦ T list ¦ ( T , T ) t ¦ ( T ) \
    ¦ l: T -> T ¦ ?l: T -> T ¦ T as 'a ¦ [ `A of T | `B ] ¦ [< `A of T > `A ]";

fn expand(
    symbol: &'static str,
    depth: usize,
    generator: &mut impl Rng,
    words: &mut Vec<&'static str>,
) {
    let (rules, leaf) = match symbol {
        "I" => (ITEMS, ""),
        "E" => (EXPRESSIONS, "x"),
        "S" => (SIMPLE, "x"),
        "O" => (OPERATORS, "+"),
        "P" => (PATTERNS, "x"),
        "Q" => (SIMPLE_PATTERNS, "x"),
        "T" => (TYPES, "int"),
        word => return words.push(word),
    };
    if depth == 0 && symbol != "O" {
        return words.push(leaf);
    }
    let rules: Vec<&str> = rules.split('¦').collect();
    for word in rules.choose(generator).unwrap().split_whitespace() {
        expand(word, depth.saturating_sub(1), generator, words);
    }
}

pub fn item(generator: &mut impl Rng) -> String {
    let mut words = Vec::new();
    expand("I", generator.random_range(2..6), generator, &mut words);
    let (at, other) =
        (generator.random_range(0..words.len()), generator.random_range(0..words.len()));
    match generator.random_range(0..10) {
        0 => drop(words.remove(at)),
        1 => words.insert(at, words[other]),
        2 => words.swap(at, other),
        3 => return format!("{}{}", words[..at].join(" "), words[at..].join(" ")),
        _ => {}
    }
    words.join(" ")
}
