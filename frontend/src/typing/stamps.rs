//! The identities of types and modules, under which equal applications of a functor give equal types.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stamp(u32);

/// An application of a functor to a named module, and how many stamps it has drawn.
pub type Generation = Option<(Stamp, u32)>;

#[derive(Default)]
pub struct Stamps {
    count: u32,
    generation: Generation,
    drawn: FxHashMap<(Stamp, u32), Stamp>,
    applications: FxHashMap<(Stamp, Stamp), Stamp>,
    /// The functors that each module has been given to.
    functors: FxHashMap<Stamp, Vec<Stamp>>,
    /// What a signature's stamps have turned out to be, when a module was matched against it.
    identified: FxHashMap<Stamp, Stamp>,
    /// How many different modules each functor has been given.
    arguments: FxHashMap<Stamp, u32>,
}

impl Stamps {
    pub fn fresh(&mut self) -> Stamp {
        self.count += 1;
        Stamp(self.count)
    }

    /// A new stamp, or the one drawn at this point of an earlier, equal application.
    pub fn draw(&mut self) -> Stamp {
        let fresh: Stamp = self.fresh();
        let Some((application, drawn)) = &mut self.generation else { return fresh };
        *drawn += 1;
        *self.drawn.entry((*application, *drawn)).or_insert(fresh)
    }

    pub fn application(&mut self, functor: Stamp, argument: Stamp) -> Stamp {
        let fresh: Stamp = self.fresh();
        *self.applications.entry((functor, argument)).or_insert_with(|| {
            *self.arguments.entry(functor).or_default() += 1;
            self.functors.entry(argument).or_default().push(functor);
            fresh
        })
    }

    /// A signature's module stands for `actual`: so the types of `F(specified)`, which the signature
    /// may mention, are those of `F(actual)`.
    pub fn identify_applications(&mut self, specified: Stamp, actual: Stamp) {
        let mut pending: Vec<(Stamp, Stamp)> = vec![(specified, actual)];
        while let Some((specified, actual)) = pending.pop() {
            for functor in self.functors.get(&specified).cloned().unwrap_or_default() {
                let [one, other]: [Stamp; 2] =
                    [specified, actual].map(|it| self.application(functor, it));
                for count in 1.. {
                    let Some(drawn) = self.drawn.get(&(one, count)).copied() else { break };
                    let same: Stamp = *self.drawn.entry((other, count)).or_insert(drawn);
                    let (drawn, same): (Stamp, Stamp) = (self.resolve(drawn), self.resolve(same));
                    if drawn != same {
                        self.identified.insert(drawn, same);
                        pending.push((drawn, same));
                    }
                }
            }
        }
    }

    pub fn resolve(&self, mut stamp: Stamp) -> Stamp {
        while let Some(next) = self.identified.get(&stamp) {
            stamp = *next;
        }
        stamp
    }

    pub fn has_several_arguments(&self, functor: Stamp) -> bool {
        self.arguments.get(&functor).is_some_and(|count| *count > 1)
    }

    pub fn in_application(&self) -> bool {
        self.generation.is_some()
    }

    pub fn enter(&mut self, application: Option<Stamp>) -> Generation {
        std::mem::replace(&mut self.generation, application.map(|stamp| (stamp, 0)))
    }

    pub fn leave(&mut self, outer: Generation) {
        self.generation = outer;
    }
}
