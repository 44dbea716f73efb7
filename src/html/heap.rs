//! Draws a store: its cells in a column, the names that lead to them on the left, and the arrows
//! between cells on the right.

use camlaw_verifier::figure::{Cell, Heap, Piece};

use super::markup::Markup;

/// In pixels, for the style sheet's 15-pixel monospace font.
const LETTER: usize = 9;
const LINE: usize = 24;
const PADDING: usize = 8;
const GAP: usize = 16;
const TAG: usize = 40;
const REACH: usize = 56;
const FULL_LINE: usize = 20;
const MOST_LETTERS: usize = 28;
const MOST_LINES: usize = 12;

/// A line of a value's text, and the cell that it mentions.
#[derive(Default)]
struct Line {
    text: String,
    target: Option<usize>,
}

impl Line {
    fn add(&mut self, text: &str, target: Option<usize>) {
        self.text += text;
        self.target = self.target.or(target);
    }
}

struct Layout {
    cells: Vec<Vec<Line>>,
    /// The top of each cell, then the bottom of all.
    tops: Vec<usize>,
    left: usize,
    right: usize,
}

impl Markup {
    /// The cells that differ from those of `before` stand out.
    pub fn heap(&mut self, heap: &Heap, before: &Heap) {
        let mut roots: Vec<Vec<Line>> =
            heap.roots.iter().map(|(name, value)| root(name, value)).collect();
        roots.sort_by_key(|lines| lines[0].target);
        let layout: Layout = Layout::new(heap, &roots);
        let placed: Vec<(&Line, usize)> = layout.place(&roots);
        let bottom: usize =
            placed.last().map_or(0, |(_, y)| y + LINE).max(layout.tops[heap.cells.len()]);
        let width: usize =
            layout.right + layout.links().map(|it| bulge(it.0, it.1)).max().unwrap_or(0) + PADDING;
        let [width, height, view] =
            [width.to_string(), bottom.to_string(), format!("0 0 {width} {bottom}")];
        let label: String = description(&roots, &layout);
        let attributes: [(&str, &str); 5] = [
            ("width", &width),
            ("height", &height),
            ("viewBox", &view),
            ("role", "img"),
            ("aria-label", &label),
        ];
        self.element("svg", &attributes, |svg| {
            for (position, cell) in heap.cells.iter().enumerate() {
                let class: &str = &format!("cell {}", novelty(cell, position, before));
                svg.block("g", class, |svg| svg.cell(&layout, position));
            }
            svg.names(&layout, &placed);
            for (from, target, y) in layout.links() {
                let (x, far): (usize, usize) = (layout.right, layout.right + bulge(from, target));
                let end: usize = layout.tops[target] + 7;
                svg.arrow(
                    &format!("M{} {y}H{x}C{far} {y} {far} {end} {} {end}", x - 12, x + 8),
                    (x, end),
                    -1,
                );
                svg.shape("circle", "dot", [("cx", x - 12), ("cy", y), ("r", 4)]);
            }
        });
    }

    fn cell(&mut self, layout: &Layout, position: usize) {
        let (x, y): (usize, usize) = (layout.left, layout.tops[position]);
        let height: usize = layout.tops[position + 1] - GAP - y;
        self.shape(
            "rect",
            "",
            [("x", x), ("y", y), ("width", layout.right - x), ("height", height), ("rx", 6)],
        );
        self.shape("line", "", [("x1", x + TAG), ("y1", y), ("x2", x + TAG), ("y2", y + height)]);
        self.words("tag", (x + TAG / 2, y + height / 2), &location(position));
        for (row, line) in layout.cells[position].iter().enumerate() {
            self.words("", (x + TAG + PADDING, layout.middle(position, row)), &line.text);
        }
    }

    /// The arrows into one cell are spread along its side.
    fn names(&mut self, layout: &Layout, placed: &[(&Line, usize)]) {
        let x: usize = layout.left - REACH;
        for (position, (line, y)) in placed.iter().enumerate() {
            self.words("name", (x - 6, *y), &line.text);
            let Some(target) = line.target else { continue };
            let count = |lines: &[(&Line, usize)]| {
                lines.iter().filter(|it| it.0.target == line.target).count()
            };
            let height: usize = layout.tops[target + 1] - GAP - layout.tops[target];
            let end: usize = layout.tops[target]
                + height * (count(&placed[..position]) + 1) / (count(placed) + 1);
            let middle: usize = x + REACH / 2;
            self.arrow(
                &format!("M{x} {y}C{middle} {y} {} {end} {} {end}", middle - 8, layout.left - 8),
                (layout.left, end),
                1,
            );
        }
    }

    /// A path, and a head whose tip points right if `direction` is 1, and left if it is -1.
    fn arrow(&mut self, path: &str, (x, y): (usize, usize), direction: isize) {
        self.element("path", &[("class", "arrow"), ("d", path)], |_| {});
        let head: String = format!("M{x} {y}l{} -4.5v9z", -10 * direction);
        self.element("path", &[("class", "dot"), ("d", &head)], |_| {});
    }

    fn shape<const N: usize>(
        &mut self,
        name: &'static str,
        class: &str,
        numbers: [(&'static str, usize); N],
    ) {
        let numbers: [(&str, String); N] = numbers.map(|(name, number)| (name, number.to_string()));
        let attributes = numbers.iter().map(|(name, number)| (*name, number.as_str()));
        self.element(name, &attributes.chain([("class", class)]).collect::<Vec<_>>(), |_| {});
    }

    fn words(&mut self, class: &str, (x, y): (usize, usize), text: &str) {
        self.element(
            "text",
            &[("class", class), ("x", &x.to_string()), ("y", &(y + 5).to_string())],
            |svg| {
                svg.text(&shortened(text));
                if shortened(text) != text {
                    svg.leaf("title", "", text);
                }
            },
        );
    }
}

impl Layout {
    fn new(heap: &Heap, roots: &[Vec<Line>]) -> Layout {
        let cells: Vec<Vec<Line>> = heap.cells.iter().map(|cell| lines(cell)).collect();
        let width = |all: &[Vec<Line>]| {
            all.iter()
                .flatten()
                .map(|line| LETTER * shortened(&line.text).chars().count())
                .max()
                .unwrap_or(0)
        };
        let has_links: bool = cells.iter().flatten().any(|line| line.target.is_some());
        let left: usize = width(roots) + PADDING + REACH;
        let right: usize = left
            + TAG
            + width(&cells).max(3 * LETTER)
            + 2 * PADDING
            + if has_links { 20 } else { 0 };
        let mut tops: Vec<usize> = vec![PADDING];
        cells.iter().for_each(|cell| {
            tops.push(tops[tops.len() - 1] + cell.len() * LINE + 2 * PADDING + GAP)
        });
        Layout { cells, tops, left, right }
    }

    fn middle(&self, cell: usize, row: usize) -> usize {
        self.tops[cell] + PADDING + row * LINE + LINE / 2
    }

    /// The height of each line of the roots: that of its cell, unless the line before is there.
    fn place<'r>(&self, roots: &'r [Vec<Line>]) -> Vec<(&'r Line, usize)> {
        let mut placed: Vec<(&Line, usize)> = Vec::new();
        for line in roots.iter().flatten() {
            let peers: usize = roots.iter().flatten().filter(|it| it.target == line.target).count();
            let level: usize =
                line.target.map_or(0, |cell| (self.tops[cell] + self.tops[cell + 1] - GAP) / 2);
            let free: usize = placed.last().map_or(LINE / 2, |(_, y)| y + LINE);
            placed.push((line, level.saturating_sub((peers - 1) * LINE / 2).max(free)));
        }
        placed
    }

    /// Each arrow between cells: from which, to which, and the height at which it leaves.
    fn links(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.cells.iter().enumerate().flat_map(move |(cell, lines)| {
            let rows = lines.iter().enumerate();
            rows.filter_map(move |(row, line)| Some((cell, line.target?, self.middle(cell, row))))
        })
    }
}

/// How far out an arrow goes: longer ones pass around shorter ones, and those going up around those going down.
fn bulge(from: usize, to: usize) -> usize {
    36 + 14 * from.abs_diff(to).min(6) + if to < from { 18 } else { 0 }
}

pub fn novelty(cell: &Cell, position: usize, before: &Heap) -> &'static str {
    match before.cells.get(position) {
        None => "new",
        Some(old) if old != cell => "changed",
        Some(_) => "same",
    }
}

fn location(position: usize) -> String {
    format!("ℓ{}", position + 1)
}

fn root(name: &str, value: &[Piece]) -> Vec<Line> {
    match *value {
        [Piece::Arrow(target)] => vec![Line { text: name.to_owned(), target: Some(target) }],
        _ => lines(&[&[Piece::Text(format!("{name} = "))], value].concat()),
    }
}

/// A value's text, broken between its parts so that each line is short and has one arrow at most.
/// Never empty.
fn lines(pieces: &[Piece]) -> Vec<Line> {
    let mut parts: Vec<Line> = vec![Line::default()];
    for piece in pieces {
        let (text, target): (String, Option<usize>) = match piece {
            Piece::Text(text) => (text.clone(), None),
            Piece::Arrow(target) => (location(*target), Some(*target)),
        };
        for word in text.split_inclusive(' ') {
            let ends = |it: &Line| {
                it.text.ends_with("; ")
                    || it.text.ends_with(", ")
                    || it.target.and(target).is_some()
            };
            parts.extend(parts.last().is_some_and(ends).then(Line::default));
            parts.last_mut().into_iter().for_each(|it| it.add(word, target));
        }
    }
    let (mut lines, mut line): (Vec<Line>, Line) = (Vec::new(), Line::default());
    for Line { text, target } in parts {
        let is_long: bool = !line.text.is_empty() && line.text.len() + text.len() > FULL_LINE;
        if is_long || line.target.and(target).is_some() {
            lines.push(std::mem::replace(&mut line, Line { text: "  ".to_owned(), target: None }));
        }
        line.add(&text, target);
    }
    lines.iter_mut().for_each(|line| line.text.truncate(line.text.trim_end().len()));
    if lines.len() >= MOST_LINES {
        lines.truncate(MOST_LINES);
        line = Line { text: "…".to_owned(), target: None };
    }
    lines.push(line);
    lines
}

fn shortened(text: &str) -> String {
    match text.chars().count().checked_sub(MOST_LETTERS) {
        None | Some(0) => text.to_owned(),
        Some(excess) => {
            let start = text.chars().take(MOST_LETTERS / 2);
            start.chain(['…']).chain(text.chars().skip(MOST_LETTERS / 2 + excess + 1)).collect()
        }
    }
}

/// The picture in words, for a screen reader.
fn description(roots: &[Vec<Line>], layout: &Layout) -> String {
    let whole =
        |lines: &[Line]| lines.iter().map(|line| line.text.trim()).collect::<Vec<&str>>().join(" ");
    let roots = roots.iter().map(|lines| match &lines[..] {
        [Line { text, target: Some(cell) }] if !text.contains('ℓ') => {
            format!("{text} = {}", location(*cell))
        }
        _ => whole(lines),
    });
    let cells = layout
        .cells
        .iter()
        .enumerate()
        .map(|(n, lines)| format!("{} holds {}", location(n), whole(lines)));
    roots.chain(cells).collect::<Vec<String>>().join(", ")
}
