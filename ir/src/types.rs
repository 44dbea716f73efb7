//! The `ml_type` universe. Abbreviations and sealed types are expanded to what they stand for.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{DataId, Signature, TypeVar};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Type {
    Int,
    Char,
    Float,
    Int32,
    Int64,
    String,
    Bytes,
    Exn,
    /// What tells two evaluations of one local exception declaration apart.
    Token,
    /// Every polymorphic variant. Payload types stand where a tag is built or matched.
    Tagged,
    Var(TypeVar),
    Arrow(Arc<Type>, Arc<Type>),
    /// Two components or more.
    Tuple(Arc<[Type]>),
    /// A location in the store.
    Cell(Region, Arc<Type>),
    Array(Arc<Type>),
    Data(DataId, Arc<[Type]>),
}

/// What a cell is part of. Cells of different regions never alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Region {
    /// An OCaml `ref`.
    Ref,
    /// The mutable field at this position of a record type.
    Field(DataId, u32),
}

/// A declared type. Two declarations that OCaml takes as the same type share one [`DataId`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Data {
    /// Qualified by its modules, as in `Stack.t`.
    pub name: String,
    pub params: Vec<TypeVar>,
    pub shape: Shape,
    /// A signature hides the constructors, so clients cannot build every value of this shape.
    pub sealed: bool,
    /// It is abstract in a functor's parameter, and its values count as pure whatever they hold.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pure: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    /// Constructors in order of declaration.
    Variant(Vec<Constructor>),
    /// One constructor, number 0. A mutable field has a [`Type::Cell`] of its own [`Region`].
    Record(Vec<Field>),
    /// The record of `C of { ... }`: a type of its own, and the one argument of `C`.
    InlineRecord(Vec<Field>),
    /// Nothing is known: it may be equal to any other type.
    Abstract,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constructor {
    pub name: String,
    pub args: Vec<Type>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    pub name: String,
    /// Not empty for a polymorphic field, `{ id : 'a. 'a -> 'a }`.
    pub type_params: Vec<TypeVar>,
    pub ty: Type,
}

impl DataId {
    /// `()`.
    pub const UNIT: DataId = DataId(0);
    /// `false`, then `true`.
    pub const BOOL: DataId = DataId(1);
    /// `[]`, then `::`.
    pub const LIST: DataId = DataId(2);
    /// `None`, then `Some`.
    pub const OPTION: DataId = DataId(3);
}

impl Field {
    /// Its type in the record `data` at `data_args`, with `own_args` for its own parameters.
    pub fn instance(&self, data: &Data, data_args: &[Type], own_args: &[Type]) -> Type {
        if own_args.is_empty() {
            return self.ty.instantiate(&data.params, data_args);
        }
        let params: Vec<TypeVar> = [&data.params[..], &self.type_params].concat();
        self.ty.instantiate(&params, &[data_args, own_args].concat())
    }
}

impl Data {
    /// Empty unless it is a variant.
    pub fn constructors(&self) -> &[Constructor] {
        match &self.shape {
            Shape::Variant(constructors) => constructors,
            _ => &[],
        }
    }

    /// Empty unless it is a record.
    pub fn fields(&self) -> &[Field] {
        match &self.shape {
            Shape::Record(fields) | Shape::InlineRecord(fields) => fields,
            _ => &[],
        }
    }

    /// The argument types of each constructor, over `params`. `None` for an abstract type.
    pub fn constructor_args(&self) -> Option<Vec<Vec<Type>>> {
        match &self.shape {
            Shape::Variant(constructors) => {
                Some(constructors.iter().map(|c| c.args.clone()).collect())
            }
            Shape::Record(fields) | Shape::InlineRecord(fields) => {
                Some(vec![fields.iter().map(|field| field.ty.clone()).collect()])
            }
            Shape::Abstract => None,
        }
    }
}

impl Type {
    pub fn data(id: DataId, args: impl IntoIterator<Item = Type>) -> Type {
        Type::Data(id, args.into_iter().collect())
    }

    pub fn unit() -> Type {
        Type::data(DataId::UNIT, [])
    }

    pub fn bool() -> Type {
        Type::data(DataId::BOOL, [])
    }

    pub fn list(element: Type) -> Type {
        Type::data(DataId::LIST, [element])
    }

    pub fn arrow(from: Type, to: Type) -> Type {
        Type::Arrow(Arc::new(from), Arc::new(to))
    }

    pub fn reference(contents: Type) -> Type {
        Type::Cell(Region::Ref, Arc::new(contents))
    }

    /// The types directly within this one.
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let (first, rest): (Option<&Type>, &[Type]) = match self {
            Type::Arrow(from, to) => (Some(from), std::slice::from_ref(to)),
            Type::Cell(_, part) | Type::Array(part) => (Some(part), &[]),
            Type::Tuple(parts) | Type::Data(_, parts) => (None, parts),
            _ => (None, &[]),
        };
        first.into_iter().chain(rest)
    }

    /// For the type of a primitive's argument: what its variable stands for in `instance`.
    pub fn element_in<'t>(&self, instance: &'t Type) -> Option<&'t Type> {
        match self {
            Type::Var(_) => Some(instance),
            _ => self.parts().zip(instance.parts()).find_map(|(part, it)| part.element_in(it)),
        }
    }

    /// Whether `var` occurs in this type.
    pub fn mentions(&self, var: TypeVar) -> bool {
        *self == Type::Var(var) || self.parts().any(|part| crate::deeper(|| part.mentions(var)))
    }

    /// This type with each of `params` replaced by the argument at the same position.
    pub fn instantiate(&self, params: &[TypeVar], args: &[Type]) -> Type {
        if params.is_empty() {
            return self.clone();
        }
        let one = |ty: &Type| crate::deeper(|| ty.instantiate(params, args));
        match self {
            Type::Var(var) => params
                .iter()
                .zip(args)
                .find(|(param, _)| *param == var)
                .map_or(self, |(_, arg)| arg)
                .clone(),
            Type::Arrow(from, to) => Type::arrow(one(from), one(to)),
            Type::Tuple(parts) => Type::Tuple(parts.iter().map(one).collect()),
            Type::Cell(region, contents) => Type::Cell(*region, Arc::new(one(contents))),
            Type::Array(element) => Type::Array(Arc::new(one(element))),
            Type::Data(id, parts) if !parts.is_empty() => Type::data(*id, parts.iter().map(one)),
            _ => self.clone(),
        }
    }
}

impl Signature {
    /// [`TypeVar::ELEMENT`] if the primitive is polymorphic.
    pub fn type_params(&self) -> &'static [TypeVar] {
        let mut types = self.args.iter().chain([&self.result]);
        if types.any(|ty| ty.mentions(TypeVar::ELEMENT)) { &[TypeVar::ELEMENT] } else { &[] }
    }
}
