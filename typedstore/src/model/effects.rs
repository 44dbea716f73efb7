//! The primitives that need the machine: for its store, its output, its budget or its host.

use camlaw_ir::{Effect, Prim};
use smallvec::SmallVec;

use super::compare::has_position;
use super::exception_text::exception_text;
use super::hash::Hasher;
use super::op::Slot;
use super::{Choice, Host, Integers, Machine, Outcome, Stop, Store, Val, prims};

/// The longest array or string that the model makes, in words: 1 GiB of values.
const MOST_WORDS: usize = 1 << 26;
const BYTES_PER_WORD: usize = 8;

impl Machine<'_> {
    /// Applies a primitive to slots of the frame at `base`.
    #[inline(never)]
    pub(super) fn prim(&mut self, prim: Prim, slots: &[Slot], base: usize) -> Result<Val, Stop> {
        let mut all: [&Val; 3] = [&Val::UNIT; 3];
        for (arg, slot) in all.iter_mut().zip(slots) {
            *arg = &self.stack[base + *slot as usize];
        }
        let args: &[&Val] = &all[..slots.len()];
        let words: usize = prims::text_size(prim, args) / BYTES_PER_WORD;
        if words > MOST_WORDS {
            return Err(Stop::OutOfMemory);
        }
        if words > 0 {
            self.steps += Machine::steps_for(words);
            if self.steps > self.budget {
                return Err(Stop::OutOfBudget);
            }
        }
        if !prims::is_specified(prim, args) {
            self.state.unspecified.get_or_insert("a shift or a conversion that is out of range");
        }
        match self.code.integers {
            Integers::Wrapping => prims::apply(prim, args).ok_or(Stop::IllTyped),
            Integers::Unbounded => prims::apply_unbounded(prim, args),
        }
    }

    /// Performs an effect on `count` values of the stack from `first` on.
    #[inline(never)]
    pub(super) fn effect(
        &mut self,
        effect: Effect,
        first: usize,
        count: usize,
        host: &mut dyn Host,
    ) -> Result<Val, Outcome> {
        let args: SmallVec<[Val; 4]> =
            self.stack[first..][..count].iter_mut().map(Val::take).collect();
        Ok(match (effect, args.as_slice()) {
            (Effect::Print | Effect::PrintError, [Val::String(text)]) => {
                self.charge(text.len() / BYTES_PER_WORD)?;
                match effect {
                    Effect::Print => self.state.output.extend_from_slice(text),
                    _ => self.state.errors.extend_from_slice(text),
                }
                host.printed(&mut self.state)?;
                Val::UNIT
            }
            (Effect::Exit, [Val::Int(status)]) => return Err(Outcome::Exited(*status)),
            (Effect::Placeholder, _) => Val::UNIT,
            (Effect::Fail, _) => return Err(Outcome::Failed),
            (Effect::Choose, _) => Val::bool(self.choose(Choice::Nondet, host)? == 1),
            (Effect::RandomBool, _) => Val::bool(self.choose(Choice::Coin, host)? == 1),
            (Effect::RandomInt, [Val::Int(bound)]) => {
                Val::Int(self.choose(Choice::Random(*bound), host)?)
            }
            (Effect::Hash, [Val::Int(meaningful), Val::Int(total), Val::Int(seed), value]) => {
                self.hash((*meaningful, *total), *seed, value)?
            }
            (Effect::ExceptionText, [Val::Block(exception)]) if has_position(exception.head) => {
                return Err(Stop::SourcePosition.into());
            }
            (Effect::ExceptionText, [exception]) => {
                self.note_unspecified("the name of an exception");
                let text: Option<String> =
                    exception_text(self.program(), &self.state.store, exception);
                Val::string(text.ok_or(Stop::IllTyped)?)
            }

            (Effect::ArrayNew, [Val::Int(length), element]) => {
                let length: usize = self.reserve(*length, 1)?;
                self.state.store.new_array(vec![element.clone(); length])
            }
            (Effect::ArrayOfList, [list]) => {
                self.reserve(list.items().count() as i64, 1)?;
                self.state.store.new_array(list.items().cloned().collect())
            }
            (Effect::BytesNew, [Val::Int(length), Val::Char(fill)]) => {
                let length: usize = self.reserve(*length, BYTES_PER_WORD)?;
                self.state.store.new_bytes(vec![*fill; length])
            }
            (Effect::BytesCreate, [Val::Int(length)]) => {
                let length: usize = self.reserve(*length, BYTES_PER_WORD)?;
                self.state.store.new_bytes(vec![0; length])
            }
            (Effect::FloatsCreate, [Val::Int(length)]) => {
                let length: usize = self.reserve(*length, 1)?;
                self.state.store.new_array(vec![Val::Float(0.0); length])
            }
            (Effect::BytesOfString | Effect::BytesThaw, [Val::String(text)]) => {
                self.reserve(text.len() as i64, BYTES_PER_WORD)?;
                self.state.store.new_bytes(text.to_vec())
            }
            (Effect::BytesFreeze, [bytes @ Val::Bytes(_, length)]) => {
                self.charge(*length as usize / BYTES_PER_WORD)?;
                Val::string(self.state.store.bytes(bytes).ok_or(Outcome::BadAccess)?)
            }
            (_, args) => {
                if let [_, _, Val::Int(length)] = args {
                    self.charge(*length as usize / BYTES_PER_WORD)?;
                } else if let [_, _, Val::String(text)] = args {
                    self.charge(text.len() / BYTES_PER_WORD)?;
                }
                access_bytes(&mut self.state.store, effect, args).ok_or(Outcome::BadAccess)?
            }
        })
    }

    fn choose(&mut self, choice: Choice, host: &mut dyn Host) -> Result<i64, Stop> {
        self.forget_snapshot();
        host.choose(choice).ok_or(Stop::NoAnswer)
    }

    fn hash(&mut self, limits: (i64, i64), seed: i64, value: &Val) -> Result<Val, Outcome> {
        let mut hasher: Hasher = Hasher::new(self.code.program, &self.state.store, limits, seed);
        let hash: i64 = hasher.hash(value).ok_or(Outcome::BadAccess)?;
        let Hasher { unspecified, bytes, .. } = hasher;
        if unspecified {
            self.note_unspecified("the hash of a function or an exception");
        }
        self.charge(bytes / BYTES_PER_WORD)?;
        Ok(Val::Int(hash))
    }

    /// Accounts for a new array or bytes of `length` elements, with so many to a word.
    fn reserve(&mut self, length: i64, per_word: usize) -> Result<usize, Outcome> {
        let length: usize = usize::try_from(length).map_err(|_| Outcome::BadAccess)?;
        if length / per_word > MOST_WORDS {
            return Err(Stop::OutOfMemory.into());
        }
        self.charge(length / per_word)?;
        Ok(length)
    }
}

fn access_bytes(store: &mut Store, effect: Effect, args: &[Val]) -> Option<Val> {
    let [bytes, Val::Int(start), rest @ ..] = args else { return None };
    let start: usize = usize::try_from(*start).ok()?;
    Some(match (effect, rest) {
        (Effect::BytesGet, []) => Val::Char(*store.bytes(bytes)?.get(start)?),
        (Effect::BytesRead, [Val::Int(length)]) => {
            Val::string(store.bytes(bytes)?.get(start..)?.get(..usize::try_from(*length).ok()?)?)
        }
        (Effect::BytesPut, [Val::Char(c)]) => {
            *store.bytes_mut(bytes)?.get_mut(start)? = *c;
            Val::UNIT
        }
        (Effect::BytesWrite, [Val::String(text)]) => {
            store.bytes_mut(bytes)?.get_mut(start..)?.get_mut(..text.len())?.copy_from_slice(text);
            Val::UNIT
        }
        _ => return None,
    })
}
