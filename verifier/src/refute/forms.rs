//! The constructors of each data type at its arguments, worked out once.

use std::rc::Rc;

use camlaw_ir::{Constructor, Data, DataId, Program, Region, Shape, Type};
use camlaw_typedstore::model::tag_hash;
use rustc_hash::{FxHashMap, FxHashSet};

/// No search for the simplest value of a type goes deeper.
const MOST_DEPTH: u32 = 8;

#[derive(Debug)]
pub struct Case {
    pub constructor: u32,
    /// A polymorphic field is taken at `int`.
    pub args: Vec<Type>,
    /// The player can use a polymorphic field, but not make one.
    pub polymorphic: bool,
}

impl Case {
    pub fn is_mutable(&self) -> bool {
        self.args.iter().any(|arg| matches!(arg, Type::Cell(Region::Field(..), _)))
    }
}

pub struct Forms<'p> {
    program: &'p Program,
    cases: FxHashMap<Type, Rc<[Case]>>,
    ranked: FxHashMap<Type, Rc<[u32]>>,
    fits: FxHashMap<(Type, u32), bool>,
}

impl<'p> Forms<'p> {
    pub fn new(program: &'p Program) -> Forms<'p> {
        Forms {
            program,
            cases: FxHashMap::default(),
            ranked: FxHashMap::default(),
            fits: FxHashMap::default(),
        }
    }

    /// Whether clients can neither build values of this type nor look inside them.
    pub fn is_sealed(&self, id: DataId) -> bool {
        self.program[id].sealed || self.program[id].shape == Shape::Abstract
    }

    pub fn is_inline_record(&self, ty: &Type) -> bool {
        matches!(ty, Type::Data(id, _) if matches!(self.program[*id].shape, Shape::InlineRecord(_)))
    }

    /// In order of declaration; none unless `ty` is a variant or a record.
    pub fn cases(&mut self, ty: &Type) -> Rc<[Case]> {
        if let Some(known) = self.cases.get(ty) {
            return Rc::clone(known);
        }
        let cases: Rc<[Case]> = match ty {
            Type::Data(id, args) => instantiate(&self.program[*id], args).into(),
            _ => [].into(),
        };
        self.cases.insert(ty.clone(), Rc::clone(&cases));
        cases
    }

    /// The constructors, those with the shallowest values first.
    pub fn simplest_first(&mut self, ty: &Type) -> Rc<[u32]> {
        if let Some(known) = self.ranked.get(ty) {
            return Rc::clone(known);
        }
        let cases: Rc<[Case]> = self.cases(ty);
        let mut order: Vec<(u32, u32)> = Vec::new();
        for case in cases.iter().filter(|case| !case.polymorphic) {
            let depth: Option<u32> = (0..MOST_DEPTH).find(|depth| self.all_fit(&case.args, *depth));
            order.push((depth.unwrap_or(MOST_DEPTH), case.constructor));
        }
        order.sort_unstable();
        let ranked: Rc<[u32]> = order.into_iter().map(|(_, constructor)| constructor).collect();
        self.ranked.insert(ty.clone(), Rc::clone(&ranked));
        ranked
    }

    /// False for a type such as `{ mutable next : t }`, all of whose values are cyclic.
    pub fn has_finite_values(&mut self, ty: &Type) -> bool {
        self.fits(ty, MOST_DEPTH)
    }

    fn all_fit(&mut self, types: &[Type], depth: u32) -> bool {
        types.iter().all(|ty| self.fits(ty, depth))
    }

    /// Whether some value of the type is less than `depth` deep.
    fn fits(&mut self, ty: &Type, depth: u32) -> bool {
        let Some(below) = depth.checked_sub(1) else { return false };
        if let Some(known) = self.fits.get(&(ty.clone(), depth)) {
            return *known;
        }
        let fits: bool = match ty {
            Type::Tagged | Type::Token => false,
            Type::Tuple(parts) => self.all_fit(parts, below),
            Type::Cell(_, contents) => self.fits(contents, below),
            Type::Data(id, _) if self.is_sealed(*id) => below > 1,
            Type::Data(..) => self
                .cases(ty)
                .iter()
                .any(|case| !case.polymorphic && self.all_fit(&case.args, below)),
            _ => true,
        };
        self.fits.insert((ty.clone(), depth), fits);
        fits
    }

    /// The types that values of `roots` may hold, `roots` included, up to a limit.
    pub fn closure(&mut self, roots: impl IntoIterator<Item = Type>) -> Vec<Type> {
        const MOST_TYPES: usize = 400;
        let mut found: Vec<Type> = Vec::new();
        let mut seen: FxHashSet<Type> = FxHashSet::default();
        let mut pending: Vec<Type> = roots.into_iter().collect();
        pending.reverse();
        while let Some(ty) = pending.pop().filter(|_| found.len() < MOST_TYPES) {
            if !seen.insert(ty.clone()) {
                continue;
            }
            pending.extend(ty.parts().cloned());
            if matches!(&ty, Type::Data(id, _) if !self.is_sealed(*id)) {
                pending.extend(self.cases(&ty).iter().flat_map(|case| case.args.clone()));
            }
            found.push(ty);
        }
        found
    }

    pub fn may_hold_function(&mut self, ty: &Type) -> bool {
        self.closure([ty.clone()]).iter().any(|part| matches!(part, Type::Arrow(..) | Type::Exn))
    }
}

/// The hash of the polymorphic variant that a constructor stands for, if it stands for one.
pub fn tag_of(program: &Program, id: DataId, constructor: u32) -> Option<i32> {
    let declared: &Constructor = program[id].constructors().get(constructor as usize)?;
    declared.name.strip_prefix('`').map(tag_hash)
}

fn instantiate(data: &Data, args: &[Type]) -> Vec<Case> {
    match &data.shape {
        Shape::Abstract => Vec::new(),
        Shape::Variant(constructors) => (0..)
            .zip(constructors)
            .map(|(constructor, declared)| Case {
                constructor,
                args: declared.args.iter().map(|arg| arg.instantiate(&data.params, args)).collect(),
                polymorphic: false,
            })
            .collect(),
        Shape::Record(fields) | Shape::InlineRecord(fields) => vec![Case {
            constructor: 0,
            args: fields
                .iter()
                .map(|field| field.instance(data, args, &vec![Type::Int; field.type_params.len()]))
                .collect(),
            polymorphic: fields.iter().any(|field| !field.type_params.is_empty()),
        }],
    }
}
