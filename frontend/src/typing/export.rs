//! Turns the types of inference into those of the IR, which see through every abbreviation and seal.

use std::sync::Arc;

use camlaw_ir::{self as ir, DataId, ExceptionId, Program, Region, Span, Type, TypeVar, deeper};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::env::Exception;
use super::error::{Checked, Problem};
use super::stamps::Stamp;
use super::tree::Ty;
use super::tycon::{Field, Shape, Special, Tycon, TyconId};
use super::types::Node;

/// How deep a type may be.
const MAX_DEPTH: u32 = 20_000;

#[derive(Default)]
pub struct Export {
    pub program: Program,
    /// By node.
    pub converted: Vec<Option<Type>>,
    extents: Vec<Extent>,
    /// How many nodes a type may have when it is written out.
    pub max_size: u32,
    /// The types of the typed tree that are still to convert.
    pub wanted: Vec<(Ty, Span)>,
    pub data_ids: FxHashMap<Stamp, DataId>,
    type_vars: FxHashMap<Ty, TypeVar>,
    pending_data: Vec<(TyconId, DataId)>,
    pending_exceptions: Vec<(ExceptionId, Vec<Ty>)>,
    captured: FxHashMap<TyconId, Vec<Ty>>,
    weak_count: u32,
}

#[derive(Clone, Copy, Default)]
struct Extent {
    size: u32,
    depth: u32,
}

struct TooLarge;

impl Checker<'_> {
    /// The type parameters that generalised variables become.
    pub(super) fn type_params(&mut self, vars: &[Ty]) -> Vec<TypeVar> {
        vars.iter().map(|var| self.type_param(*var)).collect()
    }

    fn type_param(&mut self, var: Ty) -> TypeVar {
        let (var, node): (Ty, Node) = self.types.view(var);
        let names: &mut Vec<String> = &mut self.export.program.type_vars;
        *self.export.type_vars.entry(var).or_insert_with(|| {
            names.push(
                if let Node::Var(name) | Node::Rigid(name) = node { name } else { "" }.into(),
            );
            TypeVar(names.len() as u32 - 1)
        })
    }

    pub(super) fn data_id(&mut self, tycon: TyconId) -> DataId {
        let tycon: TyconId = self.types.original(tycon);
        let stamp: Stamp = self.types.identity(tycon);
        let Tycon { name, origin, .. } = &self.types[tycon];
        let Export { program, data_ids, pending_data, .. } = &mut self.export;
        *data_ids.entry(stamp).or_insert_with(|| {
            let id: DataId = DataId(program.data.len() as u32);
            let name: String = [&origin.path, *name].concat();
            program.data.push(abstract_data(name));
            pending_data.push((tycon, id));
            id
        })
    }

    pub(super) fn exception_id(&mut self, exception: &Exception) -> ExceptionId {
        exception.id.get().unwrap_or_else(|| {
            let exceptions: &mut Vec<ir::Exception> = &mut self.export.program.exceptions;
            let id: ExceptionId = ExceptionId(exceptions.len() as u32);
            let (name, local): (String, bool) = (exception.name.clone(), exception.token.is_some());
            exceptions.push(ir::Exception { name, args: Vec::new(), local });
            self.export.pending_exceptions.push((id, exception.args.clone()));
            exception.id.set(Some(id));
            id
        })
    }

    /// Converts what a unit has used. It waits for the unit's end, when every variable is settled.
    pub(super) fn export_types(&mut self, whole: Span) -> Checked<()> {
        let mut too_large: Option<Span> = None;
        for (ty, span) in std::mem::take(&mut self.export.wanted) {
            if self.convert(ty).is_err() {
                too_large = too_large.or(Some(span));
            }
        }
        for (id, args) in std::mem::take(&mut self.export.pending_exceptions) {
            match self.convert_all(&args) {
                Ok(args) => self.export.program.exceptions[id.index()].args = args,
                Err(TooLarge) => too_large = too_large.or(Some(whole)),
            }
        }
        while let Some((tycon, id)) = self.export.pending_data.pop() {
            if self.fill_data(tycon, id).is_err() {
                too_large = too_large.or(Some(whole));
            }
        }
        too_large.map_or(Ok(()), |span| Err(Problem::TypeTooLarge.at(span)))
    }

    fn convert(&mut self, ty: Ty) -> Result<Type, TooLarge> {
        self.measure(ty, 0).map(|(converted, _)| converted)
    }

    fn convert_all(&mut self, list: &[Ty]) -> Result<Vec<Type>, TooLarge> {
        list.iter().map(|ty| self.convert(*ty)).collect()
    }

    fn measure(&mut self, ty: Ty, depth: u32) -> Result<(Type, Extent), TooLarge> {
        let index: usize = ty.0 as usize;
        if index >= self.export.converted.len() {
            self.export.converted.resize(self.types.count(), None);
            self.export.extents.resize(self.types.count(), Extent::default());
        }
        if let Some(converted) = &self.export.converted[index] {
            return Ok((converted.clone(), self.export.extents[index]));
        }
        if self.export.extents[index].size == u32::MAX {
            return Err(TooLarge);
        }
        // Marked first, so that a failure is not worked out twice.
        self.export.extents[index].size = u32::MAX;
        let root: Ty = self.types.find(ty);
        let (converted, extent): (Type, Extent) = deeper(|| {
            if root == ty { self.measure_node(ty, depth) } else { self.measure(root, depth) }
        })?;
        if extent.size > self.export.max_size || extent.depth > MAX_DEPTH {
            return Err(TooLarge);
        }
        self.export.converted[index] = Some(converted.clone());
        self.export.extents[index] = extent;
        Ok((converted, extent))
    }

    fn measure_node(&mut self, ty: Ty, depth: u32) -> Result<(Type, Extent), TooLarge> {
        let node: Node = self.types.view(ty).1;
        let mut children: Vec<Ty> = node.children().collect();
        if depth > MAX_DEPTH {
            return Err(TooLarge);
        }
        match &node {
            Node::Variant(_) => children.clear(),
            Node::Con(tycon, args) => match self.types[*tycon].representation() {
                Some(_) if self.types.exhausted() && !args.is_empty() => return Err(TooLarge),
                Some(body) => {
                    let unfolded: Ty = self.types.unfold(*tycon, body, args);
                    return self.measure(unfolded, depth);
                }
                None => children.extend(self.captured(*tycon)),
            },
            _ => {}
        }
        let mut extent: Extent = Extent { size: 1, depth: 1 };
        let mut parts: Vec<Type> = Vec::with_capacity(children.len());
        for child in children {
            let (part, inner): (Type, Extent) = self.measure(child, depth + 1)?;
            extent.size = extent.size.saturating_add(inner.size);
            extent.depth = extent.depth.max(inner.depth + 1);
            parts.push(part);
        }
        let converted: Type = match (node, parts.as_slice()) {
            (Node::Arrow(_), [from, to]) => Type::arrow(from.clone(), to.clone()),
            (Node::Tuple(_), _) => Type::Tuple(parts.into()),
            (Node::Variant(_), _) => Type::Tagged,
            (Node::Con(tycon, _), _) => match (&self.types[tycon].special, parts.as_slice()) {
                (Some(Special::Base(base)), _) => base.clone(),
                (Some(Special::Array), [element]) => Type::Array(Arc::new(element.clone())),
                (Some(Special::Ref), [inner]) => Type::Cell(Region::Ref, Arc::new(inner.clone())),
                _ => Type::data(self.data_id(tycon), parts),
            },
            _ => self.convert_variable(ty),
        };
        Ok((converted, extent))
    }

    fn convert_variable(&mut self, var: Ty) -> Type {
        if let Some(param) = self.export.type_vars.get(&var) {
            return Type::Var(*param);
        }
        if self.types.level_of(var) > 0 {
            return Type::unit();
        }
        // A weak variable stands for one type that nobody has chosen, so no goal may assume which.
        self.export.weak_count += 1;
        let name: &str = self.arena.text.alloc(format!("_weak{}", self.export.weak_count));
        let stamp: Stamp = self.types.stamps.fresh();
        let tycon: TyconId = self.types.declare(Tycon { name, stamp, ..Tycon::default() });
        self.types.set(var, Node::Con(tycon, [].into()));
        Type::data(self.data_id(tycon), [])
    }

    /// The variables of the functions around a local type that its definition mentions. In the IR
    /// they are further parameters.
    fn captured(&mut self, tycon: TyconId) -> Vec<Ty> {
        if self.types[tycon].scope == 0 {
            return Vec::new();
        }
        if let Some(known) = self.export.captured.get(&tycon) {
            return known.clone();
        }
        let mut captured: Vec<Ty> = Vec::new();
        let mut own: FxHashSet<Ty> = FxHashSet::default();
        let mut entered: FxHashSet<TyconId> = FxHashSet::default();
        let mut pending: Vec<Ty> = vec![self.types.con(tycon, &[])];
        self.types.start_walk();
        while let Some((ty, node)) = self.types.next_unvisited(&mut pending) {
            pending.extend(node.children());
            match node {
                Node::Var(_) | Node::Rigid(_) if !own.contains(&ty) => captured.push(ty),
                Node::Con(id, _) if self.types[id].scope > 0 && entered.insert(id) => {
                    let inner: &Tycon = &self.types[id];
                    own.extend(&inner.params);
                    pending.extend(inner.representation());
                    pending.extend(inner.shape.parts());
                    if let Shape::Record(fields) = &inner.shape {
                        own.extend(fields.list.iter().flat_map(|field| &field.quantified));
                    }
                }
                _ => {}
            }
        }
        captured.retain(|var| self.export.type_vars.contains_key(var));
        self.export.captured.insert(tycon, captured.clone());
        captured
    }

    fn fill_data(&mut self, tycon: TyconId, id: DataId) -> Result<(), TooLarge> {
        let declared: Tycon = self.types[tycon].clone();
        // An inline record shares its variables with its variant, but a parameter has one binder.
        let captured: Vec<Ty> = self.captured(tycon);
        let inner: Vec<TypeVar> = self.type_params(&[declared.params.clone(), captured].concat());
        let names: &mut Vec<String> = &mut self.export.program.type_vars;
        let first: u32 = names.len() as u32;
        inner.iter().for_each(|var| names.push(names[var.index()].clone()));
        let params: Vec<TypeVar> = (first..names.len() as u32).map(TypeVar).collect();
        let args: Vec<Type> = params.iter().copied().map(Type::Var).collect();
        self.export.program.data[id.index()].params = params;

        let shape: ir::Shape = match &declared.shape {
            Shape::Abstract => ir::Shape::Abstract,
            Shape::Variant(cases) => {
                let mut constructors: Vec<ir::Constructor> = Vec::new();
                for case in &cases.list {
                    let types: Vec<Type> = self.convert_all(&case.args)?;
                    let args: Vec<Type> =
                        types.iter().map(|t| t.instantiate(&inner, &args)).collect();
                    constructors.push(ir::Constructor { name: case.name.to_owned(), args });
                }
                ir::Shape::Variant(constructors)
            }
            Shape::Record(fields) => {
                let mut converted: Vec<ir::Field> = Vec::new();
                for (Field { name, mutable, quantified, ty }, index) in fields.list.iter().zip(0..)
                {
                    let type_params: Vec<TypeVar> = self.type_params(quantified);
                    let mut ty: Type = self.convert(*ty)?.instantiate(&inner, &args);
                    if *mutable {
                        ty = Type::Cell(Region::Field(id, index), Arc::new(ty));
                    }
                    converted.push(ir::Field { name: (*name).to_owned(), type_params, ty });
                }
                match declared.special {
                    Some(Special::InlineRecord) => ir::Shape::InlineRecord(converted),
                    _ => ir::Shape::Record(converted),
                }
            }
        };
        let data: &mut ir::Data = &mut self.export.program.data[id.index()];
        data.shape = shape;
        data.pure = declared.counts_as_pure();
        data.sealed = declared.sealed || declared.library_only || declared.private;
        Ok(())
    }
}

fn abstract_data(name: String) -> ir::Data {
    ir::Data { name, params: Vec::new(), shape: ir::Shape::Abstract, sealed: false, pure: false }
}
