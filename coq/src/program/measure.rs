//! Finds a measure that each recursive call makes smaller, from what is known where it is made.
//! It accepts only what Coq's linear arithmetic then confirms.

use camlaw_kernel::Terms;

use crate::refusal::Exported;
use crate::text::apply;

/// What is known of a value, in terms of the function's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// A parameter plus a constant.
    Param(usize, i64),
    Number(i64),
    /// A parameter divided by a constant above 1.
    Quotient(usize),
    /// A proper part of a parameter. `structural` if Coq's guard condition sees that.
    Part {
        of: usize,
        structural: bool,
    },
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fact {
    AtMost(Argument, Argument),
    Below(Argument, Argument),
    Differ(Argument, Argument),
}

pub struct Call {
    pub args: Vec<Argument>,
    pub facts: Vec<Fact>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Measure {
    /// The sizes of these parameters, added.
    Size(Vec<usize>),
    Falling(usize),
    Rising(usize),
    /// The steps that a parameter takes in one direction, wrapping around, to reach a fixed value.
    Gap {
        param: usize,
        step: i64,
        last: Argument,
    },
}

/// A step that is longer is unlikely to be a count, and would need as many facts.
const LONGEST_STEP: i64 = 64;

impl Argument {
    pub fn plus(self, n: i64) -> Argument {
        match self {
            Argument::Param(param, offset)
                if (offset.saturating_add(n)).unsigned_abs() < 1 << 40 =>
            {
                Argument::Param(param, offset + n)
            }
            _ => Argument::Unknown,
        }
    }

    pub fn over(self, divisor: Argument) -> Argument {
        match (self, divisor) {
            (Argument::Param(param, 0), Argument::Number(2..)) => Argument::Quotient(param),
            _ => Argument::Unknown,
        }
    }

    pub fn part(self, is_structural: bool) -> Argument {
        match self {
            Argument::Param(of, 0) => Argument::Part { of, structural: is_structural },
            Argument::Part { of, structural } => {
                Argument::Part { of, structural: structural && is_structural }
            }
            _ => Argument::Unknown,
        }
    }
}

impl Call {
    /// The range of `sign * param` from below, by the facts.
    fn least(&self, param: usize, sign: i64) -> i64 {
        let floor: i64 = if sign > 0 { Terms::MIN_INT } else { -Terms::MAX_INT };
        let bound = |fact: &Fact| {
            let ((Fact::AtMost(a, b), gap) | (Fact::Below(a, b), gap)) =
                (*fact, i64::from(matches!(fact, Fact::Below(..))))
            else {
                return None;
            };
            let (low, high): (Argument, Argument) = if sign > 0 { (a, b) } else { (b, a) };
            let base: i64 = if let Argument::Number(n) = low { sign * n } else { floor };
            (high == Argument::Param(param, 0)).then_some(base + gap)
        };
        self.facts.iter().filter_map(bound).fold(floor, i64::max) - floor
    }

    fn differs(&self, a: Argument, b: Argument) -> bool {
        self.facts.contains(&Fact::Differ(a, b)) || self.facts.contains(&Fact::Differ(b, a))
    }

    /// `Some(true)` if the measure falls, and `Some(false)` if it stays.
    fn change(&self, measure: &Measure) -> Option<bool> {
        let unchanged = |param: usize| self.args[param] == Argument::Param(param, 0);
        match *measure {
            Measure::Size(ref params) => {
                let source = |param: &usize| match self.args[*param] {
                    Argument::Param(of, 0) => Some((of, false)),
                    Argument::Part { of, .. } => Some((of, true)),
                    _ => None,
                };
                let mut sources: Vec<(usize, bool)> =
                    params.iter().map(source).collect::<Option<_>>()?;
                sources.sort_unstable();
                sources.iter().map(|it| &it.0).eq(params).then(|| sources.iter().any(|it| it.1))
            }
            Measure::Falling(param) | Measure::Rising(param) | Measure::Gap { param, .. }
                if unchanged(param) =>
            {
                Some(false)
            }
            Measure::Falling(param) => match self.args[param] {
                Argument::Param(of, step @ ..0) if of == param => {
                    (self.least(param, 1) >= -step).then_some(true)
                }
                Argument::Quotient(of) if of == param => {
                    let is_nonzero: bool =
                        self.differs(Argument::Param(param, 0), Argument::Number(0));
                    (self.least(param, 1) + Terms::MIN_INT + i64::from(is_nonzero) > 0)
                        .then_some(true)
                }
                _ => None,
            },
            Measure::Rising(param) => match self.args[param] {
                Argument::Param(of, step @ 1..) if of == param => {
                    (self.least(param, -1) >= step).then_some(true)
                }
                _ => None,
            },
            Measure::Gap { param, step, last } => {
                let Argument::Param(of, by) = self.args[param] else { return None };
                let misses = |n: i64| match last {
                    Argument::Number(last) => {
                        self.differs(Argument::Param(param, 0), Argument::Number(last - step * n))
                    }
                    _ => n == 0 && self.differs(Argument::Param(param, 0), last),
                };
                (of == param
                    && (1..=LONGEST_STEP).contains(&(by * step))
                    && (0..by * step).all(misses))
                .then_some(true)
            }
        }
    }
}

/// A lexicographic measure. `sized` lists the parameters whose size Coq can take.
pub fn find(calls: &[Call], sized: &[usize]) -> Option<Vec<Measure>> {
    let count: usize = calls.first().map_or(0, |call| call.args.len());
    let mut candidates: Vec<Measure> =
        sized.iter().map(|param| Measure::Size(vec![*param])).collect();
    for (n, second) in sized.iter().enumerate() {
        candidates.extend(sized[..n].iter().map(|first| Measure::Size(vec![*first, *second])));
    }
    candidates
        .extend((0..count).flat_map(|param| [Measure::Falling(param), Measure::Rising(param)]));
    let is_fixed = |last: Argument| match last {
        Argument::Param(param, 0) => calls.iter().all(|call| call.args[param] == last),
        _ => matches!(last, Argument::Number(_)),
    };
    for fact in calls.iter().flat_map(|call| &call.facts) {
        let Fact::Differ(a, b) = *fact else { continue };
        for (moving, last) in [(a, b), (b, a)] {
            if let (Argument::Param(param, 0), true) = (moving, is_fixed(last)) {
                candidates.extend([-1, 1].map(|step| Measure::Gap { param, step, last }));
            }
        }
    }
    let mut open: Vec<&Call> = calls.iter().collect();
    let mut found: Vec<Measure> = Vec::new();
    while !open.is_empty() {
        let helps = |measure: &&Measure| {
            open.iter()
                .map(|call| call.change(measure))
                .collect::<Option<Vec<bool>>>()
                .is_some_and(|it| it.contains(&true))
        };
        let measure: &Measure = candidates.iter().find(helps)?;
        open.retain(|call| call.change(measure) == Some(false));
        found.push(measure.clone());
    }
    Some(found)
}

/// The list of integers, over parameters with these names.
pub fn show(measure: &[Measure], names: &[String], code: impl Fn(usize) -> Exported) -> Exported {
    let one = |measure: &Measure| -> Exported {
        Ok(match *measure {
            Measure::Size(ref params) => {
                let size = |param: &usize| Ok(apply("ml_size", [&code(*param)?, &names[*param]]));
                let sizes: Vec<String> = params.iter().map(size).collect::<Exported<_>>()?;
                if sizes.len() == 1 { sizes.concat() } else { apply("Z.add", sizes) }
            }
            Measure::Falling(param) => apply("Order.falling", [&names[param]]),
            Measure::Rising(param) => apply("Order.rising", [&names[param]]),
            Measure::Gap { param, step, last } => {
                let last: String = match last {
                    Argument::Param(last, _) => names[last].clone(),
                    Argument::Number(n) => n.to_string(),
                    _ => String::new(),
                };
                apply(
                    "Order.gap",
                    if step < 0 { [&last, &names[param]] } else { [&names[param], &last] },
                )
            }
        })
    };
    Ok(format!("[{}]", measure.iter().map(one).collect::<Exported<Vec<String>>>()?.join("; ")))
}
