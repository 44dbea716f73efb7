//! The ways in which a model holds the outcomes of a computation.

use std::collections::{BTreeMap, BTreeSet};

use num_rational::Ratio;

use crate::small::World;

pub type Chance = Ratio<i128>;

/// A monad of outcomes. It is asked only for the operations of the theories that it is a model of.
pub trait Branching: Sized + std::fmt::Debug {
    fn unit(world: World) -> Self;
    fn bind(self, next: &mut dyn FnMut(World) -> Self) -> Self;
    fn same(&self, other: &Self) -> bool;
    /// `None` if failure is an exception.
    fn empty() -> Option<Self> {
        None
    }
    fn alt(self, _: Self) -> Self {
        panic!("{self:?} has no `[~]`")
    }
    fn choice(self, _: Chance, _: Self) -> Self {
        panic!("{self:?} has no `<p>`")
    }
}

impl Branching for World {
    fn unit(world: World) -> World {
        world
    }
    fn bind(self, next: &mut dyn FnMut(World) -> World) -> World {
        next(self)
    }
    fn same(&self, other: &World) -> bool {
        self == other
    }
}

/// Lists, multisets and sets differ in what they forget of a sequence of outcomes.
pub trait Collection: IntoIterator<Item = World> + FromIterator<World> + PartialEq {}

impl Collection for Vec<World> {}
impl Collection for BTreeSet<World> {}
impl Collection for Multiset {}

#[derive(Debug, PartialEq)]
pub struct Multiset(Vec<World>);

impl FromIterator<World> for Multiset {
    fn from_iter<I: IntoIterator<Item = World>>(worlds: I) -> Multiset {
        let mut sorted = Vec::from_iter(worlds);
        sorted.sort();
        Multiset(sorted)
    }
}

impl IntoIterator for Multiset {
    type Item = World;
    type IntoIter = std::vec::IntoIter<World>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<C: Collection + std::fmt::Debug> Branching for C {
    fn unit(world: World) -> C {
        C::from_iter([world])
    }
    fn bind(self, next: &mut dyn FnMut(World) -> C) -> C {
        self.into_iter().flat_map(next).collect()
    }
    fn same(&self, other: &C) -> bool {
        self == other
    }
    fn empty() -> Option<C> {
        Some(C::from_iter([]))
    }
    fn alt(self, other: C) -> C {
        self.into_iter().chain(other).collect()
    }
}

impl Branching for Option<World> {
    fn unit(world: World) -> Self {
        Some(world)
    }
    fn bind(self, next: &mut dyn FnMut(World) -> Self) -> Self {
        self.and_then(next)
    }
    fn same(&self, other: &Self) -> bool {
        self == other
    }
    fn empty() -> Option<Self> {
        Some(None)
    }
}

/// No outcome has chance 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Distribution(pub BTreeMap<World, Chance>);

impl Distribution {
    pub fn plus(mut self, weight: Chance, other: &Distribution) -> Distribution {
        for (world, chance) in other.0.iter().filter(|_| weight != 0.into()) {
            *self.0.entry(world.clone()).or_default() += weight * chance;
        }
        self
    }
}

impl Branching for Distribution {
    fn unit(world: World) -> Self {
        Distribution([(world, 1.into())].into())
    }
    fn bind(self, next: &mut dyn FnMut(World) -> Self) -> Self {
        let add = |sum: Distribution, (world, chance)| sum.plus(chance, &next(world));
        self.0.into_iter().fold(Distribution::default(), add)
    }
    fn same(&self, other: &Self) -> bool {
        self == other
    }
    fn choice(self, chance: Chance, other: Self) -> Self {
        Distribution::default().plus(chance, &self).plus(-chance + 1, &other)
    }
}
