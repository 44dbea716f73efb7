//! The model as a search uses it: budgets, loops, the host, and what is no evidence.

use camlaw_frontend::{Input, Options, compile};
use camlaw_ir::{Body, Comp, ExceptionId, GlobalId, Literal, Prim, Program, Type, Value, VarId};
use camlaw_typedstore::model::{
    Choice, Constant, Env, Head, Host, Integers, Loc, Machine, NoHost, Outcome, Stop, TypeKey, Val,
    evaluate,
};

const SILENT_LOOP: Outcome = Outcome::Loops { output_period: 0, error_period: 0 };
const OUT_OF_BUDGET: Outcome = Outcome::Stopped(Stop::OutOfBudget);

fn program(source: &str) -> Program {
    let input = Input { path: "test.ml".to_owned(), bytes: source.into() };
    let compiled = compile(&[input], Options::default());
    assert!(compiled.files[0].errors.is_empty(), "{source}: {:?}", compiled.files[0].errors);
    compiled.program
}

/// Runs the program's definitions, and gives its `f`.
fn function(machine: &mut Machine) -> Val {
    let mut found = None;
    for (global, id) in machine.program().globals.iter().zip((0..).map(GlobalId)) {
        if global.name == "f" {
            found = Some(machine.define(id, &mut NoHost));
        } else if let Body::Computed(_) = global.body {
            machine.define(id, &mut NoHost);
        }
    }
    let Some(Outcome::Returned(f)) = found else { panic!("no `f`: {found:?}") };
    f
}

/// The outcome of `f n`, and whether it depends on something that OCaml leaves open.
fn call_in(integers: Integers, source: &str, n: i64) -> (Outcome, bool) {
    let program = program(source);
    let mut machine = Machine::new(&program, integers);
    let f = function(&mut machine);
    (machine.apply(&f, &[Val::Int(n)], &mut NoHost), machine.state.unspecified.is_some())
}

fn call(source: &str) -> Outcome {
    call_in(Integers::Wrapping, source, 3).0
}

fn int(n: i64) -> Outcome {
    Outcome::Returned(Val::Int(n))
}

#[test]
fn access_fails_on_a_wrong_index_or_type() {
    let program = Program::default();
    let mut machine = Machine::new(&program, Integers::Wrapping);
    let (ints, chars) = (machine.type_key(&Type::Int), machine.type_key(&Type::Char));
    assert_eq!(machine.state.store.new_cell(ints, Val::Int(7)), Loc(0));
    assert_eq!(machine.state.store.new_cell(chars, Val::Char(b'c')), Loc(1));
    let cell = Value::var(VarId(0));
    for (access, outcome) in [
        (Comp::Get(Type::Int, cell.clone()), int(7)),
        (Comp::Check(Type::Int, cell.clone()), Outcome::Returned(Val::UNIT)),
        (Comp::Put(Type::Int, cell, Value::int(7)), Outcome::Returned(Val::UNIT)),
    ] {
        let access = machine.compile(&access);
        let outcomes = [0, 1, 2].map(|index| {
            machine.run(&access, &Env::from([(VarId(0), Val::Ref(Loc(index)))]), &mut NoHost)
        });
        assert_eq!(outcomes, [outcome, Outcome::BadAccess, Outcome::BadAccess]);
    }
}

#[test]
fn a_saved_state_is_not_changed_by_later_runs() {
    let program = program(
        "let a = [| 0 |] let r = ref 0 let f n = a.(0) <- a.(0) + n; incr r; print_int n; a.(0) + !r",
    );
    let mut machine = Machine::new(&program, Integers::Wrapping);
    let f = function(&mut machine);
    let saved = machine.state.clone();
    assert_eq!(machine.apply(&f, &[Val::Int(10)], &mut NoHost), int(11));
    assert_eq!(machine.apply(&f, &[Val::Int(10)], &mut NoHost), int(22));
    assert_eq!(machine.state.output, b"1010");
    machine.state = saved;
    assert_eq!(machine.apply(&f, &[Val::Int(10)], &mut NoHost), int(11));
}

#[test]
fn a_repeating_state_is_a_loop() {
    for source in [
        "let rec f n = f n",
        "let rec f n = f ((n + 1) mod 100)",
        "let f n = while true do () done",
        "let g n = List.length [n; n] let f n = while g n > 0 do ignore (g 1) done",
        "let r = ref 0 let f n = while true do r := 1 - !r done",
        "let f n = let rec go r = go (ref (!r + 0)) in go (ref n)",
        "let f n = let knot = ref (fun n -> n) in knot := (fun n -> !knot n); !knot n",
        "let rec f n = match raise Exit with () -> () | exception Exit -> f n",
        "type t = N | C of int * t ref let f n = let r = ref N in r := C (n, r); r = r",
    ] {
        assert_eq!(call(source), SILENT_LOOP, "{source}");
    }
    let printing = call(r#"let f n = while true do print_string "ab" done"#);
    assert_eq!(printing, Outcome::Loops { output_period: 2, error_period: 0 });
}

#[test]
fn a_state_that_only_looks_the_same_is_no_loop() {
    for source in [
        "let g () = () let f n = for _ = 1 to 1000 do g (); g () done; n",
        "let r = ref 0 let more () = incr r; !r < 1000 let rec f n = if more () then f n else n",
        "let f n = let a = [| ref 0 |] in while !(a.(0)) < 1000 do a.(0) <- ref (!(a.(0)) + 1) done; n",
        "let f n = let b = Bytes.make 1 'a' in let step () = Bytes.set_uint8 b 0 (Bytes.get_uint8 b 0 + 1) in
         let more () = Bytes.get b 0 <> '\\255' in while more () do step () done; n",
        "type t = N | C of t ref let rec chain n = if n = 0 then N else C (ref (chain (n - 1)))
         let f n = let r = ref (chain 500) in
         let step () = match !r with C next -> r := !next; true | N -> false in while step () do () done; n",
        "type t = N | C of t ref let f n = let r = ref N in let l = List.init 100 (fun _ -> C r) in if l = l then n else 0",
    ] {
        assert_eq!(call(source), int(3), "{source}");
    }
}

#[test]
fn endless_work_that_never_repeats_is_out_of_budget() {
    for source in [
        "let rec f n = f (n + 1)",
        "let rec f n = 1 + f n",
        "let rec g n = 1 + g n let f n = try g n with _ -> 0",
        "let f n = let rec go s = go (s ^ s) in go \"x\"",
        "let f n = Array.make (n * 10_000_000) 0",
        "type t = L | N of t * t let rec g n = if n = 0 then L else let t = g (n - 1) in N (t, t) let f n = g 60 = g 60",
    ] {
        assert_eq!(call(source), OUT_OF_BUDGET, "{source}");
    }
}

#[test]
fn what_ocaml_leaves_open_is_flagged() {
    for (expression, open) in [
        ("[n] == [n]", true),
        ("let l = [n] in l == l", true),
        ("string_of_int n == \"3\"", true),
        ("float n == 3.", true),
        ("compare succ succ", true),
        ("1 lsl (n + 70)", true),
        ("int_of_float (float n /. 0.)", true),
        ("Exit < Not_found", true),
        ("Hashtbl.hash succ", true),
        ("ref n == ref n", false),
        ("[n] == []", false),
        ("Exit == Exit", false),
        ("Failure \"a\" = Not_found", false),
        ("1 lsl n", false),
    ] {
        assert_eq!(
            call_in(Integers::Wrapping, &format!("let f n = {expression}"), 3).1,
            open,
            "{expression}"
        );
    }
}

#[test]
fn unbounded_integers_are_exact_or_give_up() {
    let unbounded = |source, n| call_in(Integers::Unbounded, source, n).0;
    assert_eq!(call("let f n = max_int + n"), int(2 - (1 << 62)));
    assert_eq!(unbounded("let f n = max_int + n", 3), int(2 + (1 << 62)));
    assert_eq!(unbounded("let f n = - n", -(1 << 62)), int(1 << 62));
    for source in ["let f n = n * n", "let f n = n lsl 40", "let f n = (- n) lsr 1"] {
        assert_eq!(unbounded(source, 1 << 40), Outcome::Stopped(Stop::Overflow), "{source}");
    }
}

/// Function 0 applies its argument to 1, function 1 raises, and function 2 counts its calls.
#[derive(Default)]
struct Callbacks {
    calls: i64,
    choices: Vec<Choice>,
}

impl Host for Callbacks {
    fn call(&mut self, machine: &mut Machine, id: u32, _: &[Val], arg: Val) -> Outcome {
        self.calls += 1;
        match id {
            0 => machine.apply(&arg, &[Val::Int(1)], self),
            1 => Outcome::Raised(Val::exception(ExceptionId::NOT_FOUND, [])),
            _ => Outcome::Returned(Val::bool(self.calls < 1000)),
        }
    }

    fn choose(&mut self, choice: Choice) -> Option<i64> {
        self.choices.push(choice);
        Some((self.choices.len() < 1000).into())
    }
}

fn call_with_host(source: &str, id: u32) -> (Outcome, Callbacks) {
    let (program, mut host) = (program(source), Callbacks::default());
    let mut machine = Machine::new(&program, Integers::Wrapping);
    let f = function(&mut machine);
    (machine.apply(&f, &[Val::block(Head::Host(id), [])], &mut host), host)
}

#[test]
fn a_host_function_calls_back_and_raises() {
    let outcome = |source, id| call_with_host(source, id).0;
    assert_eq!(outcome("let f g = 10 + g (fun a -> g (fun b -> a + b))", 0), int(12));
    assert_eq!(outcome("let f g = g (fun a b -> a + b) 5", 0), int(6));
    assert_eq!(outcome("let f g = try g (fun _ -> raise Exit) with Exit -> 4", 0), int(4));
    assert_eq!(outcome("let f g = try g () with Not_found -> 5", 1), int(5));
    assert_eq!(outcome("let rec f g = g (fun _ -> f g)", 0), OUT_OF_BUDGET);
}

#[test]
fn a_loop_that_asks_the_host_does_not_repeat() {
    assert_eq!(call_with_host("let f g = while g () do () done; 1", 2).0, int(1));
    assert_eq!(call_with_host("let f g = while Random.bool () do () done; 1", 2).0, int(1));
    let (outcome, host) = call_with_host("let f g = Random.int 6", 2);
    assert_eq!((outcome, host.choices), (int(1), vec![Choice::Random(6)]));
    assert_eq!(call("let f n = Random.int n"), Outcome::Stopped(Stop::NoAnswer));
}

#[test]
fn deep_and_shared_values_are_compared_shown_and_dropped() {
    let deep =
        || (0..300_000).fold(Val::UNIT, |below, n| Val::block(Head::Tuple, [below, Val::Int(n)]));
    assert_eq!(deep(), deep());
    assert!(format!("{:?}", deep()).len() < 10_000);
    let shared =
        |leaf| (0..100).fold(leaf, |below: Val, _| Val::block(Head::Tuple, [below.clone(), below]));
    assert_eq!(shared(Val::Int(1)), shared(Val::Int(1)));
    assert_ne!(shared(Val::Ref(Loc(1))), shared(Val::Ref(Loc(2))));
}

#[test]
fn a_polymorphic_access_fits_any_binding() {
    let program = program("let f r = !r");
    let mut machine = Machine::new(&program, Integers::Wrapping);
    let f = function(&mut machine);
    let ints = machine.type_key(&Type::Int);
    assert_ne!(ints, TypeKey::ANY);
    let cell = Val::Ref(machine.state.store.new_cell(ints, Val::Int(7)));
    assert_eq!(machine.apply(&f, &[cell], &mut NoHost), int(7));
}

#[test]
fn constants_are_folded_only_where_ocaml_promises_the_result() {
    let fold = |prim, args: &[i64]| {
        evaluate(prim, &args.iter().copied().map(Literal::Int).collect::<Vec<_>>())
    };
    assert_eq!(
        fold(Prim::Add, &[(1 << 62) - 1, 1]),
        Some(Constant::Literal(Literal::Int(-(1 << 62))))
    );
    assert_eq!(fold(Prim::IntLt, &[1, 2]), Some(Constant::Bool(true)));
    assert_eq!(fold(Prim::ShiftLeft, &[1, 64]), None);
    assert_eq!(fold(Prim::FloatAdd, &[1, 2]), None);
    assert_eq!(fold(Prim::Add, &[1]), None);
    assert_eq!(evaluate(Prim::FloatSin, &[Literal::Float(1f64.to_bits())]), None);
    assert_eq!(evaluate(Prim::StringMake, &[Literal::Int(1 << 50), Literal::Char(0)]), None);
}
