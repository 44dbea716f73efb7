//! States a goal on pure first-order functions in SMT-LIB, from its IR.
//!
//! Each type and function is declared at the types at which it is used, a type variable is a sort of
//! its own, and a function is one quantified equation for each of its cases.

use std::collections::HashMap;

use camlaw_ir::{
    Body, Case, Comp, Constructor, DataId, GlobalId, Lambda, PrefixStep, Prim, Program, Shape,
    Statement, Stmt, Type, TypeVar, Value, VarId,
};

/// A script whose answer is `unsat` only if the goal holds, given that its functions end.
/// `None` if the goal has an integer, an effect or a function as a value.
pub fn script(program: &Program, goal: &Statement) -> Option<String> {
    let mut writer: Writer =
        Writer { program, sorts: Vec::new(), functions: Vec::new(), declarations: String::new() };
    let mut scope: Scope = Scope::default();
    for param in &goal.params {
        writer.quantify(&mut scope, Some(param.var), &program[param.var].ty)?;
    }
    let mut premises: String = String::new();
    for step in &goal.prefix {
        let PrefixStep::Assume(condition) = step else { return None };
        premises += &format!("{} ", writer.expression(condition, &mut scope)?);
    }
    let [left, right] = &goal.sides[..] else { return None };
    let [left, right] = [left, right].map(|side| writer.expression(&side.comp, &mut scope));
    let equation: String = format!("(= {} {})", left?, right?);
    let claim: String =
        if premises.is_empty() { equation } else { format!("(=> {premises}{equation})") };
    let mut axioms: String = String::new();
    let mut next: usize = 0;
    while let Some((id, types)) = writer.functions.get(next).cloned() {
        axioms += &writer.define(&format!("f{next}"), id, types)?;
        next += 1;
    }
    let negation: String = format!("(assert (not {}))", scope.for_all(claim));
    Some(format!("(set-logic UFDT)\n{}{axioms}{negation}\n(check-sat)\n", writer.declarations))
}

struct Writer<'p> {
    program: &'p Program,
    /// Sort `sN` and function `fN` are those at position `N`.
    sorts: Vec<Type>,
    functions: Vec<(GlobalId, Vec<Type>)>,
    declarations: String,
}

/// One case of a function.
#[derive(Clone, Default)]
struct Scope {
    instance: (Vec<TypeVar>, Vec<Type>),
    values: HashMap<VarId, String>,
    /// The name, type and sort of each quantified variable.
    quantified: Vec<(String, Type, String)>,
    names_used: usize,
    /// The left side of the equation.
    call: String,
}

impl Scope {
    fn ty(&self, ty: &Type) -> Type {
        ty.instantiate(&self.instance.0, &self.instance.1)
    }

    fn for_all(&self, formula: String) -> String {
        let binders: String =
            self.quantified.iter().map(|(name, _, sort)| format!("({name} {sort})")).collect();
        if binders.is_empty() { formula } else { format!("(forall ({binders}) {formula})") }
    }
}

fn apply(head: &str, args: &[String]) -> String {
    if args.is_empty() { head.to_owned() } else { format!("({head} {})", args.join(" ")) }
}

impl<'p> Writer<'p> {
    /// The argument types of each constructor.
    fn constructors(&self, ty: &Type) -> Option<Vec<Vec<Type>>> {
        match ty {
            Type::Var(_) => Some(Vec::new()),
            Type::Tuple(parts) => Some(vec![parts.to_vec()]),
            Type::Data(id, args) => {
                let Shape::Variant(constructors) = &self.program[*id].shape else { return None };
                let at_args = |part: &Type| part.instantiate(&self.program[*id].params, args);
                let parts = |it: &Constructor| it.args.iter().map(at_args).collect();
                Some(constructors.iter().map(parts).collect())
            }
            _ => None,
        }
    }

    fn sort(&mut self, ty: &Type) -> Option<String> {
        if *ty == Type::bool() {
            return Some("Bool".to_owned());
        }
        if let Some(position) = self.sorts.iter().position(|known| known == ty) {
            return Some(format!("s{position}"));
        }
        let name: String = format!("s{}", self.sorts.len());
        self.sorts.push(ty.clone());
        let mut cases: String = String::new();
        for (case, parts) in self.constructors(ty)?.iter().enumerate() {
            let field = |(at, part)| Some(format!(" ({name}c{case}p{at} {})", self.sort(part)?));
            let fields: String = parts.iter().enumerate().map(field).collect::<Option<String>>()?;
            cases += &format!("({name}c{case}{fields})");
        }
        self.declarations += &match cases.is_empty() {
            true => format!("(declare-sort {name} 0)\n"),
            false => format!("(declare-datatype {name} ({cases}))\n"),
        };
        Some(name)
    }

    fn construct(&mut self, ty: &Type, case: u32, args: &[String]) -> Option<String> {
        if *ty == Type::bool() {
            return Some((case == 1).to_string());
        }
        Some(apply(&format!("{}c{case}", self.sort(ty)?), args))
    }

    fn quantify(&mut self, scope: &mut Scope, var: Option<VarId>, ty: &Type) -> Option<String> {
        // The bars keep one name from being a part of another.
        let name: String = format!("|x{}|", scope.names_used);
        scope.names_used += 1;
        scope.quantified.push((name.clone(), ty.clone(), self.sort(ty)?));
        scope.values.extend(var.map(|var| (var, name.clone())));
        Some(name)
    }

    fn define(&mut self, name: &str, id: GlobalId, types: Vec<Type>) -> Option<String> {
        let lambda: &Lambda = self.lambda(id)?;
        let instance: (Vec<TypeVar>, Vec<Type>) = (self.program[id].type_params.clone(), types);
        let mut scope: Scope = Scope { instance, ..Scope::default() };
        let mut params: Vec<String> = Vec::new();
        for var in &lambda.params {
            let ty: Type = scope.ty(&self.program[*var].ty);
            params.push(self.quantify(&mut scope, Some(*var), &ty)?);
        }
        let sorts: Vec<&str> = scope.quantified.iter().map(|it| it.2.as_str()).collect();
        let result: String = self.sort(&scope.ty(&lambda.result))?;
        self.declarations += &format!("(declare-fun {name} ({}) {result})\n", sorts.join(" "));
        scope.call = apply(name, &params);
        self.equations(&lambda.body, scope)
    }

    fn lambda(&self, id: GlobalId) -> Option<&'p Lambda> {
        match &self.program[id].body {
            Body::Value(Value::Lambda(lambda)) => Some(lambda),
            _ => None,
        }
    }

    /// A match on a variable gives one case for each constructor.
    fn equations(&mut self, body: &Comp, mut scope: Scope) -> Option<String> {
        let Comp::Match { subject, arms, default } = body else {
            let result: String = self.expression(body, &mut scope)?;
            return Some(format!(
                "(assert {})\n",
                scope.for_all(format!("(= {} {result})", scope.call))
            ));
        };
        let subject: String = self.value(subject, &scope)?.0;
        let position: usize = scope.quantified.iter().position(|it| it.0 == subject)?;
        let ty: Type = scope.quantified.remove(position).1;
        let mut equations: String = String::new();
        for (case, parts) in (0..).zip(self.constructors(&ty)?) {
            let arm =
                arms.iter().find(|arm| matches!(arm.case, Case::Constructor(_, it) if it == case));
            let mut scope: Scope = scope.clone();
            let bind =
                |(at, part)| self.quantify(&mut scope, arm.and_then(|arm| arm.binders[at]), part);
            let args: Vec<String> = parts.iter().enumerate().map(bind).collect::<Option<_>>()?;
            let pattern: String = self.construct(&ty, case, &args)?;
            for term in scope.values.values_mut().chain([&mut scope.call]) {
                *term = term.replace(&subject, &pattern);
            }
            equations +=
                &self.equations(arm.map(|arm| &arm.body).or(default.as_deref())?, scope)?;
        }
        Some(equations)
    }

    fn expression(&mut self, comp: &Comp, scope: &mut Scope) -> Option<String> {
        match comp {
            Comp::Ret(value) => Some(self.value(value, scope)?.0),
            Comp::Do(statements, result) => {
                for statement in statements {
                    let Stmt::Bind(Some(var), comp) = statement else { return None };
                    let term: String = self.expression(comp, scope)?;
                    scope.values.insert(*var, term);
                }
                self.expression(result, scope)
            }
            Comp::If(test, yes, no) => {
                let test: String = self.value(test, scope)?.0;
                Some(apply(
                    "ite",
                    &[test, self.expression(yes, scope)?, self.expression(no, scope)?],
                ))
            }
            Comp::Apply(Value::Global(id, types), args)
                if self.lambda(*id)?.params.len() == args.len() =>
            {
                let function: (GlobalId, Vec<Type>) =
                    (*id, types.iter().map(|ty| scope.ty(ty)).collect());
                if !self.functions.contains(&function) {
                    self.functions.push(function.clone());
                }
                let position: usize = self.functions.iter().position(|known| *known == function)?;
                Some(apply(&format!("f{position}"), &self.values(args, scope)?.0))
            }
            _ => None,
        }
    }

    fn values(&mut self, values: &[Value], scope: &Scope) -> Option<(Vec<String>, Vec<Type>)> {
        values.iter().map(|value| self.value(value, scope)).collect()
    }

    fn value(&mut self, value: &Value, scope: &Scope) -> Option<(String, Type)> {
        let (ty, case, args): (Type, u32, Vec<String>) = match value {
            Value::Var(var, _) => {
                return Some((scope.values.get(var)?.clone(), scope.ty(&self.program[*var].ty)));
            }
            Value::Prim(Prim::Not, args) => {
                return Some((apply("not", &self.values(args, scope)?.0), Type::bool()));
            }
            Value::List { element, items, tail } => {
                let ty: Type = Type::data(DataId::LIST, [scope.ty(element)]);
                let mut list: String = self.value(tail, scope)?.0;
                for item in self.values(items, scope)?.0.into_iter().rev() {
                    list = self.construct(&ty, 1, &[item, list])?;
                }
                return Some((list, ty));
            }
            Value::Tuple(parts) => {
                let (parts, types): (Vec<String>, Vec<Type>) = self.values(parts, scope)?;
                (Type::Tuple(types.into()), 0, parts)
            }
            Value::Construct { data, type_args, constructor, args } => {
                let ty: Type = scope.ty(&Type::data(*data, type_args.clone()));
                (ty, *constructor, self.values(args, scope)?.0)
            }
            _ => return None,
        };
        Some((self.construct(&ty, case, &args)?, ty))
    }
}
