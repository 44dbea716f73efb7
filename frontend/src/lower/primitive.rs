//! The `external`s that have a meaning.

use camlaw_ir::{Comp, Effect, Lambda, Prim, Region, Signature, Type, Value, VarId};

use super::build::{element_type, prim_of, project, split_arrows, unsupported};
use super::context::{Lowerer, Stmts};
use super::unsupported::Construct;
use crate::typing::tree::{Expr, Ident};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Primitive {
    Pure(Prim),
    Effect(Effect),
    /// `&&` or `||`.
    Sequential(Prim),
    Ref,
    Deref,
    Assign,
    Raise,
    Apply,
    ReverseApply,
    Identity,
    Ignore,
    Part(u32),
    Unsupported,
}

impl Primitive {
    /// A user's `external` is opaque whatever its name, except for a cast, which may break types.
    pub fn named(name: &str, in_prelude: bool) -> Option<Primitive> {
        Some(match name.strip_prefix('%')? {
            "identity" | "opaque" => Primitive::Identity,
            _ if !in_prelude => return None,
            "sequand" => Primitive::Sequential(Prim::And),
            "sequor" => Primitive::Sequential(Prim::Or),
            "ref" => Primitive::Ref,
            "deref" => Primitive::Deref,
            "assign" => Primitive::Assign,
            "raise" => Primitive::Raise,
            "apply" => Primitive::Apply,
            "revapply" => Primitive::ReverseApply,
            "ignore" => Primitive::Ignore,
            "fst" => Primitive::Part(0),
            "snd" => Primitive::Part(1),
            "unsupported" => Primitive::Unsupported,
            name => Prim::named(name)
                .map(Primitive::Pure)
                .or(Effect::named(name).map(Primitive::Effect))?,
        })
    }

    pub fn arity(self) -> usize {
        match self {
            Primitive::Pure(prim) | Primitive::Sequential(prim) => prim.signature().args.len(),
            Primitive::Effect(effect) => effect.signature().args.len(),
            Primitive::Assign | Primitive::Apply | Primitive::ReverseApply => 2,
            Primitive::Unsupported => 0,
            _ => 1,
        }
    }
}

impl<'t> Lowerer<'t> {
    /// Applies a primitive, named by `function`, to any number of arguments.
    pub(super) fn apply_primitive(
        &mut self,
        primitive: Primitive,
        name: Ident,
        function: &Expr,
        mut args: Vec<Value>,
        out: &mut Stmts,
    ) -> Comp {
        let (types, result): (Vec<Type>, Type) =
            split_arrows(self.ty(function.ty), primitive.arity());
        let refused: Option<Construct> = match primitive {
            Primitive::Unsupported => Some(Construct::Name(&self.typed.ident(name).name)),
            Primitive::Identity if types.first() != Some(&result) => Some(Construct::Cast),
            _ => None,
        };
        let saturate = |this: &mut Self, args: Vec<Value>, out: &mut Stmts| match refused {
            Some(construct) => unsupported(construct, function.span, result.clone()),
            None => this.primitive(primitive, args, &types, &result, out),
        };
        if args.len() >= types.len() {
            let extra: Vec<Value> = args.split_off(types.len());
            let comp: Comp = saturate(self, args, out);
            return self.apply_further(comp, |_| result.clone(), extra, out);
        }
        let mut args: Vec<Value> = args
            .into_iter()
            .zip(&types)
            .map(|(arg, ty)| self.share(arg, |_| ty.clone(), out))
            .collect();
        let params: Vec<VarId> =
            types[args.len()..].iter().map(|ty| self.temporary(ty.clone())).collect();
        args.extend(params.iter().copied().map(Value::var));
        let body: Comp = self.enclosed(|this, out| saturate(this, args, out));
        Comp::Ret(Value::Lambda(Box::new(Lambda { params, result, body })))
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        args: Vec<Value>,
        types: &[Type],
        result: &Type,
        out: &mut Stmts,
    ) -> Comp {
        let first_type = || types.first().cloned().unwrap_or_else(Type::unit);
        let mut args: std::vec::IntoIter<Value> = match primitive {
            Primitive::Pure(prim) | Primitive::Sequential(prim) => {
                return Comp::Ret(prim_of(prim, args));
            }
            Primitive::Effect(effect) => return self.effect(effect, args, types, result, out),
            _ => args.into_iter(),
        };
        let mut next = || args.next().unwrap_or_else(Value::unit);
        match primitive {
            Primitive::Ref => Comp::New(Region::Ref, first_type(), next()),
            Primitive::Deref => Comp::Get(result.clone(), next()),
            Primitive::Assign => Comp::Put(element_type(&first_type()), next(), next()),
            Primitive::Raise => Comp::Raise(result.clone(), next()),
            Primitive::Apply => Comp::Apply(next(), vec![next()]),
            Primitive::ReverseApply => {
                let argument: Value = next();
                Comp::Apply(next(), vec![argument])
            }
            Primitive::Part(index) => Comp::Ret(project(next(), index, Vec::new())),
            Primitive::Ignore => Comp::Ret(Value::unit()),
            _ => Comp::Ret(next()),
        }
    }

    fn effect(
        &mut self,
        effect: Effect,
        args: Vec<Value>,
        types: &[Type],
        result: &Type,
        out: &mut Stmts,
    ) -> Comp {
        let signature: Signature = effect.signature();
        let declared = signature.args.iter().chain([&signature.result]);
        let element: Option<&Type> = declared
            .zip(types.iter().chain([result]))
            .find_map(|(declared, ty)| declared.element_in(ty));
        match (element, <[Value; 2]>::try_from(args)) {
            (Some(ty), Ok([left, right])) => self.compare(effect, ty, left, right, out),
            (_, args) => Comp::Effect(
                effect,
                element.into_iter().cloned().collect(),
                args.map_or_else(|all| all, Vec::from),
            ),
        }
    }
}
