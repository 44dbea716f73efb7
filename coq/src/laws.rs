//! The laws that hold in the typed-store model, as Coq lemmas. Their statements are the table's.

use std::fmt::Write;

use camlaw_typedstore::laws::{Condition, Equation, Law, Line, Meta, Op, Phrase, Theory};

use crate::text::{apply, statement};

const THEORIES: [Theory; 8] = [
    Theory::Monad,
    Theory::Fail,
    Theory::Except,
    Theory::TypedStore,
    Theory::Validity,
    Theory::Array,
    Theory::StoredArray,
    Theory::Output,
];

/// Finds the types of a law's letters while it writes the law.
#[derive(Default)]
struct Writer {
    codes: Vec<String>,
    types: Vec<String>,
    /// Each letter with its type, and whether the law is for all its values.
    letters: Vec<(Meta, String, bool)>,
    /// The cells that the law is given, with the codes of their contents.
    cells: Vec<(Meta, String)>,
    /// The code for each cell's letter.
    contents: Vec<(Meta, String)>,
}

impl Writer {
    fn type_of(&self, letter: Meta) -> Option<String> {
        self.letters.iter().find(|it| it.0 == letter).map(|it| it.1.clone())
    }

    fn note(&mut self, letter: Meta, ty: &str, is_free: bool) {
        if self.type_of(letter).is_none() {
            self.letters.push((letter, ty.to_owned(), is_free));
        }
    }

    fn new_type(&mut self) -> Option<String> {
        self.types.push((*["A", "B", "C", "D"].get(self.types.len())?).to_owned());
        self.types.last().cloned()
    }

    fn code(&mut self, cell: Meta) -> Option<String> {
        if let Some(known) = self.contents.iter().find(|it| it.0 == cell) {
            return Some(known.1.clone());
        }
        let code: String = (*["T", "U", "V"].get(self.codes.len())?).to_owned();
        self.codes.push(code.clone());
        self.contents.push((cell, code.clone()));
        Some(code)
    }

    fn cell(&mut self, cell: Meta, is_table: bool) -> Option<String> {
        let code: String = self.code(cell)?;
        if self.type_of(cell).is_none() {
            let contents: String = if is_table { format!("ml_table {code}") } else { code.clone() };
            self.note(cell, &apply("loc", [&contents]), true);
            self.cells.push((cell, contents));
        }
        let whole: Option<&(Meta, String)> = self.cells.iter().find(|it| it.0 == cell && !is_table);
        Some(whole.map_or(code, |it| it.1.clone()))
    }

    /// The text of an operation, and the type of its result.
    fn operation(
        &mut self,
        op: Op,
        args: &[Meta],
        binder: Option<Meta>,
    ) -> Option<(String, String)> {
        let value = |code: &str| apply("coq_type", [code]);
        let unit: String = "unit".to_owned();
        let (head, types, result): (String, Vec<String>, String) = match op {
            Op::New => {
                let code: String = self.code(binder?)?;
                (apply("cnew", [&code]), vec![value(&code)], apply("loc", [&code]))
            }
            Op::Get | Op::Put | Op::Check | Op::ArrayGet | Op::ArrayPut => {
                let is_table: bool = matches!(op, Op::ArrayGet | Op::ArrayPut);
                let code: String = self.cell(*args.first()?, is_table)?;
                let index: Option<String> = is_table.then(|| "int".to_owned());
                let types: Vec<String> =
                    [String::new()].into_iter().chain(index).chain([value(&code)]).collect();
                (
                    apply(op.name(), [&code]),
                    types,
                    if matches!(op, Op::Get | Op::ArrayGet) { value(&code) } else { unit },
                )
            }
            Op::Print => ("print".to_owned(), vec!["string".to_owned()], unit),
            _ => {
                let pure: String = match (op, args) {
                    (Op::Same, [a, b]) => format!("same_loc {a} {b}"),
                    (Op::False, []) => "false".to_owned(),
                    (Op::Select, [table, index]) => format!("{table} {index}"),
                    (Op::Update, [table, index, value]) => {
                        format!("table_update {table} {index} {value}")
                    }
                    (Op::Concat, [a, b]) => format!("String.append {a} {b}"),
                    (Op::EmptyText, []) => "EmptyString".to_owned(),
                    _ => return None,
                };
                return Some((
                    apply("Ret", [pure]),
                    if matches!(op, Op::Same | Op::False) { "bool" } else { "_" }.to_owned(),
                ));
            }
        };
        args.iter().zip(&types).for_each(|(letter, ty)| self.note(*letter, ty, true));
        Some((apply(&head, args.iter().map(Meta::to_string)), result))
    }

    /// `result` is the type of a phrase that does not tell its own.
    fn phrase(&mut self, line: &Line, result: Option<&str>) -> Option<(String, String)> {
        let known: Option<String> =
            result.map(str::to_owned).or_else(|| self.type_of(line.binder?));
        let open_type = |this: &mut Writer| known.clone().or_else(|| this.new_type());
        Some(match &line.phrase {
            Phrase::Op(op, args) => self.operation(*op, args, line.binder)?,
            Phrase::Any(letter, args) => {
                let ty: String = match self.type_of(*letter) {
                    Some(ty) => ty.rsplit(' ').next()?.to_owned(),
                    None => open_type(self)?,
                };
                let params: String = args
                    .iter()
                    .map(|arg| Some(self.type_of(*arg)? + " -> "))
                    .collect::<Option<_>>()?;
                self.note(*letter, &format!("{params}M {ty}"), true);
                (apply(&letter.to_string(), args.iter().map(Meta::to_string)), ty)
            }
            Phrase::Ret(letter) => {
                let ty: String = self.type_of(*letter).or_else(|| open_type(self))?;
                self.note(*letter, &ty, true);
                (format!("Ret {letter}"), ty)
            }
            Phrase::Raise(_) | Phrase::Fail => {
                let letter: Meta =
                    if let Phrase::Raise(letter) = line.phrase { letter } else { 'e' };
                let ty: String = open_type(self)?;
                self.note(letter, "exn", true);
                (format!("@raise {ty} {letter}"), ty)
            }
            Phrase::Block(lines) => self.lines(lines, known.as_deref())?,
            Phrase::Catch(body, exception, handler) => {
                let (body, ty): (String, String) = self.lines(body, known.as_deref())?;
                self.note(*exception, "exn", false);
                let (handler, _): (String, String) = self.lines(handler, Some(&ty))?;
                (apply("catch", [body, format!("fun {exception} => {handler}")]), ty)
            }
            _ => return None,
        })
    }

    fn lines(&mut self, lines: &[Line], result: Option<&str>) -> Option<(String, String)> {
        let (last, before): (&Line, &[Line]) = lines.split_last()?;
        let mut text: String = String::new();
        for line in before {
            let (action, ty): (String, String) = self.phrase(line, None)?;
            match line.binder {
                Some(binder) => {
                    self.note(binder, &ty, false);
                    let _ = write!(text, "do {binder} <- {}; ", statement(&action));
                }
                None => _ = write!(text, "{} >> ", statement(&action)),
            }
        }
        let (last, ty): (String, String) = self.phrase(last, result)?;
        Some((text + &last, ty))
    }

    fn condition(&mut self, Condition { apart: (a, b), or_equal }: Condition) -> Option<String> {
        let are_cells: bool = self.type_of(a)? != "int";
        let apart: String =
            if are_cells { format!("same_loc {a} {b} = false") } else { format!("{a} <> {b}") };
        Some(match or_equal {
            None => apart,
            Some((s, t)) if are_cells => {
                format!("{apart} \\/ mkbind {} {s} = mkbind {} {t}", self.code(a)?, self.code(b)?)
            }
            Some((s, t)) => format!("{apart} \\/ {s} = {t}"),
        })
    }
}

/// `None` for a law that does not hold in the model, or speaks of what the model lacks.
pub fn lemma(law: Law) -> Option<String> {
    THEORIES.contains(&law.theory()).then_some(())?;
    let Equation { left, right, condition } = law.equation();
    let mut writer: Writer = Writer::default();
    let (left, ty): (String, String) = writer.lines(left, None)?;
    let (right, _): (String, String) = writer.lines(right, Some(&ty))?;
    let mut premises: Vec<String> =
        condition.iter().map(|it| writer.condition(*it)).collect::<Option<_>>()?;
    let mut binders: String = String::new();
    for (names, sort) in [(&writer.types, "Type"), (&writer.codes, "ml_type")]
        .into_iter()
        .filter(|it| !it.0.is_empty())
    {
        let _ = write!(binders, " ({} : {sort})", names.join(" "));
    }
    binders.extend(
        writer
            .letters
            .iter()
            .filter(|it| it.2)
            .map(|(letter, ty, _)| format!(" ({letter} : {ty})")),
    );
    let mut equality: String = format!("({left}) = ({right})");
    if law.theory() == Theory::Validity {
        binders += " (w : world)";
        equality = format!("eq_at w ({left}) ({right})");
        premises.extend(
            writer.cells.iter().map(|(cell, code)| apply("live", [code, &cell.to_string(), "w"])),
        );
    }
    let premises: String = premises.iter().map(|it| format!("{it} ->\n  ")).collect();
    let name: &str = law.name();
    Some(format!("Lemma {name}{binders} :\n  {premises}{equality}.\nProof. Model.law. Qed.\n"))
}

/// The letter of each cell in a law, with the variable for the code of its contents.
pub fn codes(law: Law) -> Vec<(Meta, String)> {
    let mut writer: Writer = Writer::default();
    writer.lines(&law.equation().left, None);
    writer.contents
}

pub fn all() -> String {
    let of_theory = |theory: &Theory| {
        let lemmas: String = Law::ALL
            .iter()
            .filter(|law| law.theory() == *theory)
            .filter_map(|law| lemma(*law))
            .collect();
        format!("(** ** Theory: {} *)\n\n{lemmas}\n", theory.name())
    };
    THEORIES.iter().map(of_theory).collect()
}
