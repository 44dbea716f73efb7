//! Writes the objects and the functions that the player made.

use camlaw_ir::{DataId, Type, deeper};
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::code::Writer;
use super::lines::{Line, definition, sequence, with_body};
use super::script::{Block, Step};
use super::syntax::{Phrase, application, joined};
use crate::refute::record::{Happening, ItemId, PureFunction, Role, split_arrow};

/// One run of a callback: the patterns of its parameters, and its lines.
#[derive(PartialEq)]
struct Behaviour {
    patterns: Vec<String>,
    lines: Vec<Line>,
}

impl Writer<'_, '_> {
    /// Each item is defined after those that it mentions, and cycles with `let rec`.
    pub(super) fn definitions(&mut self, mut items: Vec<ItemId>) -> Vec<Line> {
        items.retain(|id| self.inlined(*id).is_none());
        let outer: usize = self.scope.len();
        self.scope.extend(&items);
        let mut lines: Vec<Line> = Vec::new();
        let mut texts: Vec<String> = Vec::new();
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        let nodes: Vec<NodeIndex> = items.iter().map(|_| graph.add_node(())).collect();
        for (&id, &node) in items.iter().zip(&nodes) {
            let (name, start): (String, usize) = (self.name(id), self.mentions.len());
            let value: String = match &self.script.record[id].role {
                Role::Object { initial: Some(contents), .. } => self.expression(contents).text,
                Role::Callback { arity } => deeper(|| self.callback(id, *arity, &mut lines)),
                _ => "assert false".to_owned(),
            };
            texts.push(definition(&name, &value));
            for mentioned in
                self.mentions[start..].iter().filter_map(|id| items.binary_search(id).ok())
            {
                graph.update_edge(node, nodes[mentioned], ());
            }
        }
        for mut group in tarjan_scc(&graph) {
            group.sort_unstable();
            let is_cyclic: bool = group.iter().any(|node| graph.contains_edge(*node, group[0]));
            let members: Vec<&str> =
                group.iter().map(|node| texts[node.index()].as_str()).collect();
            lines.push(Line::Let(format!(
                "{}{}",
                if is_cyclic { "rec " } else { "" },
                members.join("\nand ")
            )));
        }
        self.scope.truncate(outer);
        lines.extend(self.introduce(&items));
        lines
    }

    /// If the callback counts its calls, the counter is added to `before`.
    fn callback(&mut self, id: ItemId, arity: usize, before: &mut Vec<Line>) -> String {
        let (params, result): (Vec<Type>, Type) = split_arrow(&self.script.record[id].ty, arity);
        let runs = self.script.runs_of(id);
        let mut behaviours: Vec<Behaviour> = runs.map(|run| self.behaviour(run, &result)).collect();
        if behaviours.is_empty() {
            let patterns: Vec<String> = vec!["_".to_owned(); arity];
            behaviours.push(Behaviour { patterns, lines: vec![any_result(&result)] });
        }
        let groups: Vec<&[Behaviour]> = behaviours.chunk_by(Behaviour::eq).collect();
        if let ([[only, ..]], None) = (groups.as_slice(), &self.probes) {
            return with_body(
                &format!("fun {} ->", only.patterns.join(" ")),
                &sequence(&only.lines),
            );
        }

        let name: String = self.name(id);
        let mut args: Vec<String> =
            (1..=arity).map(|n| self.names.other(&format!("x{n}"))).collect();
        let mut body: Vec<Line> = Vec::new();
        if let Some(probes) = &mut self.probes {
            let shown = args
                .iter()
                .zip(&params)
                .map(|(arg, ty)| format!("{} {arg}", probes.printers.of(ty)));
            let shown: String = shown.collect::<Vec<String>>().join("; ");
            body.push(Line::Do(format!("Witness.called {name:?} (fun () -> [{shown}])")));
        }
        let binds = |pattern: &String| pattern != "_" && pattern != "()";
        let lines_of = |behaviour: &Behaviour| -> Vec<Line> {
            let bindings =
                behaviour.patterns.iter().zip(&args).filter(|(pattern, _)| binds(pattern));
            bindings
                .map(|(pattern, arg)| Line::binding(pattern, arg))
                .chain(behaviour.lines.clone())
                .collect()
        };
        if let [[only, ..]] = groups.as_slice() {
            body.extend(lines_of(only));
        } else {
            let calls: String = self.names.other(&format!("{name}_calls"));
            let mut arms: String = format!("match !{calls} with");
            let mut count: usize = 0;
            for group in &groups {
                count += group.len();
                let test: String = match group.len() {
                    _ if count == behaviours.len() => "_".to_owned(),
                    1 => count.to_string(),
                    _ => format!("_ when !{calls} <= {count}"),
                };
                arms += &format!(
                    "\n{}",
                    with_body(&format!("| {test} ->"), &sequence(&lines_of(&group[0])))
                );
            }
            before.push(Line::binding(&calls, "ref 0"));
            body.extend([Line::Do(format!("incr {calls}")), Line::Do(arms)]);
        }
        for (position, arg) in args.iter_mut().enumerate().filter(|_| self.probes.is_none()) {
            if !behaviours
                .iter()
                .any(|behaviour| behaviour.patterns.get(position).is_some_and(binds))
            {
                "_".clone_into(arg);
            }
        }
        with_body(&format!("fun {} ->", args.join(" ")), &sequence(&body))
    }

    fn behaviour(&mut self, run: &Block, result: &Type) -> Behaviour {
        let outer: usize = self.scope.len();
        let mut behaviour: Behaviour = Behaviour { patterns: Vec::new(), lines: Vec::new() };
        if let Some(event) = run.entry
            && let Happening::Called(_, args) = &event.what
        {
            let mut bound: Vec<ItemId> = Vec::new();
            behaviour.patterns =
                args.iter().map(|arg| self.pattern(arg, event, &mut bound).into_atom()).collect();
            behaviour.lines = self.unpack(event, bound);
        }
        behaviour.lines.extend(self.block(run));
        // The sides parted before this run ended, so its result does not matter.
        if !matches!(run.steps.last(), Some(Step::Return(_) | Step::Raise(_))) {
            behaviour.lines.push(any_result(result));
        }
        if let [.., Line::Do(_), Line::Do(last)] = behaviour.lines.as_slice()
            && last == "()"
        {
            behaviour.lines.pop();
        }
        self.scope.truncate(outer);
        behaviour
    }

    pub(super) fn pure_function(&mut self, index: usize) -> Phrase {
        let PureFunction { arity, cases, default, .. } = &self.script.pure[index];
        let otherwise: String = match default {
            Some(term) => deeper(|| self.expression(term).text),
            None => "assert false".to_owned(),
        };
        let mut arms: Vec<String> = Vec::new();
        for (key, result) in cases.iter().filter(|(_, result)| Some(result) != default.as_ref()) {
            let patterns: Vec<Phrase> =
                key.iter().map(|part| self.syntax.term(part, &mut |_| None)).collect();
            arms.push(format!(
                "{} -> {}",
                joined(patterns, ", "),
                deeper(|| self.expression(result).text)
            ));
        }
        let args: Vec<String> = (1..=*arity).map(|n| self.names.other(&format!("x{n}"))).collect();
        let head: String = match (arms.len(), arity) {
            (0, _) => {
                return Phrase::atom(format!(
                    "({} -> {otherwise})",
                    application("fun", vec![Phrase::atom("_"); *arity])
                ));
            }
            (_, 1) => "function".to_owned(),
            _ => format!("fun {} -> match {} with", args.join(" "), args.join(", ")),
        };
        Phrase::atom(format!("({head} {} | _ -> {otherwise})", arms.join(" | ")))
    }
}

fn any_result(ty: &Type) -> Line {
    let text: &str = match ty {
        Type::Int => "0",
        Type::String => "\"\"",
        Type::Data(DataId::UNIT, _) => "()",
        Type::Data(DataId::BOOL, _) => "false",
        Type::Data(DataId::LIST, _) => "[]",
        Type::Data(DataId::OPTION, _) => "None",
        _ => "raise Not_found",
    };
    Line::Do(text.to_owned())
}
