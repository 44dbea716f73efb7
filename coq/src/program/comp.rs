//! Computations, in do-notation.

use std::fmt::Write;

use camlaw_ir::{Arm, Case, Catch, Comp, Former, Literal, PrefixStep, Stmt, Type, Value, VarId};

use super::printer::{Printer, curried_call};
use super::stored::Source;
use super::{Code, Key};
use crate::refusal::{Exported, Refusal, require};
use crate::text::{apply, atom, choice, hang, indent, statement};
use crate::universe::{Constructor, Kind, Scope, Ty};

impl<'p> Printer<'_, 'p> {
    pub fn comp(&mut self, comp: &'p Comp, expected: bool) -> Exported {
        self.nested(1, |this| match comp {
            Comp::Ret(value) => Ok(apply("Ret", [this.value(value, expected)?])),
            Comp::Do(stmts, last) => this.nested(stmts.len(), |this| {
                Ok(this.statements(stmts)? + &this.comp(last, expected)?)
            }),
            Comp::New(region, ty, value) => {
                let cell: Ty =
                    Ty { kind: Kind::Former(Former::Cell(*region)), args: vec![ty.into()] };
                Ok(apply(
                    "cnew",
                    [this.universe.contents_code(&cell, &this.scope)?, this.stored(ty, value)?],
                ))
            }
            Comp::Get(ty, cell) => {
                let read: String = this.access("cget", cell)?;
                this.loaded(ty, read)
            }
            Comp::Put(ty, cell, value) => {
                Ok(apply(&this.access("cput", cell)?, [this.stored(ty, value)?]))
            }
            Comp::Check(_, cell) => this.access("cchk", cell),
            Comp::NewToken => Ok("cnew ml_token tt".to_owned()),
            Comp::Apply(function, args) => this.call(function, args),
            Comp::Effect(effect, types, args) => this.effect(*effect, types, args),
            Comp::If(condition, yes, no) => Ok(choice(
                &this.value(condition, true)?,
                &this.comp(yes, expected)?,
                &this.comp(no, expected)?,
            )),
            Comp::Match { subject, arms, default } => {
                this.cases(subject, arms, default.as_deref(), expected)
            }
            Comp::While(it) => {
                let [condition, body]: [String; 2] =
                    [this.comp(&it.condition, false)?, this.comp(&it.body, false)?]
                        .map(|it| atom(&it));
                Ok(hang(&hang("while_loop fuel", &condition), &body))
            }
            Comp::For(it) => {
                let range: [String; 2] =
                    [this.value(&it.first, true)?, this.value(&it.last, true)?];
                let start: String = format!(
                    "{} (fun {} =>",
                    apply(if it.downward { "for_down" } else { "for_up" }, range),
                    this.bind(it.index)
                );
                Ok(hang(&start, &this.comp(&it.body, false)?) + ")")
            }
            Comp::Raise(ty, exception) => {
                let head: String =
                    if expected { "raise".to_owned() } else { apply("@raise", [this.ty(ty)?]) };
                Ok(apply(&head, [this.value(exception, true)?]))
            }
            Comp::Catch(it) => this.catch(it, expected),
            Comp::Unsupported(_, what) => Err(Refusal::NotModelled(what.construct.clone())),
        })
    }

    fn access(&mut self, operation: &str, cell: &'p Value) -> Exported {
        let ty: Type = self
            .universe
            .program
            .path_type(cell)
            .ok_or(Refusal::Lacks("a cell that is not named"))?;
        Ok(apply(
            operation,
            [self.universe.contents_code(&Ty::from(&ty), &self.scope)?, self.value(cell, true)?],
        ))
    }

    fn call(&mut self, function: &'p Value, args: &'p [Value]) -> Exported {
        let is_opaque: bool = Key::of(function)
            .and_then(|key| self.definitions.get(key))
            .is_some_and(|it| matches!(it.unit.code, Code::Missing));
        if is_opaque && !self.is_users {
            // The library's way to files and the like. A run on the model stops there too.
            let result: Option<Type> = args
                .iter()
                .try_fold(self.universe.program.path_type(function), |ty, _| {
                    Some(ty?.parts().nth(1).cloned())
                })
                .flatten();
            self.is_plain = false;
            return Ok(apply("@Effect.fault", [self.ty(&result.unwrap_or_else(Type::unit))?]));
        }
        let (head, arity): (String, usize) = match function {
            Value::Var(..) | Value::Global(..) => self.callee(function)?,
            _ => (atom(&self.value(function, false)?), 1),
        };
        let args: Vec<String> = self.values(args, true)?;
        Ok(curried_call(&head, arity, &args, &mut self.names))
    }

    /// Each on its line, to go before a computation.
    pub(super) fn statements(&mut self, stmts: impl IntoIterator<Item = &'p Stmt>) -> Exported {
        let mut text: String = String::new();
        for stmt in stmts {
            match stmt {
                Stmt::Bind(var, comp) => {
                    let action: String = statement(&self.comp(comp, false)?);
                    let Some(var) = *var else {
                        let _ = writeln!(text, "{action} >>");
                        continue;
                    };
                    require(
                        self.universe.program[var].type_params.is_empty(),
                        Refusal::Lacks("polymorphic values that are computed"),
                    )?;
                    self.sources.insert(var, Source::Comp(comp));
                    let _ =
                        writeln!(text, "{};", hang(&format!("do {} <-", self.bind(var)), &action));
                }
                Stmt::Let(var, value) => _ = writeln!(text, "{} in", self.local(*var, value)?),
                Stmt::Rec(_) => {}
            }
        }
        Ok(text)
    }

    fn local(&mut self, var: VarId, value: &'p Value) -> Exported {
        let outer: Scope = self.scope.clone();
        let mut binders: Vec<String> = Vec::new();
        for param in &self.universe.program[var].type_params {
            binders.push(self.scope.bind(*param, self.universe.is_coded(*param), &mut self.names));
        }
        let (body, arity): (String, usize) = match value {
            Value::Lambda(lambda) => {
                binders.extend(
                    lambda
                        .params
                        .iter()
                        .map(|param| self.binder(*param))
                        .collect::<Exported<Vec<String>>>()?,
                );
                binders.push(format!(": {}", apply("M", [self.ty(&lambda.result)?])));
                (self.comp(&lambda.body, true)?, lambda.params.len())
            }
            _ => (self.value(value, false)?, 0),
        };
        self.scope = outer;
        let name: String = self.bind(var);
        self.variables.insert(var, (name.clone(), arity));
        self.sources.insert(var, Source::Value(value));
        Ok(hang(
            &format!(
                "let {name}{} :=",
                binders.iter().map(|it| format!(" {it}")).collect::<String>()
            ),
            &body,
        ))
    }

    /// What a goal does before either side.
    pub fn prefix(&mut self, steps: &'p [PrefixStep]) -> Exported {
        let one = |step: &'p PrefixStep| match step {
            PrefixStep::Run(stmt) => self.statements([stmt]),
            PrefixStep::Assume(Comp::Ret(condition)) => {
                Ok(apply("assume", [self.value(condition, true)?]) + " >>\n")
            }
            PrefixStep::Assume(comp) => {
                let (action, name): (String, String) =
                    (statement(&self.comp(comp, false)?), self.names.claim("c"));
                Ok(format!("{};\nassume {name} >>\n", hang(&format!("do {name} <-"), &action)))
            }
        };
        steps.iter().map(one).collect()
    }

    fn catch(&mut self, it: &'p Catch, expected: bool) -> Exported {
        let body: String = self.comp(&it.body, expected && it.on_return.is_none())?;
        let mut text: String =
            hang(if it.on_return.is_some() { "handle" } else { "catch" }, &atom(&body));
        for (var, comp) in it
            .on_return
            .iter()
            .map(|(var, comp)| (*var, comp))
            .chain([(it.exception, &it.on_raise)])
        {
            let start: String = format!("(fun {} =>", self.bind(var));
            text = hang(&text, &(hang(&start, &self.comp(comp, expected)?) + ")"));
        }
        Ok(text)
    }

    fn cases(
        &mut self,
        subject: &'p Value,
        arms: &'p [Arm],
        default: Option<&'p Comp>,
        expected: bool,
    ) -> Exported {
        let value: String = self.value(subject, false)?;
        let is_tested = |arm: &Arm| {
            matches!(
                arm.case,
                Case::Literal(_) | Case::Exception(camlaw_ir::ExceptionName { token: Some(_), .. })
            )
        };
        if arms.iter().any(is_tested) {
            return self
                .nested(arms.len(), |this| this.in_turn(&atom(&value), arms, default, expected));
        }
        let mut text: String = format!("match {value} with\n");
        let mut covered: Vec<&Case> = Vec::new();
        for arm in arms {
            if !covered.contains(&&arm.case) {
                covered.push(&arm.case);
                self.sources
                    .extend(arm.binders.iter().flatten().map(|var| (*var, Source::Value(subject))));
                let pattern: String = self.pattern(arm, None)?;
                let _ = writeln!(
                    text,
                    "{}",
                    hang(&format!("| {pattern} =>"), &self.comp(&arm.body, expected)?)
                );
            }
        }
        let is_complete: bool = matches!(covered.first(), Some(Case::Constructor(id, _)) if self.universe.data(*id)?.constructors.len() == covered.len());
        if let Some(comp) = default.filter(|_| !is_complete) {
            let _ = writeln!(text, "{}", hang("| _ =>", &self.comp(comp, expected)?));
        }
        Ok(text + "end")
    }

    fn pattern(&mut self, arm: &Arm, token: Option<String>) -> Exported {
        let it: &Constructor = match &arm.case {
            Case::Constructor(id, number) => {
                &self.universe.data(*id)?.constructors[*number as usize]
            }
            Case::Exception(name) => self.universe.exception(name.declaration)?,
            _ => return Err(Refusal::Lacks("polymorphic variants")),
        };
        let binders =
            arm.binders.iter().map(|var| var.map_or_else(|| "_".to_owned(), |var| self.bind(var)));
        let binders: Vec<String> = token.into_iter().chain(binders).collect();
        Ok(match it.name.as_str() {
            "nil" => "[]".to_owned(),
            "cons" => binders.join(" :: "),
            name => apply(name, binders),
        })
    }

    /// Cases that Coq's patterns cannot express, tried one after another.
    fn in_turn(
        &mut self,
        value: &str,
        arms: &'p [Arm],
        default: Option<&'p Comp>,
        expected: bool,
    ) -> Exported {
        let (arm, others): (&Arm, &[Arm]) = match (arms.split_first(), default) {
            (Some((arm, [])), None) => return self.comp(&arm.body, expected),
            (Some(parts), _) => parts,
            (None, _) => {
                return default.map_or(Err(Refusal::TooLarge), |comp| self.comp(comp, expected));
            }
        };
        let rest = |this: &mut Self, expected: bool| {
            camlaw_ir::deeper(|| this.in_turn(value, others, default, expected))
        };
        if let Case::Literal(literal) = &arm.case {
            let constant: String = self.literal(literal)?;
            let test: String = match literal {
                Literal::Int(_) => format!("{value} =? {constant}"),
                Literal::Char(_) => apply("Ascii.eqb", [value, &constant]),
                Literal::String(_) => apply("String.eqb", [value, &constant]),
                _ => apply("Z.eqb", [value, &constant]),
            };
            let (yes, no): (String, String) =
                (self.comp(&arm.body, expected)?, rest(self, expected)?);
            return Ok(format!("{}\nelse {no}", hang(&format!("if {test} then"), &yes)));
        }
        let wanted: Option<String> =
            if let Case::Exception(name) = &arm.case { self.token(name)? } else { None };
        let token: Option<String> = wanted.as_ref().map(|_| self.names.claim("token"));
        let otherwise: String = self.names.claim("otherwise");
        let (pattern, mut body): (String, String) =
            (self.pattern(arm, token.clone())?, self.comp(&arm.body, expected)?);
        if let Some(tokens) = token.zip(wanted) {
            body =
                choice(&apply("same_loc", [tokens.0, tokens.1]), &body, &format!("{otherwise} tt"));
        }
        Ok(format!(
            "let {otherwise} (_ : unit) :=\n  {} in\nmatch {value} with\n{}\n| _ => {otherwise} tt\nend",
            indent(&rest(self, false)?),
            hang(&format!("| {pattern} =>"), &body)
        ))
    }
}
