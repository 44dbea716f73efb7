//! Seeded, well-typed OCaml programs that end, with effects in every position.

mod calls;
mod patterns;
mod types;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

pub use calls::Signature;
use patterns::Patterns;
use types::{Bindings, Ty};

/// The definitions that the cases use.
pub const PREAMBLE: &str = include_str!("preamble.ml");

/// Later entries hide earlier ones of the same name.
type Scope = Vec<(&'static str, Ty)>;

struct Rule {
    is_leaf: bool,
    result: Ty,
    text: &'static str,
}

pub struct Generator {
    rules: Vec<Rule>,
    rng: Pcg64,
    traces: u32,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let lines = include_str!("rules.txt").lines();
        let rules = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).map(|line| {
            let (result, text) = line.trim_start_matches("* ").split_once(" => ").unwrap();
            Rule { is_leaf: line.starts_with('*'), result: Ty::parse(result), text }
        });
        Generator { rules: rules.collect(), rng: Pcg64::seed_from_u64(seed), traces: 0 }
    }

    /// One line of OCaml, which prints one line whatever the other cases do.
    pub fn case(&mut self) -> String {
        self.traces = 0;
        let ty = Ty::random(&mut self.rng, 2, false);
        let depth = self.rng.random_range(2..=4);
        let expression = self.expression(&ty, &Scope::new(), depth);
        format!("let () = case {} (fun () -> {expression})", self.printer(&ty))
    }

    fn printer(&mut self, ty: &Ty) -> String {
        let mut text = format!("(show_{}", ty.name);
        for (position, arg) in ty.args.iter().enumerate() {
            text += &match (ty.name, position) {
                ("fn", 0) => format!(" (fun () -> {})", self.expression(arg, &Scope::new(), 0)),
                _ => format!(" {}", self.printer(arg)),
            };
        }
        text + ")"
    }

    fn expression(&mut self, ty: &Ty, scope: &Scope, depth: u32) -> String {
        let text =
            self.variable(ty, scope, depth).unwrap_or_else(|| self.by_rule(ty, scope, depth));
        if depth <= 1 && self.rng.random_bool(0.3) {
            self.traces += 1;
            return format!("(trace {} {text})", self.traces);
        }
        text
    }

    fn variable(&mut self, ty: &Ty, scope: &Scope, depth: u32) -> Option<String> {
        let is_visible = |at: usize| scope[at + 1..].iter().all(|(name, _)| *name != scope[at].0);
        let fitting: Vec<usize> =
            (0..scope.len()).filter(|at| scope[*at].1 == *ty && is_visible(*at)).collect();
        let chance = if depth == 0 { 0.85 } else { 0.2 };
        let at = fitting.choose(&mut self.rng).filter(|_| self.rng.random_bool(chance))?;
        Some(scope[*at].0.to_owned())
    }

    fn by_rule(&mut self, ty: &Ty, scope: &Scope, depth: u32) -> String {
        // There are more rules for any type than for each one, so choose between the kinds first.
        let generic = depth > 0 && self.rng.random_bool(0.5);
        let fitting: Vec<(&'static str, Bindings)> = (self.rules.iter())
            .filter(|rule| (rule.is_leaf || depth > 0) && rule.result.is_variable() == generic)
            .filter_map(|rule| {
                let mut bindings = Bindings::new();
                rule.result.matches(ty, &mut bindings).then_some((rule.text, bindings))
            })
            .collect();
        let (template, mut bindings) = fitting.choose(&mut self.rng).unwrap().clone();

        let mut text = String::from("(");
        let mut rest = template;
        while let Some((before, after)) = rest.split_once("<<") {
            let (hole, after) = after.split_once(">>").unwrap();
            text += before;
            text += &self.fill(hole, &mut bindings, scope, depth.saturating_sub(1));
            rest = after;
        }
        text + rest + ")"
    }

    fn fill(
        &mut self,
        hole: &'static str,
        bindings: &mut Bindings,
        scope: &Scope,
        depth: u32,
    ) -> String {
        if hole == "#" {
            self.traces += 1;
            return self.traces.to_string();
        }
        if hole.contains('|') {
            return hole.split('|').collect::<Vec<_>>().choose(&mut self.rng).unwrap().to_string();
        }
        let mut resolve = |text| Ty::parse(text).resolve(bindings, &mut self.rng);
        let (ty, context) = hole.split_once("; ").unwrap_or((hole, ""));
        let ty = resolve(ty);
        if let Some(subject) = context.strip_prefix("cases ") {
            let subject = resolve(subject);
            return self.cases(&subject, &ty, scope, depth);
        }
        let binders = context.split_whitespace().map(|binder| binder.split_once(':').unwrap());
        let mut scope = scope.clone();
        scope.extend(binders.map(|(name, ty)| (name, resolve(ty))));
        self.expression(&ty, &scope, depth)
    }

    fn cases(&mut self, subject: &Ty, result: &Ty, scope: &Scope, depth: u32) -> String {
        let has_guards = self.rng.random_bool(0.5);
        let mut cases = Vec::new();
        for _ in 0..self.rng.random_range(1..=4) {
            let mut patterns =
                Patterns { rng: &mut self.rng, bound: Scope::new(), may_read: !has_guards };
            let mut case = patterns.pattern(subject, 3, true);
            let scope = [scope.clone(), patterns.bound].concat();
            if has_guards && self.rng.random_bool(0.5) {
                case +=
                    &format!(" when {}", self.expression(&Ty::base("bool"), &scope, depth.min(1)));
            }
            cases.push(format!("{case} -> {}", self.expression(result, &scope, depth)));
        }
        if self.rng.random_bool(0.93) {
            cases.push(format!("_ -> {}", self.expression(result, scope, depth)));
        }
        cases.join(" | ")
    }
}
