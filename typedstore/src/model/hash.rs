//! `Hashtbl.hash`: MurmurHash3 over the words of a value as OCaml lays it out, breadth first.
//! A table is iterated in an order that depends on these numbers, so they are OCaml's exactly.

use camlaw_ir::{DataId, Program, Shape, Type};

use super::compare::inline_record;
use super::{Block, Head, Store, TypeKey, Val};

const MOST_VALUES: usize = 256;

pub(super) struct Hasher<'a> {
    program: &'a Program,
    store: &'a Store,
    state: u32,
    /// How many more numbers and strings count.
    meaningful: i64,
    queue: Vec<Val>,
    capacity: usize,
    /// A function or an exception was met: OCaml hashes their addresses or serial numbers.
    pub unspecified: bool,
    /// The bytes of text that were read.
    pub bytes: usize,
}

impl<'a> Hasher<'a> {
    pub fn new(
        program: &'a Program,
        store: &'a Store,
        limits: (i64, i64),
        seed: i64,
    ) -> Hasher<'a> {
        let (meaningful, total): (i64, i64) = limits;
        let capacity: usize = usize::try_from(total).map_or(MOST_VALUES, |n| n.min(MOST_VALUES));
        let (state, queue): (u32, Vec<Val>) = (seed as u32, Vec::new());
        Hasher { program, store, state, meaningful, queue, capacity, unspecified: false, bytes: 0 }
    }

    /// `None` if the value points outside the store.
    pub fn hash(&mut self, value: &Val) -> Option<i64> {
        let mut next: Option<Val> = Some(value.clone());
        let mut read: usize = 0;
        while let Some(value) = next.filter(|_| self.meaningful > 0) {
            self.visit(&value)?;
            next = self.queue.get(read).cloned();
            read += 1;
        }
        let mut hash: u32 = self.state;
        hash = (hash ^ (hash >> 16)).wrapping_mul(0x85eb_ca6b);
        hash = (hash ^ (hash >> 13)).wrapping_mul(0xc2b2_ae35);
        Some(((hash ^ (hash >> 16)) & 0x3fff_ffff).into())
    }

    fn mix(&mut self, word: u32) {
        let word: u32 = word.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593);
        self.state = (self.state ^ word).rotate_left(13).wrapping_mul(5).wrapping_add(0xe654_6b64);
    }

    fn leaf(&mut self, word: u32) {
        self.mix(word);
        self.meaningful -= 1;
    }

    fn immediate(&mut self, n: i64) {
        let tagged: i64 = (n << 1) | 1;
        self.leaf(((tagged >> 32) ^ (tagged >> 63) ^ tagged) as u32);
    }

    fn float(&mut self, x: f64) {
        const ANY_NAN: u64 = 0x7ff0_0000_0000_0001;
        let bits: u64 = if x.is_nan() { ANY_NAN } else { (x + 0.0).to_bits() };
        self.mix(bits as u32);
        self.leaf((bits >> 32) as u32);
    }

    fn text(&mut self, text: &[u8]) {
        for chunk in text.chunks(4) {
            self.mix(chunk.iter().rev().fold(0, |word, byte| (word << 8) | u32::from(*byte)));
        }
        self.state ^= text.len() as u32;
        self.meaningful -= 1;
        self.bytes += text.len();
    }

    fn visit(&mut self, value: &Val) -> Option<()> {
        let store: &'a Store = self.store;
        match value {
            Val::Int(n) => self.immediate(*n),
            Val::Char(c) => self.immediate((*c).into()),
            Val::Tag(hash) => self.immediate((*hash).into()),
            Val::Constant(data, constructor) => {
                self.immediate(constructor_rank(self.program, *data, *constructor).into())
            }
            Val::Float(x) => self.float(*x),
            Val::Int32(n) => self.leaf(*n as u32),
            Val::Int64(n) => self.leaf((*n ^ (*n >> 32)) as u32),
            Val::String(text) => self.text(text),
            Val::Bytes(..) => self.text(store.bytes(value)?),
            Val::Ref(_) | Val::Field(_) => self.boxed(0, store.contents(value)?.values())?,
            Val::Array(..) => match store.array(value)? {
                floats @ [Val::Float(_), ..] => self.unboxed(floats)?,
                elements => self.boxed(0, elements)?,
            },
            Val::Block(block) => self.block(block)?,
            Val::Token(_) => self.unspecified = true,
        }
        Some(())
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        match block.head {
            Head::Tuple => self.boxed(0, &block.fields),
            Head::Data(data, _) if self.is_float_record(data) => self.unboxed(&block.fields),
            Head::Data(data, constructor) => {
                let fields: &[Val] = &inline_record(self.program, block).unwrap_or(block).fields;
                self.boxed(constructor_rank(self.program, data, constructor), fields)
            }
            Head::Tag(hash) => self.boxed(0, &[Val::Tag(hash), block.fields.first()?.clone()]),
            Head::Exception(declaration, _) => {
                self.unspecified = true;
                self.boxed(declaration.0, &block.fields)
            }
            _ => {
                self.unspecified = true;
                Some(())
            }
        }
    }

    /// A block with a header, whose fields join the queue.
    fn boxed(&mut self, tag: u32, fields: &[Val]) -> Option<()> {
        self.mix(((fields.len() as u32) << 10) | tag);
        let room: usize = self.capacity.saturating_sub(self.queue.len() + 1);
        for field in fields.iter().take(room) {
            self.queue.push(self.in_place(field)?);
        }
        Some(())
    }

    /// A block of floats, which OCaml stores flat.
    fn unboxed(&mut self, fields: &[Val]) -> Option<()> {
        for field in fields {
            if let Val::Float(x) = self.in_place(field)? {
                self.float(x);
            }
            if self.meaningful <= 0 {
                break;
            }
        }
        Some(())
    }

    /// In OCaml a mutable field has no block of its own.
    fn in_place(&self, field: &Val) -> Option<Val> {
        match field {
            Val::Field(loc) => self.store.cell(*loc, TypeKey::ANY).cloned(),
            _ => Some(field.clone()),
        }
    }

    fn is_float_record(&self, data: DataId) -> bool {
        let Shape::Record(fields) = &self.program[data].shape else { return false };
        fields.iter().all(|field| match &field.ty {
            Type::Cell(camlaw_ir::Region::Field(..), contents) => **contents == Type::Float,
            ty => *ty == Type::Float,
        })
    }
}

/// The number of a constructor in OCaml, which counts those with arguments and those without apart.
pub(super) fn constructor_rank(program: &Program, data: DataId, constructor: u32) -> u32 {
    let Shape::Variant(all) = &program[data].shape else { return 0 };
    let Some(own) = all.get(constructor as usize) else { return 0 };
    let earlier = all.iter().take(constructor as usize);
    earlier.filter(|other| other.args.is_empty() == own.args.is_empty()).count() as u32
}
