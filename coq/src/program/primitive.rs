//! The primitives, as the preamble defines them.

use camlaw_ir::{Effect, Prim, Type, Value};

use super::printer::Printer;
use crate::refusal::{Exported, Refusal};
use crate::text::apply;

fn operator(prim: Prim) -> Option<&'static str> {
    Some(match prim {
        Prim::Add => "+",
        Prim::Sub => "-",
        Prim::Mul => "*",
        Prim::Div => "/",
        Prim::Mod => "mod",
        Prim::IntEq => "=?",
        Prim::IntLt => "<?",
        Prim::IntLe => "<=?",
        Prim::And => "&&",
        Prim::Or => "||",
        _ => return None,
    })
}

/// The operations on strings and characters that the tactics know.
fn is_replayed_on_text(prim: Prim) -> bool {
    matches!(prim, Prim::Concat | Prim::StringEq | Prim::StringOfInt | Prim::CharCode)
}

fn function(prim: Prim) -> Option<String> {
    let name: &str = match prim {
        Prim::Not => "negb",
        Prim::BitAnd => "Prim.int_and",
        Prim::BitOr => "Prim.int_or",
        Prim::BitXor => "Prim.int_xor",
        Prim::Concat => "String.append",
        Prim::StringEq => "String.eqb",
        Prim::StringJoin => "String.concat",
        Prim::StringOfChars => "String.string_of_list_ascii",
        Prim::ArrayLength | Prim::BytesLength => "array_length",
        Prim::Int32OfInt => "Prim.int32_of_int",
        Prim::Int64OfInt => "to_Z",
        Prim::Int32ToInt | Prim::Int64ToInt => "Uint63.of_Z",
        Prim::Int64OfInt32 => "Prim.wrap 64",
        Prim::Int64ToInt32 => "Prim.wrap 32",
        Prim::ShiftLeft
        | Prim::ShiftRight
        | Prim::ShiftRightSigned
        | Prim::CharCode
        | Prim::CharOfCode
        | Prim::StringLength
        | Prim::StringOfInt
        | Prim::StringCompare
        | Prim::StringGet
        | Prim::StringSub
        | Prim::StringMake
        | Prim::FormatInteger => return Some(format!("Prim.{}", prim.name())),
        _ => return boxed_integer(prim),
    };
    Some(name.to_owned())
}

/// An operation on `int32` or `int64`.
fn boxed_integer(prim: Prim) -> Option<String> {
    let (bits, operation): (&str, &str) = prim.name().strip_prefix("int")?.split_once('_')?;
    let (kind, exact): (&str, String) = match operation {
        "add" | "sub" | "mul" => ("wrapping", format!("Z.{operation}")),
        "and" | "or" | "xor" => ("wrapping", format!("Z.l{operation}")),
        "div" => ("wrapping", "Z.quot".to_owned()),
        "mod" => ("wrapping", "Z.rem".to_owned()),
        "lsl" => ("shifting", "Z.shiftl".to_owned()),
        "asr" => ("shifting", "Z.shiftr".to_owned()),
        "lsr" => ("shifting", format!("(Prim.unsigned_shift {bits})")),
        _ => return None,
    };
    Some(format!("Prim.{kind} {bits} {exact}"))
}

impl<'p> Printer<'_, 'p> {
    pub(super) fn primitive(&mut self, prim: Prim, args: &'p [Value]) -> Exported {
        match (prim, operator(prim), args) {
            (_, Some(operator), [a, b]) => {
                Ok(format!("{} {operator} {}", self.operand(a, true)?, self.operand(b, true)?))
            }
            (Prim::Neg, _, [a]) => Ok(format!("0 - {}", self.operand(a, true)?)),
            _ => {
                self.is_plain &= prim == Prim::Not || is_replayed_on_text(prim);
                let on_floats: bool = prim.name().contains("float");
                let head: String = function(prim).ok_or(if on_floats {
                    Refusal::Lacks("floats")
                } else {
                    Refusal::Primitive(prim.name())
                })?;
                Ok(apply(&head, self.values(args, prim != Prim::ArrayLength)?))
            }
        }
    }

    pub(super) fn effect(&mut self, effect: Effect, types: &[Type], args: &'p [Value]) -> Exported {
        let element: &Type = types.first().unwrap_or(&Type::Char);
        let code = |this: &Self| this.universe.code(&element.into(), &this.scope);
        let cell = |this: &mut Self| Ok(apply("array_cell", [this.value(&args[0], false)?]));
        let mut is_plain: bool = false;
        let text: String = match effect {
            Effect::Compare
            | Effect::Equal
            | Effect::NotEqual
            | Effect::Less
            | Effect::LessEqual
            | Effect::Greater
            | Effect::GreaterEqual
            | Effect::Same => {
                is_plain = true;
                let head: String = apply(
                    &format!("Effect.{}", effect.name()),
                    [self.universe.exact_code(&element.into(), &self.scope)?],
                );
                apply(&head, self.values(args, true)?)
            }
            Effect::Print => {
                is_plain = true;
                apply("print", self.values(args, true)?)
            }
            Effect::PrintError => "Ret tt".to_owned(),
            Effect::Exit => apply("@ml_exit", [self.ty(element)?, self.value(&args[0], true)?]),
            Effect::ArrayNew | Effect::BytesNew => apply(
                "Effect.anew",
                [code(self)?, self.value(&args[0], true)?, self.stored(element, &args[1])?],
            ),
            Effect::BytesCreate => {
                apply("Effect.anew ml_char", [&self.value(&args[0], true)?, "zero"])
            }
            Effect::ArrayOfList => apply(
                "Effect.alist",
                [code(self)?, self.stored(&Type::list(element.clone()), &args[0])?],
            ),
            Effect::ArrayGet | Effect::BytesGet => {
                let read: String =
                    apply("aget", [code(self)?, cell(self)?, self.value(&args[1], true)?]);
                self.loaded(element, read)?
            }
            Effect::ArrayPut | Effect::BytesPut => apply(
                "aput",
                [
                    code(self)?,
                    cell(self)?,
                    self.value(&args[1], true)?,
                    self.stored(element, &args[2])?,
                ],
            ),
            Effect::BytesThaw => apply("Effect.bytes_of_string", self.values(args, true)?),
            Effect::BytesOfString
            | Effect::BytesFreeze
            | Effect::BytesRead
            | Effect::BytesWrite => {
                apply(&format!("Effect.{}", effect.name()), self.values(args, true)?)
            }
            Effect::Placeholder => apply(
                "Ret",
                [apply("ml_blank", [self.universe.exact_code(&element.into(), &self.scope)?])],
            ),
            Effect::RandomBool | Effect::RandomInt => {
                return Err(Refusal::Lacks("probabilistic choice"));
            }
            Effect::Choose | Effect::Fail => return Err(Refusal::Lacks("nondeterminism")),
            _ => return Err(Refusal::Primitive(effect.name())),
        };
        self.is_plain &= is_plain;
        Ok(text)
    }
}
