//! The numbers that OCaml 4's `Random` gives a program that sets no seed.
//!
//! The generator is lagged Fibonacci, with lags 24 and 55, on 30-bit words. Its table is filled from
//! a chain of MD5 digests of the seed.

use md5::{Digest, Md5};

const DEFAULT_SEED: u32 = 27_182_818;
const LONG_LAG: usize = 55;
const SHORT_LAG: usize = 24;
const MASK: u32 = (1 << 30) - 1;

pub(super) struct Generator {
    table: [u32; LONG_LAG],
    position: usize,
}

impl Default for Generator {
    fn default() -> Generator {
        let mut table: [u32; LONG_LAG] = std::array::from_fn(|index| index as u32);
        let mut digest: Vec<u8> = b"x".to_vec();
        for index in (0..LONG_LAG).chain(0..LONG_LAG) {
            digest.extend(DEFAULT_SEED.to_string().bytes());
            digest = Md5::digest(&digest).to_vec();
            let word: u32 = u32::from_le_bytes(std::array::from_fn(|byte| digest[byte]));
            table[index] = (table[index] ^ word) & MASK;
        }
        Generator { table, position: 0 }
    }
}

impl Generator {
    fn bits(&mut self) -> u32 {
        self.position = (self.position + 1) % LONG_LAG;
        let old: u32 = self.table[self.position];
        let lagged: u32 = self.table[(self.position + SHORT_LAG) % LONG_LAG];
        self.table[self.position] = (lagged + (old ^ (old >> 25))) & MASK;
        self.table[self.position]
    }

    pub fn bool(&mut self) -> bool {
        self.bits() & 1 == 0
    }

    /// `None` unless the bound is positive and fits in 30 bits.
    pub fn below(&mut self, bound: i64) -> Option<i64> {
        let bound: u32 = u32::try_from(bound).ok().filter(|bound| (1..=MASK).contains(bound))?;
        // A draw from the last, partial run of `bound` numbers would bias the result.
        let mut draws = std::iter::repeat_with(|| self.bits());
        draws.find(|draw| draw - draw % bound <= MASK - bound + 1).map(|draw| (draw % bound).into())
    }
}
