//! Breaks lines by the rules of OCaml's `Format`, so that a signature reads as the compiler's does.

/// The width of a line.
const MARGIN: isize = 78;
/// No box opens further right, and no line is indented more.
const MAX_INDENT: isize = 68;

/// What the spaces of a box do when it does not fit on its line.
#[derive(Clone, Copy, PartialEq)]
pub enum Breaks {
    /// Each ends the line if what follows does not fit.
    Fill,
    /// As `Fill`, and also if that takes the text back to the left.
    Structured,
    /// All end the line.
    Together,
}

enum Token {
    Text(String),
    /// With the further indentation of the line that it may start.
    Space(isize),
    Open(Breaks, isize),
    Close,
}

#[derive(Default)]
pub struct Layout {
    tokens: Vec<Token>,
}

impl Layout {
    pub fn text(&mut self, text: impl Into<String>) -> &mut Layout {
        self.push(Token::Text(text.into()))
    }

    pub fn space(&mut self) -> &mut Layout {
        self.space_indenting(0)
    }

    pub fn space_indenting(&mut self, more: isize) -> &mut Layout {
        self.push(Token::Space(more))
    }

    /// Opens a box of the usual kind.
    pub fn open(&mut self, indent: isize) -> &mut Layout {
        self.open_with(Breaks::Structured, indent)
    }

    pub fn open_with(&mut self, breaks: Breaks, indent: isize) -> &mut Layout {
        self.push(Token::Open(breaks, indent))
    }

    pub fn close(&mut self) -> &mut Layout {
        self.push(Token::Close)
    }

    pub fn append(&mut self, other: Layout) -> &mut Layout {
        self.tokens.extend(other.tokens);
        self
    }

    fn push(&mut self, token: Token) -> &mut Layout {
        self.tokens.push(token);
        self
    }

    pub fn one_line(&self) -> String {
        let pieces = self.tokens.iter().map(|token| match token {
            Token::Text(text) => text.as_str(),
            Token::Space(_) => " ",
            Token::Open(..) | Token::Close => "",
        });
        pieces.collect()
    }

    /// The length of each box, and of each space with the text up to the next one in its box.
    fn sizes(&self) -> Vec<isize> {
        let mut sizes: Vec<isize> = vec![0; self.tokens.len()];
        let mut unfinished: Vec<usize> = Vec::new();
        let mut length: isize = 0;
        for (index, token) in self.tokens.iter().enumerate() {
            if matches!(token, Token::Space(_) | Token::Close)
                && let Some(space) =
                    unfinished.pop_if(|at| matches!(self.tokens[*at], Token::Space(_)))
            {
                sizes[space] += length;
            }
            match token {
                Token::Text(text) => length += text.len() as isize,
                Token::Close => unfinished.pop().into_iter().for_each(|open| sizes[open] += length),
                Token::Space(_) | Token::Open(..) => {
                    sizes[index] = -length;
                    unfinished.push(index);
                    length += isize::from(matches!(token, Token::Space(_)));
                }
            }
        }
        sizes
    }

    pub fn lines(&self) -> String {
        let mut page: Page = Page::default();
        // Each open box with the column of its lines; `None` if it fits.
        let mut boxes: Vec<Option<(Breaks, isize)>> = Vec::new();
        for (token, size) in self.tokens.iter().zip(self.sizes()) {
            let around: Option<(Breaks, isize)> = boxes.last().copied().flatten();
            match token {
                Token::Text(text) => page.write(text),
                Token::Close => _ = boxes.pop(),
                Token::Open(breaks, indent) => {
                    if let Some((_, column)) =
                        around.filter(|it| page.column > MAX_INDENT.max(it.1))
                    {
                        page.new_line(column);
                    }
                    boxes.push((!page.fits(size)).then_some((*breaks, page.column + indent)));
                }
                Token::Space(more) => match around {
                    Some((breaks, column)) if page.ends_line(breaks, size, column + more) => {
                        page.new_line(column + more);
                    }
                    _ => page.write(" "),
                },
            }
        }
        page.text
    }
}

#[derive(Default)]
struct Page {
    text: String,
    column: isize,
    indentation: isize,
}

impl Page {
    fn fits(&self, size: isize) -> bool {
        self.column + size < MARGIN
    }

    fn ends_line(&self, breaks: Breaks, size: isize, next_column: isize) -> bool {
        match breaks {
            Breaks::Together => true,
            Breaks::Fill => !self.fits(size),
            Breaks::Structured => {
                self.column > self.indentation
                    && (!self.fits(size) || self.indentation > next_column)
            }
        }
    }

    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.len() as isize;
    }

    fn new_line(&mut self, column: isize) {
        self.indentation = column.clamp(0, MAX_INDENT);
        self.column = self.indentation;
        self.text.push('\n');
        self.text.extend((0..self.indentation).map(|_| ' '));
    }
}
