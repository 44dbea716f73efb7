//! Orders the declared types, and refuses those that Coq would not accept.

use std::collections::BTreeMap;

use camlaw_ir::{DataId, Type, TypeVar, deeper};
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Declaration, Declared, Universe};
use crate::refusal::Refusal;

/// The parts of a type that a value holds directly, and with `through_cells` the rest too.
fn within(ty: &Type, through_cells: bool) -> Vec<&Type> {
    let (mut found, mut pending): (Vec<&Type>, Vec<&Type>) = (Vec::new(), vec![ty]);
    while let Some(ty) = pending.pop() {
        found.push(ty);
        if through_cells || !matches!(ty, Type::Cell(..) | Type::Array(_)) {
            pending.extend(ty.parts());
        }
    }
    found
}

fn declared(ty: &Type) -> Option<Declared> {
    match ty {
        Type::Data(id, _) => Some(Declared::Data(*id)),
        Type::Exn => Some(Declared::Exn),
        _ => None,
    }
}

impl Declaration {
    fn parts(&self, through_cells: bool) -> impl Iterator<Item = &Type> {
        self.constructors
            .iter()
            .flat_map(|it| &it.fields)
            .flat_map(move |ty| within(ty, through_cells))
    }
}

impl Universe<'_> {
    /// `exn` comes before both monads and cannot be refused, so it takes only plain types.
    pub(super) fn may_be_raised(&self, ty: &Type) -> bool {
        let mut seen: Vec<DataId> = Vec::new();
        let mut pending: Vec<&Type> = within(ty, true);
        if pending.iter().any(|part| matches!(part, Type::Var(_))) {
            return false;
        }
        while let Some(part) = pending.pop() {
            match part {
                Type::Arrow(..) | Type::Float | Type::Tagged => return false,
                Type::Exn if !seen.is_empty() && seen.iter().any(|id| id.0 > DataId::OPTION.0) => {
                    return false;
                }
                Type::Data(id, _) if !seen.contains(id) => {
                    seen.push(*id);
                    pending.extend(self.declarations[&Declared::Data(*id)].parts(true));
                }
                _ => {}
            }
        }
        true
    }

    pub(super) fn admit(&mut self) {
        self.order();
        // A cell may hold a type that comes later, so a refusal can spread backwards.
        loop {
            let refused = |(key, it): (&Declared, &Declaration)| {
                it.refusal.is_none().then(|| Some((it.group, self.fault(*key, it)?)))?
            };
            let Some((group, refusal)) = self.declarations.iter().find_map(refused) else { return };
            if self.groups[group] == [Declared::Exn] {
                self.drop_faulty_exceptions();
                continue;
            }
            for member in &self.groups[group] {
                self.declarations
                    .entry(*member)
                    .and_modify(|it| it.refusal = Some(refusal.clone()));
            }
        }
    }

    fn drop_faulty_exceptions(&mut self) {
        let Some(mut exn) = self.declarations.remove(&Declared::Exn) else { return };
        let is_sound = |part: &&Type| !matches!(part, Type::Data(id, _) if self.data(*id).is_err());
        let kept: Vec<bool> = exn
            .constructors
            .iter()
            .map(|it| it.fields.iter().all(|ty| within(ty, true).iter().all(is_sound)))
            .collect();
        for position in &mut self.exceptions {
            *position =
                position.filter(|n| kept[*n]).map(|n| kept[..n].iter().filter(|it| **it).count());
        }
        let mut kept = kept.into_iter();
        exn.constructors.retain(|_| kept.next() == Some(true));
        self.declarations.insert(Declared::Exn, exn);
    }

    fn order(&mut self) {
        let mut graph: DiGraph<Declared, ()> = DiGraph::new();
        let nodes: BTreeMap<Declared, NodeIndex> =
            self.declarations.keys().map(|key| (*key, graph.add_node(*key))).collect();
        for (key, declaration) in &self.declarations {
            for used in declaration.parts(false).filter_map(declared) {
                graph.add_edge(nodes[key], nodes[&used], ());
            }
        }
        for component in petgraph::algo::tarjan_scc(&graph) {
            let mut members: Vec<Declared> = component.iter().map(|node| graph[*node]).collect();
            members.sort();
            let is_function = |part: &Type| {
                matches!(part, Type::Arrow(..))
                    || declared(part).is_some_and(|it| self.declarations[&it].holds_functions)
            };
            let holds_functions: bool =
                members.iter().any(|it| self.declarations[it].parts(false).any(is_function));
            let group: usize = self.groups.len();
            for member in &members {
                self.declarations
                    .entry(*member)
                    .and_modify(|it| (it.group, it.holds_functions) = (group, holds_functions));
            }
            self.groups.push(members);
        }
    }

    fn fault(&self, key: Declared, it: &Declaration) -> Option<Refusal> {
        let inherited = |part: &Type| match part {
            Type::Data(id, _) => self.data(*id).err(),
            _ => None,
        };
        let Declared::Data(id) = key else { return it.parts(true).find_map(inherited) };
        let own = |why: &'static str| Some(Refusal::Type(self.program[id].name.clone(), why));
        let members: &[Declared] = &self.groups[it.group];
        let in_group = |part: &Type| declared(part).is_some_and(|other| members.contains(&other));
        let codes = |params: &[TypeVar]| {
            params.iter().map(|var| self.is_coded(*var)).collect::<Vec<bool>>()
        };
        let own_params: Vec<Type> = it.params.iter().map(|var| Type::Var(*var)).collect();
        let stores_functions = |part: &Type| {
            matches!(part, Type::Cell(..) | Type::Array(_))
                && within(part, true)
                    .into_iter()
                    .filter_map(declared)
                    .any(|it| self.declarations[&it].holds_functions)
        };
        if let Some(refusal) = it.parts(true).find_map(inherited) {
            Some(refusal)
        } else if it.parts(true).any(|part| matches!(part, Type::Float)) {
            own("holds floats, which the Coq model lacks")
        } else if it.parts(true).any(|part| matches!(part, Type::Tagged)) {
            own("holds polymorphic variants, which the Coq model lacks")
        } else if it
            .parts(true)
            .any(|part| matches!(part, Type::Var(var) if !it.params.contains(var)))
        {
            own("has a polymorphic field")
        } else if it.parts(true).any(stores_functions) {
            own("keeps in a cell a declared type that holds functions")
        } else if it.parts(false).any(|part| in_group(part) && !part.parts().eq(&own_params))
            || members
                .iter()
                .any(|other| codes(&self.declarations[other].params) != codes(&it.params))
        {
            own("is recursive at other parameters")
        } else if !it
            .constructors
            .iter()
            .flat_map(|it| &it.fields)
            .all(|ty| self.is_positive(ty, &in_group))
        {
            own("is not strictly positive, as Coq requires")
        } else if self.least_constructor(key, &mut Vec::new()).is_none() {
            own("has no finite value")
        } else {
            None
        }
    }

    /// Coq lets a type recur under one that is declared alone and takes no function of its parameters.
    fn is_positive(&self, ty: &Type, recurs: &dyn Fn(&Type) -> bool) -> bool {
        let is_free = |ty: &Type| !within(ty, false).into_iter().any(recurs);
        let parts = || ty.parts().all(|part| deeper(|| self.is_positive(part, recurs)));
        match ty {
            _ if is_free(ty) || recurs(ty) => true,
            Type::Arrow(from, to) => is_free(from) && deeper(|| self.is_positive(to, recurs)),
            Type::Data(id, _) => {
                let outer: &Declaration = &self.declarations[&Declared::Data(*id)];
                let takes_parameter = |part: &Type| match part {
                    Type::Arrow(from, _) => {
                        within(from, false).iter().any(|it| matches!(it, Type::Var(_)))
                    }
                    Type::Data(inner, _) => {
                        inner != id && self.declarations[&Declared::Data(*inner)].holds_functions
                    }
                    _ => false,
                };
                self.groups[outer.group].len() == 1
                    && !outer.parts(false).any(takes_parameter)
                    && parts()
            }
            _ => parts(),
        }
    }

    /// A constructor that builds a finite value without the types in `entered`.
    pub(super) fn least_constructor(
        &self,
        key: Declared,
        entered: &mut Vec<Declared>,
    ) -> Option<usize> {
        if entered.contains(&key) {
            return None;
        }
        entered.push(key);
        let all: &[super::Constructor] = &self.declarations[&key].constructors;
        let mut order: Vec<usize> = (0..all.len()).collect();
        order.sort_by_key(|n| all[*n].fields.len());
        let found: Option<usize> =
            order.into_iter().find(|n| all[*n].fields.iter().all(|ty| self.is_finite(ty, entered)));
        entered.pop();
        found
    }

    fn is_finite(&self, ty: &Type, entered: &mut Vec<Declared>) -> bool {
        deeper(|| match ty {
            Type::Data(DataId::LIST | DataId::OPTION, _) => true,
            Type::Tuple(parts) => parts.iter().all(|part| self.is_finite(part, entered)),
            Type::Data(id, args) => {
                let key: Declared = Declared::Data(*id);
                let needs_none: bool =
                    self.declarations[&key].constructors.iter().any(|it| it.fields.is_empty());
                needs_none
                    || self.least_constructor(key, entered).is_some()
                        && args.iter().all(|arg| self.is_finite(arg, entered))
            }
            _ => true,
        })
    }
}
