//! Writes a script as OCaml: for people to read, or with probes for a witness program.

use std::collections::BTreeSet;

use camlaw_ir::{DataId, Type};

use super::lines::{Line, fold_repeats};
use super::names::Names;
use super::printers::Printers;
use super::script::{Block, Script, Step};
use super::syntax::{Phrase, Syntax, application, extreme};
use crate::naming::value_path;
use crate::refute::record::{Event, Happening, ItemId, Record, Role, Term, split_arrow};

/// What a witness adds to the code.
pub struct Probes<'p> {
    pub printers: Printers<'p>,
    /// The type of the sides.
    pub result: Type,
}

pub struct Writer<'w, 'p> {
    pub syntax: Syntax<'w>,
    pub script: &'w Script<'w>,
    pub names: Names,
    /// The text of each parameter that is a pattern.
    pub patterns: Vec<String>,
    pub probes: Option<Probes<'p>>,
    /// The items whose names are in scope, in the order that they came into it.
    pub(super) scope: Vec<ItemId>,
    /// Items that are used outside the scope of their names, and so are kept in a top-level cell.
    pub(super) kept: BTreeSet<ItemId>,
    /// Every item that has been mentioned, in order.
    pub(super) mentions: Vec<ItemId>,
    arguments: Vec<Phrase>,
}

impl<'w, 'p> Writer<'w, 'p> {
    pub fn new(
        syntax: Syntax<'w>,
        script: &'w Script,
        names: Names,
        patterns: Vec<String>,
    ) -> Self {
        Writer {
            syntax,
            script,
            names,
            patterns,
            probes: None,
            scope: Vec::new(),
            kept: BTreeSet::new(),
            mentions: Vec::new(),
            arguments: Vec::new(),
        }
    }

    /// The lines of the setup, and those of the caller.
    pub fn program(&mut self) -> (Vec<Line>, Vec<Line>) {
        // The first pass finds out which items must be kept.
        self.block(self.script.setup());
        self.block(self.script.caller());
        self.scope.clear();
        let kept: BTreeSet<ItemId> = self.kept.clone();
        let cell = |id: ItemId| Line::binding(&self.keeper(id), "ref None");
        let mut setup: Vec<Line> = kept.into_iter().map(cell).collect();
        setup.extend(self.block(self.script.setup()));
        (setup, self.block(self.script.caller()))
    }

    pub(super) fn name(&mut self, id: ItemId) -> String {
        self.names.item(self.script.record, id)
    }

    fn keeper(&mut self, id: ItemId) -> String {
        let name: String = self.name(id);
        self.names.other(&format!("kept_{name}"))
    }

    /// An object that is mentioned once is written in place.
    pub(super) fn inlined(&self, id: ItemId) -> Option<&'w Term> {
        let anonymous: bool = self.script.uses(id) == 1 && self.names.known(id).is_none();
        match &self.script.record[id].role {
            Role::Object { initial, .. } if anonymous && self.probes.is_none() => initial.as_ref(),
            _ => None,
        }
    }

    fn item(&mut self, id: ItemId) -> Phrase {
        if let Some(contents) = self.inlined(id) {
            return self.expression(contents);
        }
        self.mentions.push(id);
        if self.scope.contains(&id) {
            return Phrase::atom(self.name(id));
        }
        self.kept.insert(id);
        Phrase::compound(format!("Option.get !{}", self.keeper(id)))
    }

    pub(super) fn expression(&mut self, term: &Term) -> Phrase {
        let syntax: Syntax = self.syntax;
        syntax.term(term, &mut |term| match term {
            Term::Item(id) => Some(self.item(*id)),
            Term::Pure(index) => Some(self.pure_function(*index)),
            _ => extreme(term).filter(|_| self.probes.is_none()),
        })
    }

    fn expressions(&mut self, terms: &[Term]) -> Vec<Phrase> {
        terms.iter().map(|term| self.expression(term)).collect()
    }

    /// The lines that must follow the binding of these items.
    pub(super) fn introduce(&mut self, items: &[ItemId]) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for &id in items {
            self.scope.push(id);
            let name: String = self.name(id);
            if self.kept.contains(&id) {
                lines.push(Line::Do(format!("{} := Some {name}", self.keeper(id))));
            }
            if let Some(probes) = &mut self.probes
                && self.script.record.contents(id).is_some()
            {
                let printer: String = probes.printers.of(&self.script.record[id].ty);
                lines.push(Line::Do(format!("Witness.know {name:?} {name} {printer}")));
            }
        }
        lines
    }

    /// A pattern that binds the items which `event` brings in `term`, if they are used, and adds them
    /// to `bound`.
    pub(super) fn pattern(
        &mut self,
        term: &Term,
        event: &Event,
        bound: &mut Vec<ItemId>,
    ) -> Phrase {
        let syntax: Syntax = self.syntax;
        syntax.term(term, &mut |term| {
            let script: &Script = self.script;
            let is_wanted =
                |id: &ItemId| *id >= event.first_new && script.uses(*id) > 0 && !bound.contains(id);
            match (term, term.items().find(is_wanted)) {
                _ if *term == Term::UNIT => None,
                (_, None) => Some(Phrase::atom("_")),
                (Term::Item(id), _) => {
                    bound.push(*id);
                    Some(Phrase::atom(self.name(*id)))
                }
                _ => None,
            }
        })
    }

    /// Binds the items that `event` brings inside objects, after those in `bound`.
    pub(super) fn unpack(&mut self, event: &Event, mut bound: Vec<ItemId>) -> Vec<Line> {
        let mut lines: Vec<Line> = self.introduce(&bound);
        for (object, contents) in &event.changes {
            let before: usize = bound.len();
            let (inside, read): (&Term, &str) = match contents {
                Term::Ref(held) => (held.first().unwrap_or(contents), "!"),
                _ => (contents, ""),
            };
            let pattern: Phrase = self.pattern(inside, event, &mut bound);
            if bound.len() > before {
                let source: String = self.item(*object).into_atom();
                lines.push(Line::binding(&pattern.text, &format!("{read}{source}")));
                lines.extend(self.introduce(&bound[before..]));
            }
        }
        lines
    }

    pub(super) fn block(&mut self, block: &Block) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        for step in &block.steps {
            lines.extend(match step {
                Step::Define(items) => self.definitions(items.clone().map(ItemId).collect()),
                Step::Write(object, position, term) => {
                    vec![Line::Do(self.write(*object, *position, term))]
                }
                Step::Allocate => vec![Line::Do("ignore (ref ())".to_owned())],
                Step::Call { function, args, answer } => self.call(*function, args, *answer),
                Step::Return(term) => vec![Line::Do(self.expression(term).text)],
                Step::Raise(term) => vec![Line::Do(application("raise", [self.expression(term)]))],
                Step::Arguments(terms) => self.goal_arguments(terms),
                Step::Learn { event, of_prefix } => self.learn(event, *of_prefix),
            });
        }
        fold_repeats(lines)
    }

    fn write(&mut self, object: ItemId, position: usize, term: &Term) -> String {
        let (target, value): (String, Phrase) =
            (self.item(object).into_atom(), self.expression(term));
        let record: &Record = self.script.record;
        let first_seen =
            || record.events.iter().flat_map(|event| &event.changes).find(|(id, _)| *id == object);
        let shape: Option<&Term> = match &record[object].role {
            Role::Object { initial: Some(initial), .. } => Some(initial),
            _ => first_seen().map(|(_, contents)| contents),
        };
        match shape {
            Some(Term::Array(_)) => format!("{target}.({position}) <- {}", value.text),
            Some(Term::Bytes(_)) => format!("Bytes.set {target} {position} {}", value.text),
            Some(Term::Construct(id, constructor, parts)) => match parts.as_slice() {
                [Term::Construct(inner, ..)] if self.syntax.program[*id].fields().is_empty() => {
                    let name: String = self.names.other("fields");
                    let case: Phrase =
                        self.syntax.construct(*id, *constructor, vec![Phrase::atom(&name)]);
                    let field: String = self.syntax.naming.field(*inner, position);
                    format!(
                        "(match {target} with {} -> {name}.{field} <- {} | _ -> ())",
                        case.text, value.text
                    )
                }
                _ => {
                    let target: Phrase = self.syntax.disambiguate(*id, Phrase::atom(target));
                    format!(
                        "{}.{} <- {}",
                        target.text,
                        self.syntax.naming.field(*id, position),
                        value.text
                    )
                }
            },
            _ => format!("{target} := {}", value.text),
        }
    }

    /// The text of a call, and the type of its result.
    fn call_text(&mut self, function: ItemId, args: &[Term]) -> (String, Type) {
        let head: String = self.item(function).into_atom();
        let result: Type = split_arrow(&self.script.record[function].ty, args.len()).1;
        (application(&head, self.expressions(args)), result)
    }

    fn call(
        &mut self,
        function: Option<ItemId>,
        args: &[Term],
        answer: Option<&Event>,
    ) -> Vec<Line> {
        let (mut text, result): (String, Option<Type>) = match function {
            Some(function) => {
                let (text, result): (String, Type) = self.call_text(function, args);
                (text, Some(result))
            }
            None => (format!("{} ()", self.names.other("side")), None),
        };
        let mut bound: Vec<ItemId> = Vec::new();
        let (pattern, raised): (Phrase, bool) = match answer.map(|event| (event, &event.what)) {
            Some((event, Happening::Returned(term))) => {
                (self.pattern(term, event, &mut bound), false)
            }
            Some((event, Happening::Raised(term))) => (self.pattern(term, event, &mut bound), true),
            _ => (Phrase::atom("_"), false),
        };
        let is_unit: bool = matches!(&result, Some(Type::Data(DataId::UNIT, _)));
        let first: Line = if let Some(probes) = &mut self.probes {
            let printer: String = probes.printers.of(result.as_ref().unwrap_or(&probes.result));
            text = format!(
                "Witness.watch {printer} {} (fun () -> {text})",
                probes.printers.of(&Type::Exn)
            );
            let case: &str = if raised { "Stdlib.Error" } else { "Stdlib.Ok" };
            match bound.is_empty() {
                true => Line::Do(format!("ignore ({text})")),
                false => Line::binding(&application(case, [pattern]), &text),
            }
        } else {
            let ignored: String = if is_unit { text.clone() } else { format!("ignore ({text})") };
            match (bound.is_empty(), raised) {
                (true, false) => Line::Do(ignored),
                (true, true) => Line::Do(format!("(try {ignored} with _ -> ())")),
                (false, false) => Line::binding(&pattern.text, &text),
                (false, true) => {
                    Line::binding(&pattern.text, &format!("try {ignored}; Exit with e -> e"))
                }
            }
        };
        let rest: Vec<Line> = answer.map(|event| self.unpack(event, bound)).unwrap_or_default();
        [first].into_iter().chain(rest).collect()
    }

    fn goal_arguments(&mut self, terms: &[Term]) -> Vec<Line> {
        let mut lines: Vec<Line> = Vec::new();
        self.arguments.clear();
        for (position, term) in terms.iter().enumerate() {
            let value: Phrase = self.expression(term);
            let name: Option<String> = self.names.params[position].clone();
            match &name {
                Some(name) if *name == value.text => {}
                Some(name) => lines.push(Line::binding(name, &value.text)),
                None if self.probes.is_some() || *term == Term::UNIT => {}
                None => lines.push(Line::binding(&self.patterns[position], &value.text)),
            }
            self.arguments.push(name.map_or(value, Phrase::atom));
        }
        lines
    }

    fn learn(&mut self, event: &Event, of_prefix: bool) -> Vec<Line> {
        let Happening::Bound(named) = &event.what else { return Vec::new() };
        let source = |writer: &Writer, own: &String| match writer.names.prefix.get(own) {
            Some(name) if of_prefix => name.clone(),
            _ => value_path(own),
        };
        let mut lines: Vec<Line> = Vec::new();
        if of_prefix && self.probes.is_some() {
            let vars: String = named.iter().map(|(own, _)| source(self, own) + ", ").collect();
            let pattern: String =
                format!("({vars}{}, {})", self.names.other("left"), self.names.other("right"));
            let call: String = application(&self.names.other("goal"), self.arguments.clone());
            lines.push(Line::binding(&pattern, &call));
        }
        let mut bound: Vec<ItemId> = Vec::new();
        for (own, term) in named {
            let (before, source): (usize, String) = (bound.len(), source(self, own));
            let pattern: Phrase = self.pattern(term, event, &mut bound);
            if bound.len() > before && pattern.text != source {
                lines.push(Line::binding(&pattern.text, &source));
            }
        }
        lines.extend(self.unpack(event, bound));
        lines
    }
}
