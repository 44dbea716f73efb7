//! Input that grows exponentially is refused, and long input is not.

use crate::{accepted, refusal};

fn chain(first: &str, step: impl Fn(usize, usize) -> String, count: usize) -> String {
    (1..=count).fold(first.to_owned(), |text, n| text + "\n" + &step(n, n - 1))
}

#[test]
fn exponential_types_are_refused() {
    let programs = [
        chain("let f0 x = (x, x)", |n, m| format!("let f{n} x = f{m} (f{m} x)"), 30),
        chain("let x0 = 1", |n, m| format!("let x{n} = (x{m}, x{m})"), 60),
        chain("let x0 = []", |n, m| format!("let x{n} = (x{m}, x{m})"), 60),
        chain("type t0 = int", |n, m| format!("type t{n} = t{m} * t{m}"), 60)
            + " let f (x : t60) = x",
    ];
    for text in programs {
        assert_eq!(refusal(&text), "a type here is too large");
    }
}

#[test]
fn an_exponential_abbreviation_costs_nothing_until_it_is_used() {
    accepted(&chain("type 'a t0 = 'a * 'a", |n, m| format!("type 'a t{n} = 'a t{m} t{m}"), 60));
}

#[test]
fn exponential_modules_are_refused() {
    let functor =
        |n, m| format!("module F{n} () = struct module A = F{m} () module B = F{m} () end");
    assert!(refusal(&chain("module F0 () = struct end", functor, 40)).contains("too much code"));
    let twice = |n, m| format!("module M{n} = struct include M{m} include M{m} end");
    assert!(
        refusal(&chain("module M0 = struct let x = 1 end", twice, 40)).contains("too much code")
    );
}

#[test]
fn the_last_of_many_opens_wins() {
    let open = |n, _| {
        format!("module M{n} = struct let x = {} end open M{n}", if n == 99 { "true" } else { "0" })
    };
    accepted(&(chain("", open, 99) + " let y : bool = x"));
}

#[test]
fn many_definitions_are_ordinary() {
    let text = chain("let x0 = 0", |n, m| format!("let x{n} = x{m}"), 20_000);
    assert!(accepted(&text).program.globals.len() > 20_000);
}
