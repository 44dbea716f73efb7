//! Writes IR as bytes that do not depend on how a program numbers things, or on where they stand.
//!
//! It is a serde format, so that no field of the IR can be forgotten.

use std::fmt::Error;

use camlaw_ir::{FileId, Program, Span, deeper};
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::ser::{self, Serialize};

/// The name of a type of id, such as `GlobalId`, and an id of that type.
pub(super) type Id = (&'static str, u32);

/// A small goal has fewer, so that its tables never grow.
const USUAL_IDS: usize = 56;

pub(super) struct Canonical<'p> {
    program: &'p Program,
    pub bytes: Vec<u8>,
    /// In order of first appearance. Each is written as its position here.
    pub ids: Vec<Id>,
    positions: FxHashMap<Id, usize>,
    /// In order of appearance. Of each, only the module is written.
    pub spans: Vec<Span>,
    /// The type of id whose number comes next.
    within_id: Option<&'static str>,
    /// The last three numbers of the span that is being read.
    within_span: Option<[u32; 3]>,
}

impl<'p> Canonical<'p> {
    pub fn new(program: &'p Program) -> Canonical<'p> {
        Canonical {
            program,
            bytes: Vec::with_capacity(32 * USUAL_IDS),
            ids: Vec::with_capacity(USUAL_IDS),
            positions: FxHashMap::with_capacity_and_hasher(USUAL_IDS, FxBuildHasher),
            spans: Vec::new(),
            within_id: None,
            within_span: None,
        }
    }

    pub fn write<T: Serialize + ?Sized>(&mut self, value: &T) {
        deeper(|| value.serialize(&mut *self)).expect("a vector takes every write");
    }

    /// Seven bits a byte, the lowest first.
    fn number(&mut self, mut number: u64) -> Result<(), Error> {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
        Ok(())
    }

    fn id(&mut self, id: Id) -> Result<(), Error> {
        let position: usize = *self.positions.entry(id).or_insert(self.ids.len());
        if position == self.ids.len() {
            self.ids.push(id);
        }
        self.number(position as u64)
    }

    fn span(&mut self, span: Span) {
        self.spans.push(span);
        let file: Option<&camlaw_ir::File> = self.program.files.get(span.file.index());
        self.write(&file.map(|file| (&file.module, file.prelude)));
    }

    /// One of several parts, whose number is not written before them.
    fn part<T: Serialize + ?Sized>(&mut self, part: &T) -> Result<(), Error> {
        self.bytes.push(1);
        self.write(part);
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        if let Some([file, start, end]) = self.within_span.take() {
            self.span(Span { file: FileId(file), start, end });
        }
        self.number(0)
    }
}

macro_rules! numbers {
    ($($method:ident: $ty:ty),*) => {$(
        fn $method(self, number: $ty) -> Result<(), Error> {
            self.number(number as u64)
        }
    )*};
}

macro_rules! openers {
    ($($method:ident($($argument:ty),*)),*; $($variant:ident),*) => {
        $(fn $method(self, $(_: $argument),*) -> Result<Self, Error> {
            Ok(self)
        })*
        $(fn $variant(self, _: Name, variant: u32, _: Name, _: usize) -> Result<Self, Error> {
            self.number(variant.into()).map(|()| self)
        })*
    };
}

type Name = &'static str;

impl ser::Serializer for &mut Canonical<'_> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Self;
    type SerializeTuple = Self;
    type SerializeTupleStruct = Self;
    type SerializeTupleVariant = Self;
    type SerializeMap = Self;
    type SerializeStruct = Self;
    type SerializeStructVariant = Self;

    numbers!(serialize_bool: bool, serialize_char: char, serialize_u8: u8, serialize_u16: u16);
    numbers!(serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64);
    openers! {
        serialize_seq(Option<usize>), serialize_map(Option<usize>), serialize_tuple(usize),
        serialize_tuple_struct(Name, usize); serialize_tuple_variant, serialize_struct_variant
    }

    fn serialize_u32(self, number: u32) -> Result<(), Error> {
        match (self.within_id.take(), &mut self.within_span) {
            (_, Some(numbers)) => *numbers = [numbers[1], numbers[2], number],
            (Some(kind), None) => self.id((kind, number))?,
            (None, None) => self.number(number.into())?,
        }
        Ok(())
    }

    fn serialize_u64(self, number: u64) -> Result<(), Error> {
        self.number(number)
    }

    fn serialize_f32(self, number: f32) -> Result<(), Error> {
        self.number(number.to_bits().into())
    }

    fn serialize_f64(self, number: f64) -> Result<(), Error> {
        self.number(number.to_bits())
    }

    fn serialize_str(self, text: &str) -> Result<(), Error> {
        self.serialize_bytes(text.as_bytes())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<(), Error> {
        self.number(bytes.len() as u64).map(|()| self.bytes.extend(bytes))
    }

    fn serialize_none(self) -> Result<(), Error> {
        self.number(0)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<(), Error> {
        self.part(value)
    }

    fn serialize_unit(self) -> Result<(), Error> {
        Ok(())
    }

    fn serialize_unit_struct(self, _: Name) -> Result<(), Error> {
        Ok(())
    }

    fn serialize_unit_variant(self, _: Name, variant: u32, _: Name) -> Result<(), Error> {
        self.number(variant.into())
    }

    /// The IR's only structs of this form are its ids.
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        kind: Name,
        id: &T,
    ) -> Result<(), Error> {
        self.within_id = Some(kind);
        id.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        variant: u32,
        _: Name,
        value: &T,
    ) -> Result<(), Error> {
        self.number(variant.into()).map(|()| self.write(value))
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Self, Error> {
        self.within_span = (name == "Span").then_some([0; 3]);
        Ok(self)
    }
}

macro_rules! compounds {
    ($($compound:ident: $($method:ident($($name:ident)?)),*;)*) => {$(
        impl ser::$compound for &mut Canonical<'_> {
            type Ok = ();
            type Error = Error;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($name: Name,)? part: &T) -> Result<(), Error> {
                // A view lists all that is in a goal's sight. Only what the tests pick from it counts.
                $(if $name == "view" {
                    return Ok(());
                })?
                self.part(part)
            }

            // Fields are known by their positions, so one that is left out keeps its place.
            $(fn skip_field(&mut self, $name: Name) -> Result<(), Error> {
                _ = $name;
                self.number(2)
            })?)*

            fn end(self) -> Result<(), Error> {
                self.finish()
            }
        }
    )*};
}

compounds! {
    SerializeSeq: serialize_element();
    SerializeTuple: serialize_element();
    SerializeTupleStruct: serialize_field();
    SerializeTupleVariant: serialize_field();
    SerializeMap: serialize_key(), serialize_value();
    SerializeStruct: serialize_field(name);
    SerializeStructVariant: serialize_field(name);
}
