//! In `Error _ as e`, the name may have another type than the value. The IR rebuilds the value.

use camlaw_ir::{Arm, Case, Comp, Data, DataId, ExceptionId, Span, Type, Value, VarId, deeper};

use super::places::Head;
use super::view::View;
use crate::lower::build::{project, raise, unsupported};
use crate::lower::context::{Lowerer, Stmts};
use crate::lower::unsupported::Construct;
use crate::lower::walk::subpatterns;
use crate::typing::tree::{Pattern, PatternKind};

/// A value that is known to match one of `views`, and the type to give it.
struct Conversion<'a, 't> {
    from: &'a Type,
    to: &'a Type,
    views: Vec<View<'t>>,
    span: Span,
}

impl<'t> Lowerer<'t> {
    pub(super) fn retype(
        &mut self,
        value: Value,
        from: &Type,
        to: &Type,
        pattern: &'t Pattern,
        out: &mut Stmts,
    ) -> Value {
        self.convert(
            value,
            Conversion { from, to, views: vec![View::of(pattern)], span: pattern.span },
            out,
        )
    }

    fn convert(&mut self, value: Value, conversion: Conversion<'_, 't>, out: &mut Stmts) -> Value {
        let Conversion { from, to, span, .. } = conversion;
        if from == to {
            return value;
        }
        let views: Vec<View> = alternatives(conversion.views);
        let comp: Comp = deeper(|| match (from, to) {
            (Type::Tuple(from), Type::Tuple(to)) => {
                Comp::Ret(Value::Tuple(self.convert_parts(&value, from, to, &views, span, out)))
            }
            (Type::Data(id, from_args), Type::Data(_, to_args))
                if !self.program[*id].fields().is_empty() =>
            {
                let [from, to]: [Vec<Type>; 2] =
                    [from_args, to_args].map(|args| self.argument_types(*id, 0, args));
                let args: Vec<Value> = self.convert_parts(&value, &from, &to, &views, span, out);
                Comp::Ret(Value::Construct {
                    data: *id,
                    type_args: to_args.to_vec(),
                    constructor: 0,
                    args,
                })
            }
            (Type::Data(id, from_args), Type::Data(_, to_args))
                if views.iter().all(|it| it.head().is_some()) =>
            {
                let count: u32 = self.program[*id].constructors().len() as u32;
                let arms: Vec<Arm> = (0..count)
                    .filter_map(|at| self.convert_case(*id, at, [from_args, to_args], &views, span))
                    .collect();
                let never: Comp = raise(to.clone(), ExceptionId::MATCH_FAILURE);
                match <[Arm; 1]>::try_from(arms) {
                    Ok([only]) if only.binders.is_empty() => only.body,
                    arms => Comp::Match {
                        subject: value,
                        arms: arms.map_or_else(|all| all, Vec::from),
                        default: Some(Box::new(never)),
                    },
                }
            }
            _ => unsupported(Construct::RetypedAlias, span, to.clone()),
        });
        self.run(comp, |_| to.clone(), out)
    }

    fn convert_parts(
        &mut self,
        value: &Value,
        from: &[Type],
        to: &[Type],
        views: &[View<'t>],
        span: Span,
        out: &mut Stmts,
    ) -> Vec<Value> {
        (from.iter().zip(to).zip(0..))
            .map(|((from, to), index)| {
                let views: Vec<View> =
                    views.iter().filter_map(|view| part(view.pattern, index)).collect();
                self.convert(
                    project(value.clone(), index, Vec::new()),
                    Conversion { from, to, views, span },
                    out,
                )
            })
            .collect()
    }

    fn convert_case(
        &mut self,
        data: DataId,
        constructor: u32,
        type_args: [&[Type]; 2],
        views: &[View<'t>],
        span: Span,
    ) -> Option<Arm> {
        let head: Option<Head> = Some(Head::Constructor(data, constructor));
        let rows: Vec<Vec<View>> =
            views.iter().filter(|it| it.head() == head).map(|it| it.arguments()).collect();
        rows.first()?;
        let [from, to]: [Vec<Type>; 2] =
            type_args.map(|args| self.argument_types(data, constructor, args));
        let binders: Vec<VarId> = from.iter().map(|ty| self.temporary(ty.clone())).collect();
        let body: Comp = self.enclosed(|this, out| {
            let args = from.iter().zip(&to).enumerate().map(|(at, (from, to))| {
                let views: Vec<View> = rows.iter().filter_map(|row| row.get(at).copied()).collect();
                this.convert(Value::var(binders[at]), Conversion { from, to, views, span }, out)
            });
            Comp::Ret(Value::Construct {
                data,
                type_args: type_args[1].to_vec(),
                constructor,
                args: args.collect(),
            })
        });
        Some(Arm {
            case: Case::Constructor(data, constructor),
            binders: binders.into_iter().map(Some).collect(),
            body,
        })
    }

    fn argument_types(&self, id: DataId, constructor: u32, type_args: &[Type]) -> Vec<Type> {
        let data: &Data = &self.program[id];
        let declared =
            data.constructors().get(constructor as usize).into_iter().flat_map(|it| &it.args);
        let fields = data.fields().iter().map(|field| &field.ty);
        declared.chain(fields).map(|ty| ty.instantiate(&data.params, type_args)).collect()
    }
}

/// The patterns with their outer `as` and `|` taken away.
fn alternatives(mut pending: Vec<View>) -> Vec<View> {
    let mut found: Vec<View> = Vec::new();
    while let Some(view) = pending.pop() {
        match view.pattern.kind {
            PatternKind::Alias(..) | PatternKind::Or(_) => {
                pending.extend(subpatterns(view.pattern).map(View::of))
            }
            _ => found.push(view),
        }
    }
    found
}

fn part(pattern: &Pattern, index: u32) -> Option<View<'_>> {
    match &pattern.kind {
        PatternKind::Tuple(parts) => parts.get(index as usize).map(View::of),
        PatternKind::Record(fields) => {
            fields.iter().find(|it| it.index == index).map(|it| View::of(&it.pattern))
        }
        _ => None,
    }
}
