//! Runs a law on a small store, in any monad of outcomes, with random code for its variables.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use camlaw_typedstore::laws::{Function, Law, Line, Meta, Op, Phrase, Theory, Weight};

use crate::branching::{Branching, Chance};

/// The store starts with this many cells. They are also the array, and the first is the state.
const CELLS: u64 = 2;

/// Any value can be run, as `join` does: a number as random code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Datum {
    Int(u64),
    Cell(usize),
    Call(Meta, Vec<Datum>),
    Ret(Box<Datum>),
    Join(Box<Datum>),
}

type Store = Vec<Datum>;
type Letters = BTreeMap<Meta, Datum>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct World {
    /// A value or an exception.
    result: Result<Datum, Datum>,
    store: Store,
}

/// Random code uses the store and the operations of `theory`.
struct Trial {
    theory: Theory,
    seed: u64,
}

/// Whether the sides agree, or `None` if the instance misses the law's condition.
pub fn agrees<B: Branching>(theory: Theory, law: Law, seed: u64) -> Option<bool> {
    let (trial, equation) = (Trial { theory, seed }, law.equation());
    let value = |letter: Meta| match letter {
        'r' | 'q' | 'i' | 'j' => Datum::Cell(trial.draw(letter, CELLS) as usize),
        'm' => Datum::Call(letter, Vec::new()),
        _ => Datum::Int(trial.draw(letter, 3)),
    };
    let letters: Letters = ('a'..='z').map(|letter| (letter, value(letter))).collect();
    let equal = |(a, b): (Meta, Meta)| letters[&a] == letters[&b];
    let applies =
        equation.condition.is_none_or(|it| !equal(it.apart) || it.or_equal.is_some_and(equal));
    let store: Store = (0..CELLS).map(|cell| Datum::Int(trial.draw(cell, 3))).collect();
    let run = |side: &[Line]| trial.lines::<B>(side, &letters, store.clone());
    applies.then(|| run(&equation.left).same(&run(&equation.right)))
}

fn ret<B: Branching>(value: Datum, store: Store) -> B {
    B::unit(World { result: Ok(value), store })
}

fn raise<B: Branching>(exception: Datum, store: Store) -> B {
    B::unit(World { result: Err(exception), store })
}

fn fail<B: Branching>(store: Store) -> B {
    B::empty().unwrap_or_else(|| raise(Datum::Int(0), store))
}

fn then<B: Branching>(first: B, next: &dyn Fn(Datum, Store) -> B) -> B {
    first.bind(&mut |world| match world.result {
        Ok(value) => next(value, world.store),
        Err(_) => B::unit(world),
    })
}

fn with(letters: &Letters, letter: Option<Meta>, value: Datum) -> Letters {
    letters.clone().into_iter().chain(letter.zip(Some(value))).collect()
}

impl Trial {
    fn draw(&self, key: impl Hash, bound: u64) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.seed, key).hash(&mut hasher);
        hasher.finish() % bound
    }

    fn chance(&self, weight: Weight) -> Chance {
        let any = |letter: Meta| Chance::new(self.draw((letter, "chance"), 5).into(), 4);
        let either = |p, q| any(p) + any(q) - any(p) * any(q);
        match weight {
            Weight::One => 1.into(),
            Weight::Any(p) => any(p),
            Weight::Complement(p) => -any(p) + 1,
            Weight::Either(p, q) => either(p, q),
            Weight::FirstGivenEither(p, _) if any(p) == 0.into() => any(p),
            Weight::FirstGivenEither(p, q) => any(p) / either(p, q),
        }
    }

    fn lines<B: Branching>(&self, lines: &[Line], letters: &Letters, store: Store) -> B {
        let (line, rest) = lines.split_first().unwrap();
        let first: B = self.phrase(&line.phrase, letters, store);
        if rest.is_empty() {
            return first;
        }
        then(first, &|value, store| self.lines(rest, &with(letters, line.binder, value), store))
    }

    fn phrase<B: Branching>(&self, phrase: &Phrase, letters: &Letters, mut store: Store) -> B {
        let values = |names: &[Meta]| Vec::from_iter(names.iter().map(|it| letters[it].clone()));
        let part =
            |phrase: &Phrase, store: &Store| self.phrase::<B>(phrase, letters, store.clone());
        match phrase {
            Phrase::Op(op, names) => ret(operate(*op, &values(names), &mut store), store),
            Phrase::Any(name, args) => self.run(Datum::Call(*name, values(args)), store),
            Phrase::Ret(value) => ret(letters[value].clone(), store),
            Phrase::Raise(exception) => raise(letters[exception].clone(), store),
            Phrase::Fail => fail(store),
            Phrase::Block(lines) => self.lines(lines, letters, store),
            Phrase::Catch(body, name, handler) => {
                self.lines::<B>(body, letters, store).bind(&mut |world| match world.result {
                    Err(it) => self.lines(handler, &with(letters, Some(*name), it), world.store),
                    Ok(_) => B::unit(world),
                })
            }
            Phrase::Alt(a, b) => part(a, &store).alt(part(b, &store)),
            Phrase::Choice(p, a, b) => part(a, &store).choice(self.chance(*p), part(b, &store)),
            Phrase::Get => ret(store[0].clone(), store),
            Phrase::Put(value) => {
                ret(operate(Op::Put, &[Datum::Cell(0), letters[value].clone()], &mut store), store)
            }
            Phrase::Map(functions, lines) => {
                let apply = |value: Datum, function: &Function| match function {
                    Function::Any(name) => Datum::Call(*name, vec![value]),
                    Function::Ret => Datum::Ret(value.into()),
                    Function::Join => Datum::Join(value.into()),
                };
                let first: B = self.lines(lines, letters, store);
                then(first, &|value, store| ret(functions.iter().rfold(value, apply), store))
            }
            Phrase::Join(lines) => self.join(self.lines(lines, letters, store)),
        }
    }

    fn join<B: Branching>(&self, outer: B) -> B {
        then(outer, &|inner, store| self.run(inner, store))
    }

    fn run<B: Branching>(&self, code: Datum, store: Store) -> B {
        match code {
            Datum::Ret(value) => ret(*value, store),
            Datum::Join(outer) => self.join(self.run(*outer, store)),
            _ => self.improvise(self.draw(code, u64::MAX), 2, store),
        }
    }

    /// The random code numbered `code`, at most `depth` operations deep.
    fn improvise<B: Branching>(&self, code: u64, depth: u32, mut store: Store) -> B {
        let number = Datum::Int(self.draw((code, "value"), 3));
        let cell = self.draw((code, "cell"), CELLS) as usize;
        let next = |key: &Datum, store: &Store| {
            self.improvise::<B>(self.draw((code, key), u64::MAX), depth - 1, store.clone())
        };
        let both = |store: &Store| (next(&Datum::Int(0), store), next(&Datum::Int(1), store));
        let has = |theory: Theory| self.theory.includes(theory);
        match self.draw(code, 10) {
            _ if depth == 0 => ret(number, store),
            0 if has(Theory::Except) => raise(number, store),
            0 if has(Theory::Fail) => fail(store),
            1..4 if has(Theory::Alt) => {
                let (a, b) = both(&store);
                a.alt(b)
            }
            4..7 if has(Theory::Convex) => {
                let (a, b) = both(&store);
                a.choice(Chance::new(1, 2 + cell as i128), b)
            }
            kind if kind % 2 == 0 => next(&store[cell], &store),
            _ => {
                store[cell] = number.clone();
                next(&number, &store)
            }
        }
    }
}

fn operate(op: Op, args: &[Datum], store: &mut Store) -> Datum {
    match (op, args) {
        (Op::New, [value]) => {
            store.push(value.clone());
            Datum::Cell(store.len() - 1)
        }
        (Op::Get | Op::ArrayGet, [.., Datum::Cell(cell)]) => store[*cell].clone(),
        (Op::Put | Op::ArrayPut, [.., Datum::Cell(cell), value]) => {
            store[*cell] = value.clone();
            Datum::Int(0)
        }
        // The store also keeps what is printed, in order.
        (Op::Print, _) => {
            store.push(Datum::Call('p', args.to_vec()));
            Datum::Int(0)
        }
        (Op::Same, [a, b]) => Datum::Int((a == b).into()),
        (Op::Check | Op::False, _) => Datum::Int(0),
        _ => panic!("the small store has no {op:?} of {args:?}"),
    }
}
