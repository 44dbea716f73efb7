//! The state of printing one definition, and its variables and calls.

use camlaw_ir::{Type, TypeVar, Value, VarId, deeper};
use rustc_hash::FxHashMap;

use super::stored::Source;
use super::{Code, Definition, Definitions, Key};
use crate::names::Names;
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, atom};
use crate::universe::{Scope, Ty, Universe};

/// Each statement nests the rest, and `coqc` runs out of stack not far beyond this.
pub const DEEPEST: usize = 1_000;

pub struct Printer<'e, 'p> {
    pub definitions: &'e Definitions<'p>,
    pub universe: &'e Universe<'p>,
    pub names: Names<'e>,
    pub scope: Scope,
    pub is_plain: bool,
    /// Each variable's name, and how many arguments it takes at once in Coq.
    pub(super) variables: FxHashMap<VarId, (String, usize)>,
    pub(super) sources: FxHashMap<VarId, Source<'p>>,
    /// The function that `recursion` is defining, which is then a local name.
    pub(super) own: Option<Key>,
    pub(super) is_users: bool,
    pub(super) depth: usize,
}

/// A function that takes `arity` arguments at once, as a value that takes one at a time.
fn curried(head: &str, arity: usize, names: &mut Names) -> String {
    if arity <= 1 {
        return head.to_owned();
    }
    let params: Vec<String> = (0..arity).map(|_| names.claim("a")).collect();
    let (last, before): (&String, &[String]) = (&params[arity - 1], &params[..arity - 1]);
    before.iter().rfold(format!("fun {last} => {}", apply(head, &params)), |rest, param| {
        format!("fun {param} => Ret ({rest})")
    })
}

/// A call with any number of arguments, or with none the function as a value.
pub fn curried_call(head: &str, arity: usize, args: &[String], names: &mut Names) -> String {
    let (now, later): (&[String], &[String]) = args.split_at(arity.max(1).min(args.len()));
    let call: String = apply(head, now);
    match (args.len(), later) {
        (0, _) => curried(head, arity, names),
        (given, _) if given < arity => apply("Ret", [curried(&call, arity - given, names)]),
        _ => {
            let (mut before, mut last): (String, String) = (String::new(), call);
            for arg in later {
                let function: String = names.claim("f");
                before += &format!("do {function} <- {last}; ");
                last = apply(&function, [arg]);
            }
            before + &last
        }
    }
}

impl<'e, 'p> Printer<'e, 'p> {
    pub fn new(
        definitions: &'e Definitions<'p>,
        universe: &'e Universe<'p>,
        names: &'e Names<'e>,
        is_users: bool,
    ) -> Self {
        Printer {
            definitions,
            universe,
            names: Names::within(names),
            scope: Scope::default(),
            is_plain: true,
            variables: FxHashMap::default(),
            sources: FxHashMap::default(),
            own: None,
            is_users,
            depth: 0,
        }
    }

    pub fn ty(&self, ty: &Type) -> Exported {
        self.universe.ty(&ty.into(), &self.scope)
    }

    pub(super) fn nested(
        &mut self,
        levels: usize,
        print: impl FnOnce(&mut Self) -> Exported,
    ) -> Exported {
        let outer: usize = self.depth;
        self.depth += levels;
        require(self.depth <= DEEPEST, Refusal::TooLarge)?;
        let text: Exported = deeper(|| print(self));
        self.depth = outer;
        text
    }

    pub(super) fn bind(&mut self, var: VarId) -> String {
        let name: String = self.names.claim(&self.universe.program[var].name);
        self.variables.insert(var, (name.clone(), 0));
        name
    }

    /// `(name : type)`.
    pub fn binder(&mut self, var: VarId) -> Exported {
        let ty: String = self.ty(&self.universe.program[var].ty)?;
        Ok(format!("({} : {ty})", self.bind(var)))
    }

    pub fn variable(&mut self, var: VarId) -> Exported {
        let (head, arity): (String, usize) = self.callee(&Value::var(var))?;
        Ok(curried(&head, arity, &mut self.names))
    }

    /// A name with what it takes before its own arguments, and how many those are.
    pub(super) fn callee(&mut self, name: &Value) -> Exported<(String, usize)> {
        let (Value::Var(_, types) | Value::Global(_, types)) = name else {
            return Err(Refusal::TooLarge);
        };
        let types: Vec<Ty> = types.iter().map(Ty::from).collect();
        match (Key::of(name).and_then(|key| self.definitions.get(key)), name) {
            (Some(it), _) => self.defined(it, types),
            (_, Value::Var(var, _)) => {
                let (name, arity): &(String, usize) =
                    self.variables.get(var).ok_or(Refusal::Lacks("a variable's scope"))?;
                let params: &[TypeVar] = &self.universe.program[*var].type_params;
                Ok((apply(name, self.universe.instance(params, &types, &self.scope)?), *arity))
            }
            _ => Err(Refusal::TooLarge),
        }
    }

    fn defined(&mut self, it: &Definition<'p>, given: Vec<Ty>) -> Exported<(String, usize)> {
        if self.own == Some(it.unit.key) {
            return Ok((it.name.clone(), it.unit.arity()));
        }
        // The outer types stand for themselves, as do its own within a local recursion.
        let params: &[TypeVar] = &it.unit.type_params;
        let same = params[..params.len().saturating_sub(given.len())]
            .iter()
            .map(|var| Ty::from(&Type::Var(*var)));
        let types: Vec<Ty> = same.chain(given).collect();
        let mut head: String = self.definitions.head(it, &types, self.universe, &self.scope)?;
        for var in &it.unit.captured {
            head = head + " " + &atom(&self.variable(*var)?);
        }
        Ok((head, it.unit.arity()))
    }
}

impl Definitions<'_> {
    /// The name of a definition, at its context and at these types.
    pub fn head(
        &self,
        it: &Definition,
        types: &[Ty],
        universe: &Universe,
        scope: &Scope,
    ) -> Exported {
        match (&it.refusal, it.unit.code) {
            (Some(_), _) if it.unit.is_own => Err(Refusal::Uses(it.unit.name.clone())),
            (Some(own @ Refusal::Opaque(_)), Code::Missing) => Err(own.clone()),
            (Some(Refusal::Library(_, cause)), _) => {
                Err(Refusal::Library(it.unit.name.clone(), cause.clone()))
            }
            (Some(cause), _) => {
                Err(Refusal::Library(it.unit.name.clone(), Box::new(cause.clone())))
            }
            (None, Code::Computed(_)) => Ok(it.name.clone()),
            (None, _) => {
                let types: Vec<String> = universe.instance(&it.unit.type_params, types, scope)?;
                Ok(apply(&it.name, self.arguments(&it.context).into_iter().chain(types)))
            }
        }
    }
}
