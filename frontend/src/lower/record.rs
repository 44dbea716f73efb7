//! Records. A mutable field is a cell that the record holds, and a `ref` is the cell alone.

use camlaw_ir::{Comp, Data, Field, Program, Region, Type, TypeVar, Value};

use super::build::{as_types, bundle, element_type, project, unsupported};
use super::context::{Lowerer, Stmts};
use super::unsupported::Construct;
use crate::typing::tree::{Expr, FieldValue};

/// From this size on, `{ r with ... }` copies `r` whole before it evaluates any field.
const COPIED_WHOLE: usize = 256;

/// The region of the field's cell, if the field is mutable.
pub(super) fn region(program: &Program, record: &Type, index: u32) -> Option<Region> {
    match record {
        Type::Cell(region, _) => Some(*region),
        Type::Data(id, _) => match program[*id].fields().get(index as usize)?.ty {
            Type::Cell(region, _) if region == Region::Field(*id, index) => Some(region),
            _ => None,
        },
        _ => None,
    }
}

/// The cell of a mutable field.
pub(super) fn cell_of(record: Value, region: Region) -> Value {
    match region {
        Region::Ref => record,
        Region::Field(_, index) => project(record, index, Vec::new()),
    }
}

impl<'t> Lowerer<'t> {
    fn declared_field(&self, record: &Type, index: u32) -> Option<(&Data, &Field)> {
        let Type::Data(id, _) = record else { return None };
        Some((&self.program[*id], self.program[*id].fields().get(index as usize)?))
    }

    /// The type of what a mutable field holds.
    fn contents_type(&self, record: &Type, index: u32) -> Type {
        let args: Vec<Type> = record.parts().cloned().collect();
        let field: Option<(&Data, &Field)> = self.declared_field(record, index);
        let cell: Type =
            field.map_or_else(|| record.clone(), |(data, it)| it.instance(data, &args, &[]));
        element_type(&cell)
    }

    pub(super) fn read_field(
        &self,
        record: Value,
        ty: &Type,
        index: u32,
        type_args: Vec<Type>,
    ) -> Comp {
        match region(&self.program, ty, index) {
            Some(region) => Comp::Get(self.contents_type(ty, index), cell_of(record, region)),
            None => Comp::Ret(project(record, index, type_args)),
        }
    }

    pub(super) fn write_field(
        &mut self,
        record: &'t Expr,
        index: u32,
        field: &'t FieldValue,
        out: &mut Stmts,
    ) -> Comp {
        let ty: Type = self.ty(record.ty);
        match region(&self.program, &ty, index) {
            Some(region) if field.type_params.is_empty() => {
                let contents: Value = self.value(&field.expr, out);
                Comp::Put(
                    self.ty(field.expr.ty),
                    cell_of(self.value(record, out), region),
                    contents,
                )
            }
            _ => unsupported(Construct::MutablePolymorphicField, record.span, Type::unit()),
        }
    }

    /// The base runs first, then the fields from the last declared; the cells are made at the end.
    pub(super) fn record(
        &mut self,
        base: Option<&'t Expr>,
        fields: &'t [Option<FieldValue>],
        whole: &Expr,
        out: &mut Stmts,
    ) -> Comp {
        let ty: Type = self.ty(whole.ty);
        let base: Option<(Value, Type)> = base.map(|it| (self.atom(it, out), self.ty(it.ty)));
        let mut order: Vec<usize> = (0..fields.len()).rev().collect();
        if fields.len() >= COPIED_WHOLE {
            order.sort_by_key(|at| fields[*at].is_some());
        }
        let mut args: Vec<Value> = vec![Value::unit(); fields.len()];
        for at in order {
            let contents: Result<Value, Construct> = match (&fields[at], &base) {
                (Some(field), _) => self.field_value(field, &ty, at as u32, out),
                (None, Some((base, base_type))) => {
                    Ok(self.kept_field(base, base_type, at as u32, out))
                }
                (None, None) => continue,
            };
            match contents {
                Ok(value) => args[at] = value,
                Err(construct) => return unsupported(construct, whole.span, ty),
            }
        }

        let Type::Data(data, type_args) = &ty else {
            return Comp::New(Region::Ref, self.contents_type(&ty, 0), bundle(args));
        };
        let args: Vec<Value> = (args.into_iter().zip(0..))
            .map(|(contents, index)| match region(&self.program, &ty, index) {
                None => contents,
                Some(region) => {
                    let held: Type = self.contents_type(&ty, index);
                    let new: Comp = Comp::New(region, held.clone(), contents);
                    self.run(new, |_| Type::Cell(region, held.into()), out)
                }
            })
            .collect();
        Comp::Ret(Value::Construct {
            data: *data,
            type_args: type_args.to_vec(),
            constructor: 0,
            args,
        })
    }

    fn field_value(
        &mut self,
        field: &'t FieldValue,
        record: &Type,
        index: u32,
        out: &mut Stmts,
    ) -> Result<Value, Construct<'static>> {
        if field.type_params.is_empty() {
            return Ok(self.value(&field.expr, out));
        }
        if region(&self.program, record, index).is_some() {
            return Err(Construct::MutablePolymorphicField);
        }
        match self.comp(&field.expr) {
            Comp::Ret(value) => Ok(Value::Generic(field.type_params.clone(), Box::new(value))),
            _ => Err(Construct::ComputedPolymorphicField),
        }
    }

    fn kept_field(&mut self, base: &Value, ty: &Type, index: u32, out: &mut Stmts) -> Value {
        let count: usize = self.declared_field(ty, index).map_or(0, |(_, it)| it.type_params.len());
        let first: usize = self.program.type_vars.len();
        self.program.type_vars.resize(first + count, String::new());
        let params: Vec<TypeVar> = (first..first + count).map(|at| TypeVar(at as u32)).collect();
        let read: Comp = self.read_field(base.clone(), ty, index, as_types(&params));
        let value: Value = self.run(read, |this| this.contents_type(ty, index), out);
        if params.is_empty() { value } else { Value::Generic(params, Box::new(value)) }
    }
}
