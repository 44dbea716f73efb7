//! What a counterexample looks like, for a report to draw.

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Figure {
    /// When the sides start.
    pub before: Heap,
    /// Where the sides part. A side that loops, exits or has no outcome leaves none.
    pub after: [Option<Heap>; 2],
    /// Of sides that make choices; else empty.
    pub outcomes: [Vec<Possibility>; 2],
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Heap {
    /// The names that lead to cells.
    pub roots: Vec<(String, Vec<Piece>)>,
    /// Those that were there at the start have the same positions in each heap of a figure.
    pub cells: Vec<Cell>,
}

/// What a reference holds; or an array, bytes or a mutable record.
pub type Cell = Vec<Piece>;

/// Part of a value in OCaml's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    /// The cell at this position.
    Arrow(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Possibility {
    /// As in "returns 1".
    pub text: String,
    /// Exactly, then at least and at most in thousandths.
    pub probability: Option<(String, [u32; 2])>,
    /// The sides differ in this outcome.
    pub is_telling: bool,
}
