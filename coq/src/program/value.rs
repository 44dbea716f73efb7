//! Values. With `expected`, Coq knows the type from the context, so less is written out.

use camlaw_ir::{DataId, ExceptionName, Lambda, Literal, Type, Value};

use super::printer::{Printer, curried_call};
use crate::refusal::{Exported, Refusal, require};
use crate::text::{self, apply, atom, component, hang, tuple};
use crate::universe::{Constructor, Declaration, Ty};

impl<'p> Printer<'_, 'p> {
    pub(super) fn values(&mut self, values: &'p [Value], expected: bool) -> Exported<Vec<String>> {
        values.iter().map(|value| self.value(value, expected)).collect()
    }

    pub(super) fn literal(&mut self, literal: &Literal) -> Exported {
        self.is_plain &= matches!(literal, Literal::Int(_) | Literal::String(_) | Literal::Char(_));
        Ok(match literal {
            Literal::Int(n @ ..0) => format!("({n})"),
            Literal::Int(n) => n.to_string(),
            Literal::Char(byte) => text::character(*byte),
            Literal::Int32(n) => format!("({n})%Z"),
            Literal::Int64(n) => format!("({n})%Z"),
            Literal::String(bytes) => {
                require(bytes.len() <= 4 * super::printer::DEEPEST, Refusal::TooLarge)?;
                text::string(bytes)
            }
            Literal::Float(_) => return Err(Refusal::Lacks("floats")),
        })
    }

    pub(super) fn value(&mut self, value: &'p Value, expected: bool) -> Exported {
        self.nested(1, |this| match value {
            Value::Var(..) | Value::Global(..) => {
                let (head, arity): (String, usize) = this.callee(value)?;
                Ok(curried_call(&head, arity, &[], &mut this.names))
            }
            Value::Literal(literal) => this.literal(literal),
            Value::Tuple(parts) => Ok(tuple(&this.values(parts, expected)?)),
            Value::Construct { data, type_args, constructor, args } => {
                this.construct(*data, type_args, *constructor as usize, args, expected)
            }
            Value::List { items, tail, .. } => {
                this.nested(items.len(), |this| this.list(items, tail, expected))
            }
            Value::Project { from, index, .. } => this.project(from, *index as usize),
            Value::Lambda(lambda) => this.lambda(lambda),
            Value::Prim(prim, args) => this.primitive(*prim, args),
            Value::Exception(name, args) => {
                let it: &Constructor = this.universe.exception(name.declaration)?;
                Ok(apply(&it.name, this.token(name)?.into_iter().chain(this.values(args, true)?)))
            }
            Value::Generic(..) => Err(Refusal::Lacks("polymorphic fields")),
            Value::Tag(..) => Err(Refusal::Lacks("polymorphic variants")),
        })
    }

    pub(super) fn token(&mut self, name: &ExceptionName) -> Exported<Option<String>> {
        name.token.map(|token| self.variable(token)).transpose()
    }

    fn construct(
        &mut self,
        id: DataId,
        types: &[Type],
        number: usize,
        args: &'p [Value],
        expected: bool,
    ) -> Exported {
        let data: &Declaration = self.universe.data(id)?;
        let it: &Constructor = &data.constructors[number];
        let types: Vec<Ty> = types.iter().map(Ty::from).collect();
        let head: String = self.universe.constructor_head(data, it, &types, &self.scope)?;
        match (id, args) {
            (DataId::LIST, []) if expected => Ok("[]".to_owned()),
            (DataId::LIST, [item, tail]) => self.list(std::slice::from_ref(item), tail, expected),
            _ => {
                let is_told: bool = expected || data.params.is_empty() || head.starts_with('@');
                Ok(apply(if expected { &it.name } else { &head }, self.values(args, is_told)?))
            }
        }
    }

    fn list(&mut self, items: &'p [Value], tail: &'p Value, expected: bool) -> Exported {
        let mut parts: Vec<String> =
            items.iter().map(|item| self.operand(item, expected)).collect::<Exported<_>>()?;
        if !items.is_empty() && matches!(tail, Value::Construct { args, .. } if args.is_empty()) {
            return Ok(format!("[{}]", parts.join("; ")));
        }
        parts.push(self.operand(tail, expected || !items.is_empty())?);
        Ok(parts.join(" :: "))
    }

    /// A value beside an infix operator.
    pub(super) fn operand(&mut self, value: &'p Value, expected: bool) -> Exported {
        let text: String = self.value(value, expected)?;
        let is_application: bool = matches!(value, Value::Project { .. } | Value::Exception(..))
            || matches!(value, Value::Construct { data, .. } if *data != DataId::LIST);
        Ok(if is_application { text } else { atom(&text) })
    }

    fn project(&mut self, from: &'p Value, index: usize) -> Exported {
        if let Value::Tuple(parts) = from {
            return self.value(&parts[index], false);
        }
        let whole: String = self.value(from, false)?;
        match self.universe.program.path_type(from) {
            Some(Type::Tuple(parts)) => Ok(component(whole, index, parts.len())),
            Some(Type::Data(id, _)) => {
                Ok(apply(&self.universe.data(id)?.constructors[0].projections[index], [whole]))
            }
            _ => Err(Refusal::Lacks("a projection from this kind of value")),
        }
    }

    fn lambda(&mut self, lambda: &'p Lambda) -> Exported {
        let binders: Vec<String> =
            lambda.params.iter().map(|var| self.binder(*var)).collect::<Exported<_>>()?;
        let start: String = binders
            .iter()
            .map(|binder| format!("fun {} =>", &binder[1..binder.len() - 1]))
            .collect::<Vec<String>>()
            .join(" Ret (");
        Ok(hang(&start, &self.comp(&lambda.body, false)?) + &")".repeat(binders.len() - 1))
    }
}
