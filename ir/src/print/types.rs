//! A type has two spellings: its `ml_type` code, `ml_ref ml_int`, and the type of its values, `loc ml_int`.

use pretty::DocAllocator;

use super::printer::{Doc, Printer, parens_if};
use crate::{Former, Region, Type, deeper};

impl<'a> Printer<'a> {
    pub(super) fn former(&self, former: Former) -> String {
        match former {
            Former::Int => "int",
            Former::Char => "char",
            Former::Float => "float",
            Former::Int32 => "int32",
            Former::Int64 => "int64",
            Former::String => "string",
            Former::Bytes => "bytes",
            Former::Exn => "exn",
            Former::Token => "token",
            Former::Tagged => "tagged",
            Former::Arrow => "arrow",
            Former::Tuple(2) => "pair",
            Former::Tuple(size) => return format!("tuple{size}"),
            Former::Cell(Region::Ref) => "ref",
            Former::Cell(Region::Field(id, index)) => {
                let field: &str = &self.program[id].fields()[index as usize].name;
                return format!("{}.{field}", self.top.data[id.index()]);
            }
            Former::Array => "array",
            Former::Data(id) => &self.top.data[id.index()],
        }
        .to_owned()
    }

    /// The `ml_type` code, as an argument.
    pub(super) fn code(&mut self, ty: &Type) -> Doc<'a> {
        match (ty, ty.former()) {
            (Type::Var(var), _) => self.type_var(*var),
            (_, former) => {
                let name: String = former.map(|former| self.former(former)).unwrap_or_default();
                let parts: Vec<Doc> = ty.parts().map(|part| deeper(|| self.code(part))).collect();
                self.words(self.text(format!("ml_{name}")), parts, true)
            }
        }
    }

    pub(super) fn codes(&mut self, types: &[Type]) -> Vec<Doc<'a>> {
        types.iter().map(|ty| self.code(ty)).collect()
    }

    /// The type of the values.
    pub(super) fn ty(&mut self, ty: &Type, atom: bool) -> Doc<'a> {
        deeper(|| match ty {
            Type::Var(var) => self.type_var(*var),
            Type::Arrow(from, to) => {
                let from: Doc = self.ty(from, matches!(**from, Type::Arrow(..)));
                parens_if(atom, from + " -> " + self.monadic(to))
            }
            Type::Tuple(parts) => {
                let parts: Vec<Doc> = parts
                    .iter()
                    .map(|part| self.ty(part, matches!(part, Type::Arrow(..) | Type::Tuple(_))))
                    .collect();
                parens_if(atom, self.arena.intersperse(parts, " * "))
            }
            Type::Cell(_, contents) => {
                let contents: Doc = self.code(contents);
                self.words(self.text("loc"), vec![contents], atom)
            }
            _ => {
                let name: String = ty.former().map(|it| self.former(it)).unwrap_or_default();
                let parts: Vec<Doc> = ty.parts().map(|part| self.ty(part, true)).collect();
                self.words(self.text(name), parts, atom)
            }
        })
    }

    /// `M t`.
    pub(super) fn monadic(&mut self, result: &Type) -> Doc<'a> {
        self.text("M ") + self.ty(result, true)
    }

    /// As [`Printer::call`], never broken across lines.
    pub(super) fn words(&self, head: Doc<'a>, args: Vec<Doc<'a>>, atom: bool) -> Doc<'a> {
        parens_if(atom && !args.is_empty(), args.into_iter().fold(head, |all, arg| all + " " + arg))
    }
}
