//! The model of both kinds of choice: convex sets of distributions, each given by its corners.

use std::collections::BTreeSet;

use crate::branching::{Branching, Chance, Distribution};
use crate::small::World;

#[derive(Debug)]
pub struct Convex(BTreeSet<Distribution>);

impl Convex {
    fn hull(points: impl IntoIterator<Item = Distribution>) -> Convex {
        let mut corners = BTreeSet::from_iter(points);
        for point in corners.clone() {
            corners.remove(&point);
            if !is_mixture(&point, &corners) {
                corners.insert(point);
            }
        }
        Convex(corners)
    }

    /// Each sum of a point of each set, times that set's weight.
    fn blend(parts: impl IntoIterator<Item = (Chance, Convex)>) -> Convex {
        let add = |sums: Convex, (weight, part): (Chance, Convex)| {
            let with = |sum: &Distribution| {
                Vec::from_iter(part.0.iter().map(|it| sum.clone().plus(weight, it)))
            };
            Convex::hull(sums.0.iter().flat_map(with))
        };
        parts.into_iter().fold(Convex([Distribution::default()].into()), add)
    }
}

/// Whether `point` is a sum of `corners` with weights that are not negative, by the first phase of
/// the simplex method. All have one total mass, so those weights add up to 1.
fn is_mixture(point: &Distribution, corners: &BTreeSet<Distribution>) -> bool {
    let zero = Chance::from(0);
    // A corner with an outcome that the point lacks can have no part in it.
    let usable = corners.iter().filter(|it| it.0.keys().all(|world| point.0.contains_key(world)));
    let columns: Vec<&Distribution> = usable.chain([point]).collect();
    let last = columns.len() - 1;
    let row = |world| columns.iter().map(|it| it.0.get(world).copied().unwrap_or(zero)).collect();
    let mut rows: Vec<Vec<Chance>> = point.0.keys().map(row).collect();
    // Each row starts with a slack of its own, numbered after the corners.
    let mut basis: Vec<usize> = (last..last + rows.len()).collect();
    loop {
        let slack = |column: usize| -> Chance {
            rows.iter().zip(&basis).filter(|(_, it)| **it >= last).map(|(row, _)| row[column]).sum()
        };
        let Some(entering) = (0..last).find(|column| slack(*column) > zero) else {
            return last > 0 && slack(last) == zero;
        };
        let leaving = (0..rows.len())
            .filter(|row| rows[*row][entering] > zero)
            .min_by_key(|row| (rows[*row][last] / rows[*row][entering], basis[*row]))
            .unwrap();
        let pivot: Vec<Chance> =
            rows[leaving].iter().map(|it| it / rows[leaving][entering]).collect();
        for row in &mut rows {
            let factor = row[entering];
            row.iter_mut().zip(&pivot).for_each(|(entry, it)| *entry -= factor * it);
        }
        (rows[leaving], basis[leaving]) = (pivot, entering);
    }
}

impl Branching for Convex {
    fn unit(world: World) -> Convex {
        Convex([Distribution::unit(world)].into())
    }
    fn bind(self, next: &mut dyn FnMut(World) -> Convex) -> Convex {
        let after = |corner: Distribution| {
            Convex::blend(corner.0.into_iter().map(|(world, chance)| (chance, next(world)))).0
        };
        Convex::hull(self.0.into_iter().flat_map(after))
    }
    fn same(&self, other: &Convex) -> bool {
        self.0 == other.0
    }
    fn alt(self, other: Convex) -> Convex {
        Convex::hull(self.0.into_iter().chain(other.0))
    }
    fn choice(self, chance: Chance, other: Convex) -> Convex {
        Convex::blend([(chance, self), (-chance + 1, other)])
    }
}
