//! The tokens of OCaml, and how each is spelt for tree-sitter.

macro_rules! tokens {
    (keywords { $($keyword:ident $word:literal)* }
     symbols { $($symbol:ident $sign:literal)* }
     classes { $($class:ident $example:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(super) enum Tok { $($keyword,)* $($symbol,)* $($class,)* }

        impl Tok {
            /// The text of a keyword or a symbol; one fixed member of a class.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Tok::$keyword => $word,)* $(Tok::$symbol => $sign,)* $(Tok::$class => $example,)*
                }
            }

            pub fn keyword(text: &str) -> Option<Tok> {
                match text {
                    $($word => Some(Tok::$keyword),)*
                    "mod" | "land" | "lor" | "lxor" => Some(Tok::Product),
                    "lsl" | "lsr" | "asr" => Some(Tok::Power),
                    _ => None,
                }
            }

            pub fn symbol(text: &str) -> Option<Tok> {
                match text { $($sign => Some(Tok::$symbol),)* _ => None }
            }
        }
    };
}

tokens! {
    keywords {
        And "and" As "as" Assert "assert" Begin "begin" Class "class" Constraint "constraint"
        Do "do" Done "done" Downto "downto" Else "else" End "end" Exception "exception"
        External "external" False "false" For "for" Fun "fun" Function "function"
        Functor "functor" If "if" In "in" Include "include" Inherit "inherit"
        Initializer "initializer" Lazy "lazy" Let "let" Match "match" Method "method"
        Module "module" Mutable "mutable" New "new" Nonrec "nonrec" Object "object" Of "of"
        Open "open" Or "or" Private "private" Rec "rec" Sig "sig" Struct "struct" Then "then"
        To "to" True "true" Try "try" Type "type" Underscore "_" Val "val" Virtual "virtual"
        When "when" While "while" With "with"
    }
    symbols {
        Amp "&" AmpAmp "&&" Arrow "->" Backquote "`" Bang "!" Bar "|" BarBar "||" Colon ":"
        ColonColon "::" ColonEqual ":=" ColonGreater ":>" Comma "," Dot "." DotDot ".."
        Equal "=" Greater ">" Hash "#" LeftArrow "<-" Less "<" Minus "-" MinusDot "-."
        Percent "%" Plus "+" PlusDot "+." PlusEqual "+=" Question "?" Quote "'" Semi ";"
        SemiSemi ";;" Star "*" Tilde "~"
        OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
        OpenArray "[|" CloseArray "|]" OpenCopy "{<" CloseCopy ">}" OpenAtMost "[<" OpenAtLeast "[>"
        Attribute "[@" ItemAttribute "[@@" FloatingAttribute "[@@@"
        Extension "[%" ItemExtension "[%%"
    }
    classes {
        Lower "x" Upper "X" Int "0" Float "0" Char "0" String "\"\"" QuotedString "\"\""
        QuotedExtension "[%x]" QuotedItemExtension "[%%x]"
        // The colon of `~label:`, which touches the name.
        LabelColon ":"
        // The word `effect` where only OCaml 5 allows it.
        Effect "effect"
        Prefix "~$" Comparison "$" Concat "^" Sum "+$" Product "/" Power "**"
        HashOp "#$" DotOp ".$" LetOp "let*" AndOp "and*"
    }
}

impl Tok {
    /// The token that closes this one, if it opens something.
    pub fn closer(self) -> Option<Tok> {
        match self {
            Tok::OpenParen => Some(Tok::CloseParen),
            Tok::OpenBrace => Some(Tok::CloseBrace),
            Tok::OpenArray => Some(Tok::CloseArray),
            Tok::OpenCopy => Some(Tok::CloseCopy),
            Tok::OpenBracket | Tok::OpenAtMost | Tok::OpenAtLeast => Some(Tok::CloseBracket),
            Tok::Begin | Tok::Struct | Tok::Sig | Tok::Object => Some(Tok::End),
            Tok::Do => Some(Tok::Done),
            _ => self.has_payload().then_some(Tok::CloseBracket),
        }
    }

    pub fn closes(self) -> bool {
        use Tok::*;
        matches!(self, CloseParen | CloseBracket | CloseBrace | CloseArray | CloseCopy | End | Done)
    }

    pub fn is_attribute(self) -> bool {
        matches!(self, Tok::Attribute | Tok::ItemAttribute | Tok::FloatingAttribute)
    }

    pub fn has_payload(self) -> bool {
        self.is_attribute() || matches!(self, Tok::Extension | Tok::ItemExtension)
    }

    fn is_atom(self) -> bool {
        use Tok::*;
        matches!(self, Lower | Upper | Int | Float | Char | String | QuotedString)
            || matches!(self, True | False | Underscore | QuotedExtension)
    }

    /// An expression or a pattern may end with it.
    pub fn ends_operand(self) -> bool {
        self.is_atom() || self.closes()
    }

    /// After an operand, it makes a longer one with no operator between.
    pub fn extends_operand(self) -> bool {
        use Tok::*;
        self.is_atom()
            || matches!(self, OpenParen | OpenBracket | OpenBrace | OpenArray | Begin | Extension)
            || matches!(self, Backquote | Bang | Prefix | Tilde | Question | New)
            || matches!(self, Dot | DotOp | Hash | HashOp | LeftArrow)
    }

    /// An attribute may follow it, as in `let[@inline]`.
    pub fn takes_attribute(self) -> bool {
        use Tok::*;
        matches!(self, And | Assert | Begin | Class | Constraint | Exception | External | For)
            || matches!(self, Fun | Function | Functor | If | Include | Inherit | Initializer)
            || matches!(self, Lazy | Let | Match | Method | Module | New | Object | Open | Sig)
            || matches!(self, Struct | Try | Type | Val | While | Bang)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Tok,
    pub start: u32,
    pub end: u32,
    /// The index of the token that closes this one; its own if it opens nothing.
    pub partner: u32,
}
