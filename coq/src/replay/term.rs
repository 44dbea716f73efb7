//! The kernel's terms in Coq, over the program's own definitions.

use camlaw_ir::{DataId, Effect, Former, GlobalId, deeper};
use camlaw_kernel::{Head, Place, Side, Sort, Term, Terms};
use camlaw_typedstore::laws::Op;
use rustc_hash::FxHashMap;

use super::Setting;
use crate::names::Names;
use crate::program::{Code, Definition, curried_call};
use crate::refusal::{Exported, Refusal, require};
use crate::text::{self, apply, atom, statement};
use crate::universe::{Kind, Scope, Ty};

/// The variables that stand for bound ones while a body is printed are numbered from here.
const OPENED: u32 = 1 << 30;
/// A term is a graph, and its text a tree.
const MOST_NODES: usize = 200_000;
const DEEPEST: usize = 600;

pub const COMPARISON: Refusal =
    Refusal::Replay("a comparison of values that are polymorphic, or hold cells or functions");

pub struct TermPrinter<'s, 'a> {
    pub setting: &'s Setting<'s, 'a>,
    pub terms: &'a Terms<'a>,
    pub names: Names<'s>,
    pub scope: Scope,
    /// By the number of the variable.
    pub variables: FxHashMap<u32, String>,
    /// A recursion that is being defined, with its name and arity.
    pub own: Option<(Term<'a>, String, usize)>,
    /// The names of binders, by how many are around them, so that a term always reads the same.
    levels: Vec<String>,
    level: usize,
    depth: usize,
    nodes: usize,
}

pub fn ty(term: Term) -> Exported<Ty> {
    let former: Former = match term.head() {
        Head::Sort(Sort::Var(var)) => return Ok(Ty { kind: Kind::Var(var), args: Vec::new() }),
        Head::Sort(Sort::Cell(Place::Token)) => {
            return Ok(Ty { kind: Kind::Former(Former::Token), args: Vec::new() });
        }
        Head::Sort(Sort::Int) => Former::Int,
        Head::Sort(Sort::Char) => Former::Char,
        Head::Sort(Sort::String) => Former::String,
        Head::Sort(Sort::Exn) => Former::Exn,
        Head::Sort(Sort::Arrow) => Former::Arrow,
        Head::Sort(Sort::Tuple) => Former::Tuple(term.args().len()),
        Head::Sort(Sort::Cell(Place::Region(region))) => Former::Cell(region),
        Head::Sort(Sort::Data(id)) => Former::Data(id),
        Head::Sort(Sort::Array | Sort::Table | Sort::Cell(_)) => {
            return Err(Refusal::Replay("arrays"));
        }
        _ => return Err(Refusal::Replay("floats, boxed integers, bytes or polymorphic variants")),
    };
    let args: Vec<Ty> =
        term.args().iter().map(|arg| deeper(|| ty(*arg))).collect::<Exported<_>>()?;
    Ok(Ty { kind: Kind::Former(former), args })
}

impl<'s, 'a> TermPrinter<'s, 'a> {
    pub fn new(setting: &'s Setting<'s, 'a>) -> Self {
        TermPrinter {
            setting,
            terms: setting.terms,
            names: Names::within(setting.names),
            scope: Scope::default(),
            variables: FxHashMap::default(),
            own: None,
            levels: Vec::new(),
            level: 0,
            depth: 0,
            nodes: 0,
        }
    }

    /// Whether Coq can test the kernel's equality at this type.
    pub fn can_test(&self, ty: Term<'a>) -> bool {
        let is_scalar: bool = ty.is_integer_type() || ty.is(Sort::BOOL) || ty.contents().is_some();
        is_scalar || self.setting.tests_data && self.terms.features(ty).is_flat()
    }

    pub fn ty(&self, term: Term<'a>) -> Exported {
        self.setting.universe.ty(&ty(term)?, &self.scope)
    }

    pub fn code(&self, term: Term<'a>) -> Exported {
        let code: Exported = self.setting.universe.exact_code(&ty(term)?, &self.scope);
        code.map_err(|_| Refusal::Replay("a function where the store or a lemma needs a code"))
    }

    pub fn contents_code(&self, cell_type: Term<'a>) -> Exported {
        self.code(cell_type.contents().unwrap_or(cell_type))?;
        self.setting.universe.contents_code(&ty(cell_type)?, &self.scope)
    }

    /// Some value of a type.
    pub fn blank(&self, term: Term<'a>) -> Exported {
        match (self.code(term), term.view()) {
            (Ok(code), _) => Ok(apply("ml_blank", [code])),
            (_, (Head::Sort(Sort::Arrow), &[from, to])) => Ok(format!(
                "fun _ : {} => {}",
                self.ty(from)?,
                apply("@out_of_fuel", [self.ty(to)?])
            )),
            (_, (Head::Sort(Sort::Data(DataId::LIST)), &[element])) => {
                Ok(apply("@nil", [self.ty(element)?]))
            }
            (refusal, _) => refusal,
        }
    }

    /// Names a variable of the claim or of a sequent, and gives `(name : type)`.
    pub fn binder(&mut self, var: Term<'a>, stem: &str) -> Exported {
        Ok(format!("({} : {})", self.introduce(var, stem), self.ty(var.ty())?))
    }

    pub fn introduce(&mut self, var: Term<'a>, stem: &str) -> String {
        let name: String = self.names.claim(stem);
        self.call_it(var, &name);
        name
    }

    fn call_it(&mut self, var: Term<'a>, name: &str) {
        if let Head::Var(number) = var.head() {
            self.variables.insert(number, name.to_owned());
        }
    }

    /// Names the binder at the next level.
    fn enter(&mut self, var: Term<'a>) -> String {
        if self.levels.len() == self.level {
            self.levels.push(self.names.claim("x'"));
        }
        let name: String = self.levels[self.level].clone();
        self.level += 1;
        self.call_it(var, &name);
        name
    }

    /// A function's body, at a variable that stands for its parameter.
    pub(super) fn under(
        &mut self,
        function: Term<'a>,
        print: impl FnOnce(&mut Self, &str, Term<'a>) -> Exported,
    ) -> Exported {
        let from: Term = function.ty().arrow().map_or(self.terms.ill(), |it| it.0);
        let var: Term = self.terms.typed(Head::Var(OPENED + self.level as u32), from, &[]);
        let name: String = self.enter(var);
        let text: Exported = print(self, &name, self.terms.instantiate(function, &[var]));
        self.level -= 1;
        text
    }

    pub fn all(&mut self, terms: &[Term<'a>]) -> Exported<Vec<String>> {
        terms.iter().map(|term| self.term(*term)).collect()
    }

    /// Each statement of a side, then the rest.
    pub fn side(&mut self, side: &Side<'a>) -> Exported<Vec<String>> {
        let mut parts: Vec<String> = Vec::new();
        for statement in &side.done {
            let action: String = self.term(statement.action)?;
            parts.push(match statement.binder {
                Some(binder) => format!("do {} <- {action}; ", self.enter(binder)),
                None => format!("{action} >> "),
            });
        }
        parts.push(self.term(
            side.frames.iter().rfold(side.focus, |inner, frame| frame.around(self.terms, inner)),
        )?);
        self.leave_side();
        Ok(parts)
    }

    /// Until [`leave_side`](Self::leave_side), terms may mention the binders of `side`.
    pub fn enter_side(&mut self, side: &Side<'a>) {
        side.done.iter().filter_map(|it| it.binder).for_each(|binder| _ = self.enter(binder));
    }

    pub fn leave_side(&mut self) {
        self.level = 0;
    }

    pub fn term(&mut self, term: Term<'a>) -> Exported {
        (self.nodes, self.depth) = (self.nodes + 1, self.depth + 1);
        require(self.nodes <= MOST_NODES && self.depth <= DEEPEST, Refusal::TooLarge)?;
        let text: Exported =
            deeper(|| if term.is_value() { self.value(term) } else { self.computation(term) });
        self.depth -= 1;
        text
    }

    pub(super) fn state(&self, id: GlobalId) -> Exported {
        require(
            self.setting.context.state.contains(&id),
            Refusal::Replay("a lemma about other top-level state"),
        )?;
        Ok(self.setting.definitions.global(id).name.clone())
    }

    /// The name of a definition at these types.
    pub fn defined(&self, it: &Definition, types: &[Term<'a>]) -> Exported {
        require(
            self.setting.context.includes(&it.context),
            Refusal::Replay("a lemma about other top-level state"),
        )?;
        let types: Vec<Ty> = types.iter().map(|it| ty(*it)).collect::<Exported<_>>()?;
        self.setting.definitions.head(it, &types, self.setting.universe, &self.scope)
    }

    pub(super) fn call(&mut self, function: Term<'a>, args: &[Term<'a>]) -> Exported {
        let (head, arity): (String, usize) = match function.view() {
            (Head::Global(id), types) => match self.setting.definitions.global(id) {
                it if matches!(it.unit.code, Code::Computed(_)) => (self.state(id)?, 0),
                it => (self.defined(it, types)?, it.unit.arity()),
            },
            (Head::Fix(_), _) => self.recursion(function)?,
            _ => (atom(&self.term(function)?), 1),
        };
        let args: Vec<String> = self.all(args)?;
        Ok(curried_call(&head, arity, &args, &mut Names::within(&self.names)))
    }

    fn computation(&mut self, term: Term<'a>) -> Exported {
        let result: Term = term.result_type().ok_or(Refusal::Replay("a form of value"))?;
        match term.view() {
            (Head::Return, parts) => Ok(apply("Ret", self.all(parts)?)),
            (Head::Raise, &[exception]) => {
                Ok(apply("@raise", [self.ty(result)?, self.term(exception)?]))
            }
            (Head::Bind, &[first, next]) if next.arity() == 1 => {
                let first: String = statement(&self.term(first)?);
                self.under(next, |this, name, rest| {
                    let rest: String = this.term(rest)?;
                    Ok(if text::mentions(&rest, name) {
                        format!("do {name} <- {first}; {rest}")
                    } else {
                        format!("{first} >> {rest}")
                    })
                })
            }
            (Head::Bind, parts) => {
                Ok(apply(if parts.len() == 2 { "bind" } else { "handle" }, self.all(parts)?))
            }
            (Head::If, parts) => self.choice(parts),
            (Head::Apply, [function, args @ ..]) => self.call(*function, args),
            (Head::Op(Op::New), parts) => {
                Ok(apply(&apply("cnew", [self.contents_code(result)?]), self.all(parts)?))
            }
            (Head::Op(op @ (Op::Get | Op::Put)), parts) => {
                Ok(apply(&apply(op.name(), [self.contents_code(parts[0].ty())?]), self.all(parts)?))
            }
            (Head::Op(Op::Print) | Head::Effect(Effect::Print), parts) => {
                Ok(apply("print", self.all(parts)?))
            }
            (Head::Effect(effect), parts @ [a, _]) if self.is_replayed(effect, a.ty()) => {
                Ok(apply(
                    &apply(&format!("Effect.{}", effect.name()), [self.code(a.ty())?]),
                    self.all(parts)?,
                ))
            }
            (Head::Observe, _) => Ok("Ret tt".to_owned()),
            (Head::Hint, &[_, computation]) => self.term(computation),
            (
                Head::Op(Op::ArrayGet | Op::ArrayPut)
                | Head::Effect(Effect::ArrayNew | Effect::ArrayGet | Effect::ArrayPut),
                _,
            ) => Err(Refusal::Replay("arrays")),
            (Head::Effect(_), [a, b]) if a.ty() == b.ty() => Err(COMPARISON),
            _ => Err(Refusal::Replay("a primitive with an effect")),
        }
    }

    /// The kernel leaves a comparison at a type variable as unknown code, and the tactics expand these others.
    fn is_replayed(&self, effect: Effect, ty: Term<'a>) -> bool {
        use Effect::{Compare, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual, Same};
        match (effect, ty.head()) {
            (Compare | Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual, head) => {
                matches!(head, Head::Sort(Sort::Var(_))) || self.terms.features(ty).is_flat()
            }
            (Same, Head::Sort(Sort::Int | Sort::Var(_) | Sort::Cell(_))) => true,
            _ => false,
        }
    }
}
