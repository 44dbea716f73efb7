//! Runs tree-sitter on an outline, and copies its tree into a flat one with a closed list of kinds.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use tree_sitter::{Language, ParseOptions, ParseState, Parser, TreeCursor};

use super::outline::{Outline, Root};
use super::token::{Tok, Token};

macro_rules! kinds {
    (atoms { $($atom:ident $($atom_name:literal)+)* } branches { $($branch:ident $($name:literal)+)* }) => {
        /// An atom has no children here: it is read from its tokens, or not at all.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Kind {
            Token(Tok),
            /// Any other node, such as those of later versions and dialects. No rule accepts it.
            Foreign,
            $($atom,)* $($branch,)*
        }

        impl Kind {
            fn named(name: &str) -> Kind {
                match name {
                    $($($atom_name)|+ => Kind::$atom,)* $($($name)|+ => Kind::$branch,)*
                    _ => Kind::Foreign,
                }
            }

            fn has_children(self) -> bool {
                matches!(self, $(Kind::$branch)|*)
            }
        }
    };
}

kinds! {
    atoms {
        Name "value_name" "value_pattern" "parenthesized_operator" "label_name" "field_name"
            "module_name" "module_type_name" "type_constructor" "class_name" "class_type_name"
        ConstructorName "constructor_name"
        ValuePath "value_path" ConstructorPath "constructor_path" FieldPath "field_path"
        ModulePath "module_path" BuiltIn "unit" "boolean" "empty_list" Tag "tag"
        Constant "number" "string" "signed_number" TypeVariable "type_variable"
        Any "any_pattern" "any_type" Refutation "refutation_case"
        Operator "prefix_operator" "sign_operator" "hash_operator" "pow_operator" "mult_operator"
            "add_operator" "concat_operator" "rel_operator" "and_operator" "or_operator"
            "assign_operator"
        BindingOperator "let_operator" "let_and_operator" IndexOperator "indexing_operator_path"
        ItemAttribute "item_attribute" FloatingAttribute "floating_attribute"
        ExtensionName "attribute_id" Extension "extension" "item_extension"
        Object "object_expression" "new_expression" "method_invocation" "object_copy_expression"
            "object_type" "hash_type" "instance_variable_name"
        Package "package_expression" "package_pattern" "package_type" "packed_module"
        EffectPattern "effect_pattern" Directive "toplevel_directive" Structure "structure"
    }
    branches {
        ExpressionItem "expression_item" ValueDefinition "value_definition"
        LetBinding "let_binding" Parameter "parameter" AbstractType "abstract_type"
        External "external" ValueSpecification "value_specification"
        TypeDefinition "type_definition" TypeBinding "type_binding"
        VariantDeclaration "variant_declaration" ConstructorDeclaration "constructor_declaration"
        RecordDeclaration "record_declaration" FieldDeclaration "field_declaration"
        TypeConstraint "type_constraint" ExceptionDefinition "exception_definition"
        ModuleDefinition "module_definition" ModuleBinding "module_binding"
        ModuleParameter "module_parameter" ModuleTypeDefinition "module_type_definition"
        Open "open_module" "open_module_signature" Include "include_module" "include_module_type"
        ClassDefinition "class_definition" "class_type_definition"
        ClassBinding "class_binding" "class_type_binding"

        Signature "signature" ModuleTypeConstraint "module_type_constraint"
        ConstrainType "constrain_type" ConstrainModule "constrain_module"
        ConstrainModuleType "constrain_module_type" ModuleTypeOf "module_type_of"
        FunctorType "functor_type" ModuleTypePath "module_type_path"
        ExtendedModulePath "extended_module_path" Functor "functor"
        ModuleApplication "module_application"

        Parenthesized "parenthesized_expression" "parenthesized_pattern" "parenthesized_type"
            "parenthesized_module_type" "parenthesized_module_expression"
        Typed "typed_expression" "typed_pattern" "typed_module_expression"
        Tuple "tuple_expression" "tuple_pattern" "tuple_type"
        List "list_expression" "list_pattern" Array "array_expression" "array_pattern"
        Record "record_expression" "record_pattern" Field "field_expression" "field_pattern"
        LocalOpen "local_open_expression" "local_open_pattern" Lazy "lazy_expression" "lazy_pattern"
        Alias "alias_pattern" "aliased_type"

        TypePath "type_constructor_path" ConstructedType "constructed_type"
        FunctionType "function_type" LabelledType "labeled_argument_type"
        PolymorphicType "polymorphic_type" VariantType "polymorphic_variant_type"
        TagSpecification "tag_specification"

        Infix "infix_expression" "cons_expression" "hash_expression"
        Application "application_expression" LabelledArgument "labeled_argument"
        Prefix "prefix_expression" Sign "sign_expression" FieldGet "field_get_expression"
        IndexGet "array_get_expression" "string_get_expression" "bigarray_get_expression"
        Set "set_expression" If "if_expression" Clause "then_clause" "else_clause" "do_clause" "guard"
        While "while_expression" For "for_expression" Sequence "sequence_expression"
        Match "match_expression" Try "try_expression" Case "match_case"
        Function "function_expression" Fun "fun_expression" Let "let_expression"
        Assert "assert_expression"

        OrPattern "or_pattern" ConstructorPattern "constructor_pattern" "tag_pattern"
        TagsPattern "polymorphic_variant_pattern" ConsPattern "cons_pattern"
        RangePattern "range_pattern" ExceptionPattern "exception_pattern"
    }
}

impl Kind {
    fn ends_in_name(self) -> bool {
        use Kind::*;
        matches!(self, ValuePath | FieldPath | TypePath | ModuleTypePath | Tag)
    }
}

/// The kind of each named symbol of the grammar.
static KINDS: LazyLock<Vec<Option<Kind>>> = LazyLock::new(|| {
    let language: Language = tree_sitter_ocaml::LANGUAGE_OCAML.into();
    (0..language.node_kind_count() as u16)
        .map(|id| language.node_kind_for_id(id).filter(|_| language.node_kind_is_named(id)))
        .map(|name| name.map(Kind::named))
        .collect()
});

thread_local! {
    static PARSER: RefCell<Parser> = RefCell::new(new_parser());
}

fn new_parser() -> Parser {
    let mut parser: Parser = Parser::new();
    parser
        .set_language(&tree_sitter_ocaml::LANGUAGE_OCAML.into())
        .expect("the grammar is built for this version of tree-sitter");
    parser
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    kind: Kind,
    first: u32,
    last: u32,
    /// The number of entries in this subtree.
    size: u32,
}

/// The items of a structure or a signature, in preorder.
pub(super) struct Tree(Vec<Entry>);

impl Tree {
    /// Fails with the token that cannot be read, or `None` if the text stops too early.
    pub fn parse(outline: &Outline, tokens: &[Token], root: Root) -> Result<Tree, Option<usize>> {
        let tree: Option<tree_sitter::Tree> = PARSER.with_borrow_mut(|parser| {
            parse_until_error(parser, &outline.text, &AtomicBool::new(false))
        });
        let Some(tree) = tree else { return Err(outline.token_from(first_error(&outline.text))) };
        let mut cursor: TreeCursor = tree.walk();
        if root == Root::Signature {
            cursor.goto_first_child();
            cursor.goto_last_child();
        }
        let mut entries: Vec<Entry> = Vec::with_capacity(outline.text.len().min(1 << 16));
        let mut parents: Vec<usize> = Vec::new();
        let mut more: bool = cursor.goto_first_child();
        while more {
            let node: tree_sitter::Node = cursor.node();
            let named: Option<Kind> = KINDS.get(usize::from(node.kind_id())).copied().flatten();
            match outline.tokens_in(node.byte_range()) {
                Some((first, last)) => {
                    let kind: Kind = named.unwrap_or(Kind::Token(tokens[first as usize].kind));
                    // tree-sitter takes `_` for a name wherever it has no other use for it.
                    if kind.ends_in_name() && tokens[last as usize].kind == Tok::Underscore {
                        return Err(Some(last as usize));
                    }
                    entries.push(Entry { kind, first, last, size: 1 });
                    if kind.has_children() && cursor.goto_first_child() {
                        parents.push(entries.len() - 1);
                        continue;
                    }
                }
                // The `sig` and `end` that the outline put around an interface.
                None if root == Root::Signature && parents.is_empty() && named.is_none() => {}
                None => return Err(outline.token_from(node.start_byte())),
            }
            while more && !cursor.goto_next_sibling() {
                match parents.pop() {
                    Some(parent) => entries[parent].size = (entries.len() - parent) as u32,
                    None => more = false,
                }
                cursor.goto_parent();
            }
        }
        entries.shrink_to_fit();
        Ok(Tree(entries))
    }

    /// The same tree, with other numbers for its tokens.
    pub fn renumbered(&self, number: impl Fn(u32) -> u32) -> Tree {
        let entry = |it: &Entry| Entry { first: number(it.first), last: number(it.last), ..*it };
        Tree(self.0.iter().map(entry).collect())
    }

    pub fn items(&self) -> Children<'_> {
        Children { rest: &self.0, last: 0 }
    }
}

/// Gives up at the first error, or once `stop` is set: recovery is slow and its result is not used.
fn parse_until_error(
    parser: &mut Parser,
    text: &str,
    stop: &AtomicBool,
) -> Option<tree_sitter::Tree> {
    let mut progress = |state: &ParseState| match state.has_error() || stop.load(Ordering::Relaxed)
    {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let tree: Option<tree_sitter::Tree> = parser.parse_with_options(
        &mut |at: usize, _| text.as_bytes().get(at..).unwrap_or_default(),
        None,
        Some(ParseOptions::new().progress_callback(&mut progress)),
    );
    parser.reset();
    tree.filter(|tree| !tree.root_node().has_error())
}

/// The byte at which the parser first has no move. An error node may start far before that,
/// so this parses again and follows the parser's log. The outline is one line: a column is a byte.
fn first_error(text: &str) -> usize {
    let progress: Arc<(AtomicUsize, AtomicBool)> = Arc::default();
    let logged: Arc<(AtomicUsize, AtomicBool)> = progress.clone();
    let mut parser: Parser = new_parser();
    parser.set_logger(Some(Box::new(move |_, line: &str| {
        let (furthest, stuck): &(AtomicUsize, AtomicBool) = &logged;
        if line.starts_with("resume version") {
            stuck.store(true, Ordering::Relaxed);
        } else if line.starts_with("process version") && !stuck.load(Ordering::Relaxed) {
            let column: Option<usize> = line.rsplit(':').next().and_then(|text| text.parse().ok());
            furthest.fetch_max(column.unwrap_or(0), Ordering::Relaxed);
        }
    })));
    parse_until_error(&mut parser, text, &progress.1);
    progress.0.load(Ordering::Relaxed)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node<'t> {
    pub kind: Kind,
    /// Indices of tokens.
    pub first: usize,
    pub last: usize,
    below: &'t [Entry],
}

impl<'t> Node<'t> {
    pub fn children(self) -> Children<'t> {
        Children { rest: self.below, last: self.last }
    }
}

/// The children of a node that are still to be read.
#[derive(Clone)]
pub(super) struct Children<'t> {
    rest: &'t [Entry],
    last: usize,
}

impl<'t> Iterator for Children<'t> {
    type Item = Node<'t>;

    fn next(&mut self) -> Option<Node<'t>> {
        let Entry { kind, first, last, size } = *self.rest.first()?;
        let (subtree, rest): (&[Entry], &[Entry]) = self.rest.split_at(size as usize);
        self.rest = rest;
        Some(Node { kind, first: first as usize, last: last as usize, below: &subtree[1..] })
    }
}

impl<'t> Children<'t> {
    pub fn peek(&self) -> Option<Kind> {
        self.rest.first().map(|entry| entry.kind)
    }

    pub fn eat_node(&mut self, kind: Kind) -> Option<Node<'t>> {
        if self.peek() == Some(kind) { self.next() } else { None }
    }

    pub fn eat(&mut self, token: Tok) -> bool {
        self.eat_node(Kind::Token(token)).is_some()
    }

    /// The token to blame if the next child is not what a rule needs.
    pub fn token(&self) -> usize {
        self.rest.first().map_or(self.last + 1, |entry| entry.first as usize)
    }
}
