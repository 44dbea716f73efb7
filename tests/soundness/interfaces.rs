//! What is proved in a functor holds of each module that keeps its parameter's laws.

use camlaw_ir::GoalId;
use camlaw_verifier::prove::{Effort, prove};
use camlaw_verifier::refute::Depth;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

use crate::{Case, PATIENCE, seeds};

/// A way to write two sides. `A`, `B` and `C` stand for smaller pairs, and `V` for one value.
type Form = (&'static str, &'static str);

pub struct Theory {
    signature: &'static str,
    models: &'static [&'static str],
    parameters: &'static str,
    leaves: &'static [&'static str],
    values: &'static [&'static str],
    /// Instances of the laws, then slips that look like them.
    forms: [&'static [Form]; 2],
}

impl Theory {
    /// A goal in a functor, and the same goal about each model.
    pub fn cases(&self, left: &str, right: &str) -> (Case, Vec<Case>) {
        let goal = format!("open M [@@@prove let goal {} = {left} === {right}]", self.parameters);
        let general = format!("module F (M : sig {} end) = struct {goal} end", self.signature);
        let instance = |model| Case::new(format!("module M = struct {model} end {goal}"));
        (Case::new(general), self.models.iter().map(instance).collect())
    }
}

const MONOID: Theory = Theory {
    signature: "type t val e : t val op : t -> t -> t [@@pure]
        [@@@law let left a = op e a === a] [@@@law let right a = op a e === a]
        [@@@law let assoc a b c = op (op a b) c === op a (op b c)]",
    models: &[
        "type t = string let e = \"\" let op = ( ^ )",
        "type t = int -> int let e x = x let op f g x = g (f x)",
    ],
    parameters: "(a : t) (b : t) (f : t -> t)",
    leaves: &["a", "b", "a", "b", "e", "(f a)"],
    values: &["a", "b"],
    forms: [
        &[
            ("op A B", "op A B"),
            ("op e A", "A"),
            ("A", "op A e"),
            ("op (op A B) C", "op A (op B C)"),
            ("List.fold_left op A [ V; V ]", "op A (op V V)"),
        ],
        &[
            ("op A B", "op B A"),
            ("op A A", "A"),
            ("op A B", "A"),
            ("(fun x -> op x x) A", "op A A"),
        ],
    ],
};

const STATE: Theory = Theory {
    signature: "val get : unit -> int val put : int -> unit
        [@@@law let put_put s t = (put s; put t) === put t]
        [@@@law let put_get s = (put s; get ()) === (put s; s)]
        [@@@law let get_put () = put (get ()) === ()]",
    models: &["let cell = ref 0 let get () = !cell let put s = cell := s"],
    parameters: "(x : int) (y : int) (r : int ref) (f : int -> unit)",
    leaves: &[
        "put x",
        "put (get () + y)",
        "put (get () + y)",
        "r := get ()",
        "f (get ())",
        "print_int (get ())",
        "raise Exit",
    ],
    values: &["x", "y", "0"],
    forms: [
        &[
            ("A; B", "A; B"),
            ("put 1; put V; A", "put V; A"),
            ("A; put (get ())", "A"),
            ("put V; let x = get () in A", "put V; let x = V in A"),
            ("if get () < V then A else B", "if get () < V then A else B"),
            ("try A with Exit -> B", "try A with Exit -> B"),
        ],
        &[
            ("A; B", "B; A"),
            ("put 1; A; put V", "A; put V"),
            ("put V; A; r := get ()", "put V; A; r := V"),
            ("let s = get () in A; put s", "A"),
        ],
    ],
};

pub const MONAD: Theory = Theory {
    signature: "type 'a t val return : 'a -> 'a t [@@pure] val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]
        [@@@law let left x (f [@pure]) = bind (return x) f === f x]
        [@@@law let right (m [@pure]) = bind m return === m]
        [@@@law let assoc (m [@pure]) (f [@pure]) (g [@pure]) = bind (bind m f) g === bind m (fun x -> bind (f x) g)]",
    models: &[
        "type 'a t = 'a option let return x = Some x let bind m f = match m with None -> None | Some x -> f x",
        "type 'a t = bool -> 'a * bool let return x s = (x, s) let bind m f s = let x, s = m s in f x s",
    ],
    parameters: "(x : int) (xs : int list) ((m : int t) [@pure]) ((f : int -> int t) [@pure]) (g : int -> int t)",
    leaves: &[
        "m", "m", "m", "f x", "f x", "f x", "return (x + 1)", "return (x + 1)", "return (List.length xs)", "g x",
        "let rec count n = if n <= 0 then m else count (n - 1) in count (x land 3)",
        "let rec count n = if n <= 0 then m else count n in count (x land 3)", "print_int x; m", "return (1 / x)",
        "let rec walk = function [] -> m | _ :: rest -> walk rest in walk xs",
        "let rec walk = function [] -> m | all -> walk all in walk xs",
    ],
    values: &["x", "1"],
    forms: [
        &[("bind A (fun x -> B)", "bind A (fun x -> B)"), ("bind (return V) (fun x -> A)", "let x = V in A"), ("bind A (fun y -> return y)", "A"), ("bind (return A) (fun inner -> inner)", "A"), ("bind (bind A (fun x -> B)) (fun _ -> C)", "bind A (fun z -> bind (let x = z in B) (fun _ -> C))"), ("bind m (fun x -> A)", "bind m (fun x -> if x = 0 then A else A)")],
        &[("bind A (fun _ -> B)", "B"), ("bind A (fun x -> return V)", "A"), ("ignore (bind m (fun x -> A)); m", "m"), ("bind A (fun _ -> B)", "bind B (fun _ -> A)")],
    ],
};

fn sides(theory: &Theory, depth: u32, rng: &mut Pcg32) -> [String; 2] {
    if depth == 0 || rng.random_ratio(1, 6) {
        return [*theory.leaves.choose(rng).unwrap(); 2].map(|leaf| format!("({leaf})"));
    }
    let (left, right) = theory.forms[usize::from(rng.random_ratio(1, 5))].choose(rng).unwrap();
    let value = theory.values.choose(rng).unwrap();
    let [a, b, c] = [(); 3].map(|()| sides(theory, depth - 1, rng));
    let fill = |form: &str, side: usize| -> String {
        let piece = |letter: char| match letter {
            'A' => a[side].clone(),
            'B' => b[side].clone(),
            'C' => c[side].clone(),
            'V' => (*value).to_owned(),
            _ => letter.to_string(),
        };
        format!("({})", form.chars().map(piece).collect::<String>())
    };
    [fill(left, 0), fill(right, 1)]
}

#[test]
fn the_models_keep_their_laws() {
    for theory in [MONOID, STATE, MONAD] {
        for model in theory.models {
            let case =
                Case::new(format!("module M : sig {} end = struct {model} end", theory.signature));
            let program = case.project.program();
            assert!(program.goals.len() >= 3);
            for (id, goal) in (0..).map(GoalId).zip(&program.goals) {
                let deadline = std::time::Instant::now() + 100 * PATIENCE;
                assert!(
                    prove(program, id, &[], Effort::Quick, deadline).is_ok(),
                    "{model}: {}",
                    goal.name
                );
            }
        }
    }
}

#[test]
fn no_goal_that_a_model_refutes_is_proved_from_the_laws() {
    let (mut refuted, mut proved) = ([0; 3], [0; 3]);
    for seed in seeds(45) {
        let (rng, kind) = (&mut Pcg32::seed_from_u64(seed), seed as usize % 3);
        let theory = &[MONOID, STATE, MONAD][kind];
        let [left, right] = sides(theory, 2, rng);
        let (general, instances) = theory.cases(&left, &right);
        let is_proved = left != right && general.proof(Effort::Quick).is_some();
        let broken = instances.into_iter().find(|it| it.counterexample(Depth::Thorough).is_some());
        assert!(
            !is_proved || broken.is_none(),
            "seed {seed}, proved and refuted:\n{}",
            broken.unwrap().source
        );
        refuted[kind] += usize::from(broken.is_some());
        proved[kind] += usize::from(is_proved);
    }
    println!("by theory, {proved:?} are proved and {refuted:?} refuted");
    assert!(proved.iter().chain(&refuted).all(|count| *count > 0), "{proved:?} {refuted:?}");
}
