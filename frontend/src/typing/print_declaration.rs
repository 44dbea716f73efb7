//! Writes the type declarations of a signature.

use super::env::{Entry, Member};
use super::layout::{Breaks, Layout};
use super::print_signature::Writer;
use super::print_type::Place;
use super::tree::Ty;
use super::tycon::{Field, Shape, Tycon, TyconId, Variance};
use super::types::Node;

impl<'a> Writer<'_, 'a> {
    pub fn type_group(&mut self, group: &[Member<'a>], items: &mut Vec<Layout>) {
        let tycons = group.iter().filter_map(|member| match member.entry {
            Entry::Type(tycon) => Some(tycon),
            _ => None,
        });
        // A type that already has a name is restated as equal to it.
        let restated: Vec<(TyconId, Option<String>)> = tycons
            .map(|id| {
                (
                    id,
                    self.printer
                        .naming
                        .as_ref()
                        .and_then(|it| it.name(id, &self.checker.types[id])),
                )
            })
            .collect();
        let nonrec: bool = restated.iter().any(|(id, equal)| match equal {
            Some(name) => !name.contains('.'),
            None => self.checker.types[*id].nonrec || self.mentions_namesake(*id),
        });
        let declare = |this: &mut Self| {
            for (id, _) in &restated {
                let name: &str = this.checker.types[*id].name;
                let path: String = format!("{}{name}", this.naming().here);
                this.naming().declared.insert(*id, path);
                this.naming().in_scope.insert(name.to_owned(), *id);
            }
        };
        if !nonrec {
            declare(self);
        }
        for (index, (id, equal)) in restated.iter().enumerate() {
            let keyword: &str = [if nonrec { "type nonrec" } else { "type" }, "and"][index.min(1)];
            items.push(self.declaration(keyword, *id, equal.as_deref()));
        }
        declare(self);
    }

    /// Whether the type abbreviates an outer one of its own name, as after `with type t = t`.
    fn mentions_namesake(&mut self, id: TyconId) -> bool {
        let name: &str = self.checker.types[id].name;
        let outer: Option<TyconId> = self.naming().in_scope.get(name).copied();
        let mut pending: Vec<Ty> = self.checker.types.definition(id).into_iter().collect();
        self.checker.types.start_walk();
        while let Some((_, node)) = self.checker.types.next_unvisited(&mut pending) {
            if matches!(node, Node::Con(other, _) if Some(other) == outer) {
                return true;
            }
            pending.extend(node.children());
        }
        false
    }

    /// `equal` names the type that this one restates.
    fn declaration(&mut self, keyword: &str, id: TyconId, equal: Option<&str>) -> Layout {
        let tycon: Tycon = self.checker.types[id].clone();
        let shape: Shape = if tycon.library_only { Shape::Abstract } else { tycon.shape.clone() };
        let body: Option<Ty> = self.checker.types.definition(id).or(tycon.private_manifest);
        let roots: Vec<Ty> =
            tycon.params.iter().copied().chain(body).chain(shape.parts()).collect();
        self.printer.restart(&mut self.checker.types, &roots);
        let shapeless: bool = matches!(shape, Shape::Abstract);
        let marked: bool = shapeless && equal.is_none() && tycon.manifest.is_none();
        let private: &str = if tycon.private { " private" } else { "" };

        let mut out: Layout = Layout::default();
        out.open_with(Breaks::Together, 2).text(format!("{keyword} "));
        out.append(self.applied_to_params(tycon.name, &tycon, marked));
        let manifest: Option<(&str, Layout)> = match (equal, body) {
            (Some(name), _) if tycon.manifest.is_none() || tycon.library_only => {
                Some(("", self.applied_to_params(name, &tycon, false)))
            }
            (_, body) => {
                body.map(|body| (if shapeless { private } else { "" }, self.ty(body, Place::Alone)))
            }
        };
        if let Some((private, manifest)) = manifest {
            out.text(format!(" ={private}"))
                .space_indenting(if shapeless { 2 } else { 0 })
                .append(manifest);
        }
        match &shape {
            Shape::Abstract => {}
            Shape::Variant(cases) => {
                out.text(format!(" ={private}")).space_indenting(2);
                out.text(if cases.list.is_empty() { "|" } else { "" });
                for (index, case) in cases.list.iter().enumerate() {
                    if index > 0 {
                        out.space().text("| ");
                    }
                    out.append(self.case(case.name, &case.args));
                }
            }
            Shape::Record(fields) => {
                _ = out.text(format!(" ={private} ")).append(self.fields(&fields.list))
            }
        }
        out.close();
        out
    }

    /// `name` after the parameters of `tycon`, which show their variance if `marked`.
    fn applied_to_params(&mut self, name: &str, tycon: &Tycon, marked: bool) -> Layout {
        let mut params: Vec<String> = Vec::new();
        for (index, (param, variance)) in tycon.params.iter().zip(&tycon.variance).enumerate() {
            let sign: &str = match *variance {
                Variance::COVARIANT if marked => "+",
                Variance::CONTRAVARIANT if marked => "-",
                _ => "",
            };
            let injective: &str =
                if marked && tycon.injective.get(index) == Some(&true) { "!" } else { "" };
            params.push(format!("{sign}{injective}{}", self.ty(*param, Place::Alone).one_line()));
        }
        let mut out: Layout = Layout::default();
        match params.as_slice() {
            [] => out.text(name),
            [only] => out.open(0).text(only).space().text(name).close(),
            _ => out.open(0).text(format!("({})", params.join(", "))).space().text(name).close(),
        };
        out
    }

    pub fn case(&mut self, name: &str, args: &[Ty]) -> Layout {
        let name: &str = if name == "::" { "(::)" } else { name };
        let mut out: Layout = Layout::default();
        if args.is_empty() {
            out.text(name);
            return out;
        }
        out.open(2).text(format!("{name} of")).space();
        match self.checker.inline_record(args).map(|it| self.checker.types[it].shape.clone()) {
            Some(Shape::Record(fields)) => _ = out.append(self.fields(&fields.list)),
            _ => {
                for (index, arg) in args.iter().enumerate() {
                    if index > 0 {
                        out.text(" *").space();
                    }
                    out.append(self.ty(*arg, Place::Component));
                }
            }
        }
        out.close();
        out
    }

    fn fields(&mut self, fields: &[Field]) -> Layout {
        let mut out: Layout = Layout::default();
        out.text("{");
        for Field { name, mutable, quantified, ty } in fields {
            let mutable: &str = if *mutable { "mutable " } else { "" };
            out.space()
                .open(2)
                .text(format!("{mutable}{name} :"))
                .space()
                .open_with(Breaks::Fill, 2);
            self.printer.quantify(&mut self.checker.types, quantified);
            let vars: Vec<String> =
                quantified.iter().map(|var| self.ty(*var, Place::Alone).one_line()).collect();
            if !vars.is_empty() {
                out.text(vars.join(" ")).text(".").space();
            }
            out.append(self.ty(*ty, Place::Alone)).close().close().text(";");
        }
        out.space_indenting(-2).text("}");
        out
    }
}
