//! The kernel's terms: types, values and computations in one interned, typed language.
//!
//! A term is checked and put in canonical form as it is built, so two terms are equal when their
//! addresses are. An ill-typed term is [`Head::Ill`], which spreads to every term around it and
//! which no rule accepts.

mod canonical;
mod head;
mod ring;
mod substitute;
mod symbols;
mod types;
mod typing;

use std::cell::{Cell, Ref, RefCell};
use std::hash::{Hash, Hasher};

use bumpalo::Bump;
use camlaw_ir::{Program, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

pub use head::{Head, Label, Place, Sort, Symbol};
pub use ring::Polynomial;
pub use substitute::Rewriter;
pub use types::Features;

/// Past this many terms every new one is ill, which bounds the memory of one proof.
const CAPACITY: usize = if cfg!(test) { 10_000 } else { 5_000_000 };

struct Node<'a> {
    id: u32,
    head: Head,
    /// Absent for types.
    ty: Option<Term<'a>>,
    args: &'a [Term<'a>],
    /// How many enclosing binders the term refers to.
    loose: u32,
    has_variables: bool,
    /// For display only: the variable that a function binds, or that names a local recursion.
    name: Option<VarId>,
}

type Memo<K, V> = RefCell<FxHashMap<K, V>>;

/// What makes two terms one.
type Shape<'a> = (Head, Option<Term<'a>>, &'a [Term<'a>]);

/// Ordered by age: a term is younger than each of its parts.
#[derive(Clone, Copy)]
pub struct Term<'a>(&'a Node<'a>);

impl PartialEq for Term<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Term<'_> {}

impl Hash for Term<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.id);
    }
}

impl Ord for Term<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.id.cmp(&other.0.id)
    }
}

impl PartialOrd for Term<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl std::fmt::Debug for Term<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{:?}#{}", self.head(), self.0.id)
    }
}

impl<'a> Term<'a> {
    pub fn head(self) -> Head {
        self.0.head
    }

    pub fn args(self) -> &'a [Term<'a>] {
        self.0.args
    }

    pub fn view(self) -> (Head, &'a [Term<'a>]) {
        (self.0.head, self.0.args)
    }

    /// The type of a value or a computation. A type stands for its own.
    pub fn ty(self) -> Term<'a> {
        self.0.ty.unwrap_or(self)
    }

    pub fn name(self) -> Option<VarId> {
        self.0.name
    }

    pub fn is_closed(self) -> bool {
        self.0.loose == 0
    }

    pub fn has_variables(self) -> bool {
        self.0.has_variables
    }

    pub fn is_ill(self) -> bool {
        self.head() == Head::Ill
    }

    pub fn is_type(self) -> bool {
        matches!(self.head(), Head::Sort(_))
    }

    pub fn is_value(self) -> bool {
        self.0.ty.is_some_and(|ty| !ty.is(Sort::Comp)) && self.head() != Head::Await
    }

    /// Whether this is a type of that sort.
    pub fn is(self, sort: Sort) -> bool {
        self.head() == Head::Sort(sort)
    }

    /// The type that this computation returns.
    pub fn result_type(self) -> Option<Term<'a>> {
        match self.0.ty?.view() {
            (Head::Sort(Sort::Comp), &[result]) => Some(result),
            _ => None,
        }
    }

    pub fn number(self) -> Option<i64> {
        match self.head() {
            Head::Number(n) => Some(n),
            _ => None,
        }
    }

    pub fn truth(self) -> Option<bool> {
        match self.head() {
            Head::Make(Label::Nth(n)) if self.ty().is(Sort::BOOL) => Some(n == 1),
            _ => None,
        }
    }

    /// Whether this term or a part of it passes `test`. Parts older than `since` are skipped.
    pub fn any(self, since: Option<Term<'a>>, mut test: impl FnMut(Term<'a>) -> bool) -> bool {
        if self.args().is_empty() || Some(self) < since {
            return Some(self) >= since && test(self);
        }
        if self.args().iter().all(|arg| arg.args().is_empty() || Some(*arg) < since) {
            return test(self) || self.args().iter().any(|arg| Some(*arg) >= since && test(*arg));
        }
        let mut seen: FxHashSet<Term> = FxHashSet::default();
        let mut pending: Vec<Term> = vec![self];
        while let Some(term) = pending.pop() {
            if Some(term) >= since && seen.insert(term) {
                if test(term) {
                    return true;
                }
                pending.extend(term.args().iter().rev());
            }
        }
        false
    }

    pub fn mentions(self, part: Term<'a>) -> bool {
        self.any(Some(part), |term| term == part)
    }
}

/// The memory that terms live in.
#[derive(Default)]
pub struct Arena(Bump);

/// Builds the terms of one proof about one program.
pub struct Terms<'a> {
    pub program: &'a Program,
    /// Whether `int` is the mathematical integers.
    pub unbounded: bool,
    extensional: Cell<bool>,
    arena: &'a Arena,
    nodes: RefCell<FxHashMap<Shape<'a>, Term<'a>>>,
    ill: Term<'a>,
    built: Cell<u64>,
    /// Each term that names something of the program, oldest first.
    pub(crate) named: RefCell<Vec<Term<'a>>>,
    pub(crate) definitions: Memo<Term<'a>, Option<Term<'a>>>,
    fields: Memo<(Term<'a>, Label), Option<&'a [Term<'a>]>>,
    features: Memo<Term<'a>, Features>,
    simplified: Memo<(Head, Term<'a>, Term<'a>), Term<'a>>,
}

impl<'a> Terms<'a> {
    pub fn new(arena: &'a Arena, program: &'a Program, unbounded: bool) -> Terms<'a> {
        let ill: Node = Node {
            id: 0,
            head: Head::Ill,
            ty: None,
            args: &[],
            loose: 0,
            has_variables: false,
            name: None,
        };
        Terms {
            program,
            unbounded,
            extensional: Cell::new(false),
            arena,
            nodes: RefCell::default(),
            ill: Term(arena.0.alloc(ill)),
            built: Cell::new(0),
            named: RefCell::default(),
            definitions: RefCell::default(),
            fields: RefCell::default(),
            features: RefCell::default(),
            simplified: RefCell::default(),
        }
    }

    /// Whether two values are one as soon as `===` relates them, whatever code they hold.
    pub fn is_extensional(&self) -> bool {
        self.extensional.get()
    }

    /// To be called before any term is built.
    pub fn set_extensional(&self, extensional: bool) {
        self.extensional.set(extensional);
    }

    pub fn ill(&self) -> Term<'a> {
        self.ill
    }

    /// How many times a term was asked for: a measure of work that is the same on every machine.
    pub fn work(&self) -> u64 {
        self.built.get()
    }

    /// From here on different terms may come out as one, the ill term, so nothing counts as proved.
    pub(crate) fn is_full(&self) -> bool {
        self.nodes.borrow().len() >= CAPACITY
    }

    /// Whether some term so far passes `test`.
    pub(crate) fn has_built(&self, test: impl Fn(Term<'a>) -> bool) -> bool {
        self.nodes.borrow().values().any(|term| test(*term))
    }

    /// Builds a term whose type follows from its arguments.
    pub fn make(&self, head: Head, args: &[Term<'a>]) -> Term<'a> {
        self.build(head, self.ill, args, None)
    }

    /// Builds a term of a type that its arguments do not tell.
    pub fn typed(&self, head: Head, ty: Term<'a>, args: &[Term<'a>]) -> Term<'a> {
        self.build(head, ty, args, None)
    }

    /// `term` with other arguments.
    pub fn rebuild(&self, term: Term<'a>, args: &[Term<'a>]) -> Term<'a> {
        self.build(term.head(), term.ty(), args, term.name())
    }

    pub fn build(
        &self,
        head: Head,
        stated: Term<'a>,
        args: &[Term<'a>],
        name: Option<VarId>,
    ) -> Term<'a> {
        if args.iter().any(|arg| matches!(arg.head(), Head::Ill | Head::Await)) {
            return self.ill;
        }
        if let Head::Sort(sort) = head {
            let formed: bool = self.is_well_formed(sort, args);
            return if formed { self.intern(head, None, args, None) } else { self.ill };
        }
        match self.infer(head, stated, args).filter(|ty| ty.is_type()) {
            Some(ty) => camlaw_ir::deeper(|| self.canonical(head, ty, args))
                .unwrap_or_else(|| self.intern(head, Some(ty), args, name)),
            None => self.ill,
        }
    }

    fn intern(
        &self,
        head: Head,
        ty: Option<Term<'a>>,
        args: &[Term<'a>],
        name: Option<VarId>,
    ) -> Term<'a> {
        self.built.set(self.built.get() + 1);
        {
            let nodes: Ref<FxHashMap<Shape, Term>> = self.nodes.borrow();
            // Covariance lets a key that borrows `args` look the table up.
            let table: &FxHashMap<Shape<'_>, Term<'a>> = &nodes;
            if let Some(found) = table.get(&(head, ty, args)) {
                return *found;
            }
        }
        let count: usize = self.nodes.borrow().len();
        if count >= CAPACITY || args.iter().any(|arg| arg.is_ill()) {
            return self.ill;
        }
        let inner: u32 = args.iter().map(|arg| arg.0.loose).max().unwrap_or(0);
        let loose: u32 = match head {
            Head::Bound(index) => index.saturating_add(1),
            Head::Lambda => inner.saturating_sub(1),
            _ => inner,
        };
        let has_variables: bool =
            matches!(head, Head::Var(_)) || args.iter().any(|arg| arg.has_variables());
        let args: &[Term] = self.arena.0.alloc_slice_copy(args);
        let node: &Node = self.arena.0.alloc(Node {
            id: count as u32 + 1,
            head,
            ty,
            args,
            loose,
            has_variables,
            name,
        });
        self.nodes.borrow_mut().insert((head, ty, args), Term(node));
        if head.symbol().is_some() {
            self.named.borrow_mut().push(Term(node));
        }
        Term(node)
    }
}
