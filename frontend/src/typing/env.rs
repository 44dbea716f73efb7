//! What names stand for: values, modules, and the scopes that closures keep.

use std::cell::Cell;
use std::rc::Rc;

use camlaw_ir::{ExceptionId, Span, Unsupported};
use rpds::HashTrieMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::law::Law;
use super::stamps::Stamp;
use super::tree::{Ident, Ty};
use super::tycon::{Origin, TyconId};
use crate::syntax::ast;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Space {
    Value,
    Type,
    Constructor,
    Field,
    Module,
    ModuleType,
}

pub type Key<'a> = (Space, &'a str);

#[derive(Clone)]
pub enum Entry<'a> {
    Value(Rc<Value>),
    Type(TyconId),
    /// A constructor or a field, by its position in its type.
    Member(TyconId, u32),
    Exception(Rc<Exception>),
    Module(Rc<Module<'a>>),
    ModuleType(Rc<ModuleType<'a>>),
    /// Its definition is not modelled, so neither is any use.
    Unsupported(Rc<Unsupported>),
    /// An item of the prelude that may define the name, and has not been read.
    Deferred {
        module: usize,
        item: usize,
    },
}

pub struct Value {
    pub scheme: Ty,
    pub ident: Ident,
    /// The type arguments of `ident`, over the variables of `scheme`.
    pub args: Vec<Ty>,
    /// Its `let rec` is still being checked, so `args` are only the variables of its annotation.
    pub recursive: bool,
    /// The strings of an `external`, unless a signature says `val`.
    pub primitives: Vec<String>,
}

pub struct Exception {
    /// Qualified by its modules.
    pub name: String,
    pub args: Vec<Ty>,
    /// Given when the IR first needs it.
    pub id: Cell<Option<ExceptionId>>,
    pub token: Option<Ident>,
}

#[derive(Clone)]
pub struct Module<'a> {
    pub stamp: Stamp,
    /// Its path includes its own name.
    pub origin: Origin,
    pub kind: ModuleKind<'a>,
    /// The named module type that it was given.
    pub declared: Option<Rc<ModuleType<'a>>>,
}

#[derive(Clone)]
pub enum ModuleKind<'a> {
    Structure(Table<'a>),
    Functor(Functor<'a>),
}

/// A closure: each application checks the body again, and so gets definitions of its own.
#[derive(Clone)]
pub struct Functor<'a> {
    pub param: &'a ast::FunctorParam,
    pub body: FunctorBody<'a>,
    pub env: Env<'a>,
}

#[derive(Clone)]
pub enum FunctorBody<'a> {
    Code(&'a ast::Module),
    /// Only its type is seen.
    Sealed(&'a ast::ModuleType, Option<Implementation<'a>>),
}

impl FunctorBody<'_> {
    pub fn span(&self) -> Span {
        match self {
            FunctorBody::Code(body) => body.span,
            FunctorBody::Sealed(result, _) => result.span,
        }
    }
}

/// The functor behind a functor's type.
#[derive(Clone)]
pub struct Implementation<'a> {
    pub functor: Rc<Module<'a>>,
    /// The types that were sealed along with it, which it sees through.
    pub sealed: Rc<[TyconId]>,
    /// It is a functor's argument, so that the types of its results stay known.
    pub transparent: bool,
}

/// A closure too: each use elaborates it again, and so gets types of its own.
pub struct ModuleType<'a> {
    pub name: &'a str,
    pub origin: Origin,
    pub definition: &'a ast::ModuleType,
    pub env: Env<'a>,
}

#[derive(Clone)]
pub struct Member<'a> {
    pub key: Key<'a>,
    pub entry: Entry<'a>,
    /// Only specs and goals see it.
    pub spec: bool,
    /// It is declared elsewhere: it comes by `include`, or is the alias of a module.
    pub borrowed: bool,
    /// The member that it shadows.
    pub previous: Option<u32>,
}

impl<'a> Member<'a> {
    pub fn new(key: Key<'a>, entry: Entry<'a>) -> Member<'a> {
        Member { key, entry, spec: false, borrowed: false, previous: None }
    }

    pub fn with(&self, entry: Entry<'a>) -> Member<'a> {
        Member { entry, ..self.clone() }
    }
}

/// The members of a structure or of a signature, in order.
#[derive(Clone, Default)]
pub struct Table<'a> {
    pub members: Vec<Member<'a>>,
    latest: FxHashMap<Key<'a>, u32>,
    /// An unknown module was included before this member: it may define or shadow any name.
    pub unknown: Option<(usize, Rc<Unsupported>)>,
    pub laws: Vec<Law<'a>>,
    /// The whole module is in a spec, so whoever can name it sees all its members.
    pub in_spec: bool,
}

impl<'a> Table<'a> {
    pub fn push(&mut self, member: Member<'a>) {
        let previous: Option<u32> = self.latest.insert(member.key, self.members.len() as u32);
        self.members.push(Member { previous, ..member });
    }

    /// The positions of the members with this name, the latest first.
    pub fn positions(&self, key: Key<'a>) -> impl Iterator<Item = usize> {
        let first: Option<u32> = self.latest.get(&key).copied();
        std::iter::successors(first, |at| self.members[*at as usize].previous).map(|at| at as usize)
    }

    /// Whether a program can name the member at this position.
    pub fn exports(&self, position: usize) -> bool {
        let key: Key = self.members[position].key;
        self.positions(key).find(|at| !self.members[*at].spec) == Some(position)
    }

    /// Notes that its laws may no longer say what their module types do.
    pub fn alter_laws(&mut self) {
        self.laws.iter_mut().for_each(|law| law.source = None);
    }

    /// An empty table with the laws of this one.
    pub fn emptied(&self) -> Table<'a> {
        let unknown: Option<(usize, Rc<Unsupported>)> =
            self.unknown.clone().map(|(_, what)| (0, what));
        Table { unknown, laws: self.laws.clone(), ..Table::default() }
    }
}

/// The latest binding of each name.
type Names<'a> = HashTrieMap<Key<'a>, u32, archery::RcK, FxBuildHasher>;

/// The names in scope. It is cheap to clone, as closures do.
#[derive(Clone)]
pub struct Env<'a> {
    pub names: Names<'a>,
    /// The latest `open`.
    pub opened: Option<u32>,
    /// Sees specs.
    pub spec: bool,
    /// The unit whose code this is; `None` in the prelude.
    pub unit: Option<usize>,
    /// Names fall back on `Stdlib`, as they do everywhere but in `Stdlib`.
    pub pervasive: bool,
}

impl Env<'_> {
    pub fn new(unit: Option<usize>) -> Self {
        let names: Names = HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher);
        Env { names, opened: None, spec: false, unit, pervasive: true }
    }
}
