//! The type of a value.

use std::slice;

use super::fault::{Checked, Fault, count, entry, require, same};
use super::scope::Checker;
use crate::{
    Data, DataId, Exception, ExceptionName, Field, Global, GlobalId, Lambda, Literal, Prim, Shape,
    Signature, Type, TypeVar, Value, Var, deeper,
};

impl<'a> Checker<'a> {
    pub(super) fn expect(&mut self, value: &Value, expected: &Type) -> Checked {
        same(expected, &self.value(value)?)
    }

    pub(super) fn expect_all(&mut self, values: &[Value], expected: &[Type]) -> Checked {
        count("arguments", expected.len(), values.len())?;
        values.iter().zip(expected).try_for_each(|(value, ty)| self.expect(value, ty))
    }

    pub(super) fn value(&mut self, value: &Value) -> Checked<Type> {
        deeper(|| match value {
            Value::Var(var, type_args) => {
                let var: &Var = self.used(*var)?;
                self.instance(&var.type_params, &var.ty, type_args)
            }
            Value::Global(id, type_args) => {
                let global: &Global = entry("definition", &self.program.globals, id.index())?;
                require(self.pending.is_none_or(|pending| *id < pending), || Fault::TooEarly(*id))?;
                self.instance(&global.type_params, &global.ty, type_args)
            }
            Value::Literal(literal) => literal_type(literal),
            Value::Tuple(parts) => {
                require(parts.len() >= 2, || Fault::Malformed("a tuple has under two parts"))?;
                Ok(Type::Tuple(parts.iter().map(|part| self.value(part)).collect::<Checked<_>>()?))
            }
            Value::Construct { data, type_args, constructor, args } => {
                self.construct(*data, type_args, *constructor, args)?;
                Ok(Type::data(*data, type_args.iter().cloned()))
            }
            Value::List { element, items, tail } => {
                let list: Type = Type::list(element.clone());
                items.iter().try_for_each(|item| self.expect(item, element))?;
                self.expect(tail, &list)?;
                Ok(list)
            }
            Value::Project { from, index, type_args } => {
                let from: Type = self.value(from)?;
                self.project(from, *index as usize, type_args)
            }
            Value::Generic(..) => Err(Fault::Malformed("a generic value is not a record's field")),
            Value::Lambda(lambda) => self.lambda(lambda),
            Value::Prim(prim, args) => self.prim(*prim, args),
            Value::Exception(name, args) => {
                let expected: &[Type] = self.exception(name)?;
                self.expect_all(args, expected)?;
                Ok(Type::Exn)
            }
            Value::Tag(_, payload) => {
                payload.as_deref().map(|payload| self.value(payload)).transpose()?;
                Ok(Type::Tagged)
            }
        })
    }

    pub(super) fn lambda(&mut self, lambda: &Lambda) -> Checked<Type> {
        require(!lambda.params.is_empty(), || Fault::Malformed("a function has no parameter"))?;
        let pending: Option<GlobalId> = self.pending.take();
        let ty: Checked<Type> = self.scoped(|this| {
            let params: Vec<&Type> =
                lambda.params.iter().map(|param| this.bind(*param)).collect::<Checked<_>>()?;
            same(&lambda.result, &this.comp(&lambda.body)?)?;
            let result: Type = lambda.result.clone();
            Ok(params.into_iter().rfold(result, |to, from| Type::arrow(from.clone(), to)))
        });
        self.pending = pending;
        ty
    }

    /// The types of the exception's arguments.
    pub(super) fn exception(&mut self, name: &ExceptionName) -> Checked<&'a [Type]> {
        let exception: &Exception =
            entry("exception", &self.program.exceptions, name.declaration.index())?;
        count("tokens", usize::from(exception.local), name.token.iter().len())?;
        if let Some(token) = name.token {
            self.expect(&Value::var(token), &Type::Token)?;
        }
        Ok(&exception.args)
    }

    fn construct(&mut self, id: DataId, type_args: &[Type], index: u32, args: &[Value]) -> Checked {
        let data: &Data = entry("type", &self.program.data, id.index())?;
        self.type_args(data.params.len(), type_args)?;
        match &data.shape {
            Shape::Variant(constructors) => {
                let declared: &[Type] = &entry("constructor", constructors, index as usize)?.args;
                count("arguments", declared.len(), args.len())?;
                args.iter().zip(declared).try_for_each(|(arg, ty)| {
                    self.expect(arg, &ty.instantiate(&data.params, type_args))
                })
            }
            Shape::Record(fields) | Shape::InlineRecord(fields) if index == 0 => {
                count("fields", fields.len(), args.len())?;
                args.iter().zip(fields).try_for_each(|(arg, field)| {
                    let (params, contents): (&[TypeVar], &Value) = match arg {
                        Value::Generic(params, contents) => (params, contents),
                        _ => (&[], arg),
                    };
                    let own: Vec<Type> = params.iter().copied().map(Type::Var).collect();
                    self.generic(params, |this| {
                        let expected: Type = this.field(data, type_args, field, &own)?;
                        this.expect(contents, &expected)
                    })
                })
            }
            _ => Err(Fault::NoSuch { what: "constructor", index: index as usize }),
        }
    }

    fn field(&self, data: &Data, data_args: &[Type], field: &Field, own: &[Type]) -> Checked<Type> {
        self.type_args(field.type_params.len(), own)?;
        Ok(field.instance(data, data_args, own))
    }

    fn project(&self, from: Type, index: usize, type_args: &[Type]) -> Checked<Type> {
        match &from {
            Type::Tuple(parts) => self.instance(&[], entry("part", parts, index)?, type_args),
            Type::Data(id, data_args) => {
                let data: &Data = entry("type", &self.program.data, id.index())?;
                self.field(data, data_args, entry("field", data.fields(), index)?, type_args)
            }
            _ => Err(Fault::WrongShape { expected: "a tuple or a record", found: from }),
        }
    }

    /// A primitive carries no type argument, so its element type comes from its arguments.
    fn prim(&mut self, prim: Prim, args: &[Value]) -> Checked<Type> {
        let signature: Signature = prim.signature();
        count("arguments", signature.args.len(), args.len())?;
        let found: Vec<Type> = args.iter().map(|arg| self.value(arg)).collect::<Checked<_>>()?;
        let element: Option<&Type> =
            signature.args.iter().zip(&found).find_map(|(declared, ty)| declared.element_in(ty));
        let instance = |ty: &Type| match element {
            Some(element) => ty.instantiate(&[TypeVar::ELEMENT], slice::from_ref(element)),
            None => ty.clone(),
        };
        signature.args.iter().zip(&found).try_for_each(|(ty, found)| same(&instance(ty), found))?;
        Ok(instance(&signature.result))
    }
}

pub(super) fn literal_type(literal: &Literal) -> Checked<Type> {
    if let Literal::Int(n) = literal {
        require((n << 1) >> 1 == *n, || Fault::Malformed("an integer does not fit in 63 bits"))?;
    }
    Ok(literal.ty())
}
