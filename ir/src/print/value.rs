//! Values.

use pretty::DocAllocator;

use super::printer::{Doc, Printer, parens_if};
use crate::{DataId, ExceptionName, Field, Lambda, Prim, Type, Value, VarId};

/// What may stand without parentheses, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Any,
    Or,
    And,
    Comparison,
    Cons,
    Sum,
    Product,
    Call,
    Atom,
}

/// The symbol, the level of the whole and of its left operand, and that of its right operand.
fn infix(prim: Prim) -> Option<(&'static str, Level, Level)> {
    Some(match prim {
        Prim::Or => ("||", Level::Or, Level::And),
        Prim::And => ("&&", Level::And, Level::Comparison),
        Prim::IntEq => ("=", Level::Comparison, Level::Cons),
        Prim::IntLt => ("<", Level::Comparison, Level::Cons),
        Prim::IntLe => ("<=", Level::Comparison, Level::Cons),
        Prim::Add => ("+", Level::Sum, Level::Product),
        Prim::Sub => ("-", Level::Sum, Level::Product),
        Prim::Mul => ("*", Level::Product, Level::Call),
        Prim::Div => ("/", Level::Product, Level::Call),
        Prim::Mod => ("mod", Level::Product, Level::Call),
        _ => return None,
    })
}

impl<'a> Printer<'a> {
    pub(super) fn atoms(&mut self, values: &'a [Value]) -> Vec<Doc<'a>> {
        self.values(values, Level::Atom)
    }

    fn values(&mut self, values: &'a [Value], context: Level) -> Vec<Doc<'a>> {
        values.iter().map(|value| self.value(value, context)).collect()
    }

    pub(super) fn value(&mut self, value: &'a Value, context: Level) -> Doc<'a> {
        let atom: bool = context > Level::Call;
        self.scoped(|this| match value {
            Value::Var(var, type_args) => {
                let type_args: Vec<Doc> = this.codes(type_args);
                this.call(this.var(*var), type_args, atom)
            }
            Value::Global(id, type_args) => {
                let type_args: Vec<Doc> = this.codes(type_args);
                this.call(this.text(&this.top.globals[id.index()]), type_args, atom)
            }
            Value::Literal(literal) => {
                let text: String = literal.to_string();
                parens_if(text.starts_with('-') && context > Level::Cons, this.text(text))
            }
            Value::Tuple(parts) => {
                let parts: Vec<Doc> = this.values(parts, Level::Or);
                this.filled(["(", ",", ")"], parts)
            }
            Value::Construct { data, constructor, args, .. } => {
                this.construct(*data, *constructor, args, context)
            }
            Value::List { items, tail, .. } => this.list(items, tail, context),
            Value::Project { .. } => this.projection(value, atom),
            Value::Generic(params, contents) => {
                let params: Vec<Doc> = this.type_params(params);
                let head: Doc = this.words(this.text("fun"), params, false) + " =>";
                let contents: Doc = this.value(contents, Level::Any);
                parens_if(context > Level::Any, this.hang(head, contents))
            }
            Value::Lambda(lambda) => {
                let params: Vec<Doc> = lambda.params.iter().map(|it| this.param(*it)).collect();
                let head: Doc = this.call(this.text("fun"), params, false) + " =>";
                let body: Doc = this.comp(&lambda.body);
                parens_if(context > Level::Any, this.hang(head, body))
            }
            Value::Prim(prim, args) => match (infix(*prim), args.as_slice()) {
                (Some((symbol, level, tighter)), [left, right]) => {
                    let left: Doc =
                        this.value(left, if level == Level::Comparison { tighter } else { level });
                    let right: Doc = this.arena.softline() + this.value(right, tighter);
                    parens_if(context > level, left + " " + symbol + this.indented(right))
                }
                _ => this.named_call(this.text(prim.name()), args, atom),
            },
            Value::Exception(name, args) => this.named_call(this.exception(name), args, atom),
            Value::Tag(tag, payload) => {
                let payload: Vec<Doc> =
                    payload.iter().map(|it| this.value(it, Level::Atom)).collect();
                this.call(this.text("`") + tag, payload, atom)
            }
        })
    }

    fn named_call(&mut self, head: Doc<'a>, args: &'a [Value], atom: bool) -> Doc<'a> {
        let args: Vec<Doc> = self.atoms(args);
        self.call(head, args, atom)
    }

    pub(super) fn exception(&self, name: &ExceptionName) -> Doc<'a> {
        let declared: Doc = self.text(&self.top.exceptions[name.declaration.index()]);
        declared + name.token.map(|token| self.text("@") + self.var(token))
    }

    /// `(x : t)`.
    pub(super) fn param(&mut self, var: VarId) -> Doc<'a> {
        (self.bind(var) + " : " + self.ty(&self.program[var].ty, false)).parens()
    }

    /// `head (x : t) : M u := body`.
    pub(super) fn function(&mut self, head: Doc<'a>, lambda: &'a Lambda) -> Doc<'a> {
        self.scoped(|this| {
            let mut parts: Vec<Doc> = lambda.params.iter().map(|it| this.param(*it)).collect();
            parts.push(this.text(": ") + this.monadic(&lambda.result) + " :=");
            let head: Doc = this.indented(this.call(head, parts, false)).group();
            let body: Doc = this.comp(&lambda.body);
            this.hang(head, body)
        })
    }

    fn construct(&mut self, id: DataId, index: u32, args: &'a [Value], context: Level) -> Doc<'a> {
        if let (DataId::LIST, [head, tail]) = (id, args) {
            return self.list(std::slice::from_ref(head), tail, context);
        }
        if let Some(constructor) = self.program[id].constructors().get(index as usize) {
            return self.named_call(self.text(&constructor.name), args, context > Level::Call);
        }
        let fields: Vec<Doc> = (self.program[id].fields().iter().zip(args))
            .map(|(field, arg)| self.text(&field.name) + " := " + self.value(arg, Level::Or))
            .collect();
        self.filled(["{ ", ";", " }"], fields)
    }

    fn list(&mut self, items: &'a [Value], tail: &'a Value, context: Level) -> Doc<'a> {
        if matches!(tail, Value::Construct { args, .. } if args.is_empty()) {
            let items: Vec<Doc> = self.values(items, Level::Or);
            return self.filled(["[", ";", "]"], items);
        }
        let mut items: Vec<Doc> = self.values(items, Level::Sum);
        items.push(self.value(tail, Level::Cons));
        parens_if(context > Level::Cons, self.filled(["", " ::", ""], items))
    }

    /// `r.name` or `p.1`, a whole chain at once.
    fn projection(&mut self, mut value: &'a Value, atom: bool) -> Doc<'a> {
        let mut steps: Vec<(u32, &[Type])> = Vec::new();
        while let Value::Project { from, index, type_args } = value {
            steps.push((*index, type_args));
            value = from;
        }
        let mut ty: Option<Type> = self.program.path_type(value);
        let mut doc: Doc = self.value(value, Level::Atom);
        while let Some((index, type_args)) = steps.pop() {
            let field: Option<&Field> = match &ty {
                Some(Type::Data(id, _)) => self.program[*id].fields().get(index as usize),
                _ => None,
            };
            let name: String = field.map_or_else(|| (index + 1).to_string(), |it| it.name.clone());
            let codes: Vec<Doc> = self.codes(type_args);
            doc = self.call(doc + "." + name, codes, atom || !steps.is_empty());
            ty = ty.and_then(|ty| self.program.part_type(&ty, index, type_args));
        }
        doc
    }
}
