(** * The typed-store monad *)

Record binding := mkbind { bind_type : ml_type; bind_val : coq_type bind_type }.

(** The store, and the text printed so far, last character first. *)
Record world := mkworld { world_store : list binding; world_text : string }.
Definition empty_world : world := mkworld [] "".

Definition M (A : Type) : Type := world -> outcome world A.

Module Store.
  Definition coerce T (b : binding) : option (coq_type T) :=
    match ml_type_eq_dec (bind_type b) T with
    | left e => Some (eq_rect _ coq_type (bind_val b) _ e)
    | right _ => None
    end.
  Fixpoint find T (n : nat) (s : list binding) : option (coq_type T) :=
    match s, n with [], _ => None | b :: _, O => coerce T b | _ :: s, S n => find T n s end.
  Fixpoint set (n : nat) (b : binding) (s : list binding) : list binding :=
    match s, n with [], _ => [] | _ :: s, O => b :: s | c :: s, S n => c :: set n b s end.
  Definition lookup T (r : loc T) s := find T (loc_id r) s.
  Definition write T (r : loc T) v s := set (loc_id r) (mkbind T v) s.
  Definition fresh T (s : list binding) : loc T := mkloc T (length s).
  Definition push T v (s : list binding) := s ++ [mkbind T v].
End Store.

Definition Ret {A} (a : A) : M A := Returned a.
Definition raise {A} (e : exn) : M A := Raised e.
Definition out_of_fuel {A} : M A := fun _ => OutOfFuel.
Definition ml_exit {A} (status : int) : M A := Exited status.

(** Runs [m], then [k] on its value or [h] on its exception. *)
Definition handle {A B} (m : M A) (k : A -> M B) (h : exn -> M B) : M B := fun w =>
  match m w with
  | Returned a w => k a w
  | Raised e w => h e w
  | Exited status w => Exited status w
  | Fault => Fault
  | OutOfFuel => OutOfFuel
  end.
Definition bind {A B} (m : M A) (k : A -> M B) : M B := handle m k raise.
Definition catch {A} (m : M A) (h : exn -> M A) : M A := handle m Ret h.

Notation "'do' x <- m ; n" := (bind m (fun x => n))
  (at level 200, x name, m at level 99, n at level 200,
   format "'[v' 'do'  x  <-  m ;  '/' n ']'").
Notation "m >> n" := (bind m (fun _ => n)) (at level 100, n at level 200, right associativity).

Definition cnew T (v : coq_type T) : M (loc T) := fun w =>
  Returned (Store.fresh T (world_store w)) (mkworld (Store.push T v (world_store w)) (world_text w)).
Definition cget T (r : loc T) : M (coq_type T) := fun w =>
  match Store.lookup T r (world_store w) with Some v => Returned v w | None => Fault end.
Definition cput T (r : loc T) (v : coq_type T) : M unit := fun w =>
  match Store.lookup T r (world_store w) with
  | Some _ => Returned tt (mkworld (Store.write T r v (world_store w)) (world_text w))
  | None => Fault
  end.
Definition cchk T (r : loc T) : M unit := cget T r >> Ret tt.
Definition print (s : string) : M unit := fun w =>
  Returned tt (mkworld (world_store w) (Prim.reverse_onto s (world_text w))).

Definition table_update {A} (t : int -> A) (i : int) (v : A) : int -> A :=
  fun j => if i =? j then v else t j.
Definition aget T (a : loc (ml_table T)) (i : int) : M (coq_type T) := do t <- cget _ a; Ret (t i).
Definition aput T (a : loc (ml_table T)) (i : int) (v : coq_type T) : M unit :=
  do t <- cget _ a; cput _ a (table_update t i v).

(** Runs in which an assumption of a goal is false end alike on both sides. *)
Definition assume (c : bool) : M unit := if c then Ret tt else raise Types.Assert_failure.

(** The value of a run from the empty store, and the text that it prints. *)
Definition crun {A} (m : M A) : option A :=
  match m empty_world with Returned a _ => Some a | _ => None end.
Definition crun_text {A} (m : M A) : outcome string A :=
  let text w := Prim.reverse_onto (world_text w) "" in
  match m empty_world with
  | Returned a w => Returned a (text w)
  | Raised e w => Raised e (text w)
  | Exited status w => Exited status (text w)
  | Fault => Fault
  | OutOfFuel => OutOfFuel
  end.

(** ** What theorems say *)

(** [===] from one store: the same outcome and text, and the same store cell for cell. *)
Definition eq_at {A} (w : world) (m n : M A) : Prop := m w = n w.

(** [r] is in the store at its type, as is every reference that OCaml code can hold. *)
Definition live T (r : loc T) (w : world) : Prop := exists v, Store.lookup T r (world_store w) = Some v.

(** [f] returns on every argument and does nothing else, and [P] holds of what it returns. *)
Definition pure_function {A B} (P : B -> Prop) (f : A -> M B) : Prop :=
  forall a, exists b, f a = Ret b /\ P b.
Definition any_value {A} (a : A) : Prop := True.

(** [=~=], for a result with no cell and no function. From [w], both sides give the same value or
    exception, print the same text, and leave the same contents in each cell of [w]. *)
Definition equivalent {A} (w : world) (m n : M A) : Prop :=
  let seen (o : outcome world A) :=
    let old x := mkworld (firstn (length (world_store w)) (world_store x)) (world_text x) in
    match o with Returned a x => Returned a (old x) | Raised e x => Raised e (old x) | _ => o end in
  seen (m w) = seen (n w).

Lemma equivalent_crun {A} (m n : M A) : equivalent empty_world m n -> crun m = crun n.
Proof. unfold equivalent, crun. destruct (m _), (n _); congruence. Qed.

(** ** Recursion *)

(** How many constructors a value has. It stops at cells. *)
Fixpoint shape_size (s : Shape.t) : Z :=
  match s with
  | Shape.Constant _ => 1
  | Shape.Block _ fields => 1 + fold_right (fun field sum => shape_size field + sum) 0 fields
  | _ => 0
  end%Z.
Definition ml_size T (v : coq_type T) : Z := shape_size (ml_shape T v).

Module Order.
  Fixpoint smaller (a b : list Z) : bool :=
    match a, b with
    | x :: a, y :: b =>
      if (0 <=? x)%Z && (x <? y)%Z then Nat.eqb (length a) (length b) else (x <=? y)%Z && smaller a b
    | _, _ => false
    end.

  Lemma smaller_length a : forall b, smaller a b = true -> length a = length b.
  Proof.
    induction a as [|x a IH]; intros [|y b]; cbn; try discriminate.
    destruct (_ && _); intro H; f_equal; [now apply Nat.eqb_eq | apply IH].
    now apply andb_prop in H.
  Qed.

  Lemma founded : well_founded (fun a b => smaller a b = true).
  Proof.
    enough (H : forall n a, length a = n -> Acc (fun a b => smaller a b = true) a) by (intro; eauto).
    induction n as [|n IHn]; intros [|x a] L; try discriminate; [constructor; now intros [|]|].
    injection L as L. revert a L. generalize (Z.le_refl x). generalize x at 1 3.
    induction x as [x IHx] using (well_founded_ind (Z.lt_wf 0)). intros y Y a L. revert y Y.
    induction (IHn a L) as [a _ IHa]. intros y Y. constructor. intros [|z b] H; [discriminate|].
    assert (length b = n) by (apply smaller_length in H; cbn in H; congruence).
    cbn in H. destruct (_ && _) eqn:E.
    - apply (IHx z); auto; lia.
    - apply andb_prop in H as []. apply IHa; auto; lia.
  Qed.

  (** Measures of an [int] that falls, that rises, and that goes round until it meets [last]. *)
  Definition falling (n : int) : Z := (to_Z n + 2 ^ 62)%Z.
  Definition rising (n : int) : Z := (2 ^ 62 - to_Z n)%Z.
  Definition gap (last n : int) : Z := ((to_Z n - to_Z last) mod 2 ^ 63)%Z.

  Definition guarded {A} (allowed : bool) (m : M A) : M A := if allowed then m else out_of_fuel.
End Order.

(** Well-founded recursion: a call must make the measure smaller, lexicographically. *)
Definition recursion {A B} (measure : A -> list Z) (F : (A -> M B) -> A -> M B) : A -> M B :=
  Fix (Acc_intro_generator 64 (Inverse_Image.wf_inverse_image _ _ _ measure Order.founded)) _ (fun x again =>
    F (fun y => match Sumbool.sumbool_of_bool (Order.smaller (measure y) (measure x)) with
                | left smaller => again y smaller
                | right _ => out_of_fuel
                end) x).

Lemma recursion_eq {A B} measure (F : (A -> M B) -> A -> M B) x :
  recursion measure F x =
  F (fun y => Order.guarded (Order.smaller (measure y) (measure x)) (recursion measure F y)) x.
Proof.
  unfold recursion at 1. generalize (eq_refl (recursion measure F)). unfold recursion at 1.
  generalize (Acc_intro_generator 64 (Inverse_Image.wf_inverse_image _ _ _ measure Order.founded)). intros founded <-.
  rewrite Init.Wf.Fix_eq; intros; f_equal; apply functional_extensionality; intro y;
    destruct Sumbool.sumbool_of_bool as [E|E]; auto; unfold Order.guarded; now rewrite E at 2 || rewrite E.
Qed.
Global Opaque recursion.

(** The rounds of a [for] loop whose range is not empty. The index never passes [last]. *)
Definition rounds_up {A} (body : int -> M A) (first last : int) : M unit :=
  recursion (fun i => [(to_Z last - to_Z i)%Z])
    (fun again i => body i >> if last <=? i then Ret tt else again (i + 1)) first.
Definition rounds_down {A} (body : int -> M A) (first last : int) : M unit :=
  recursion (fun i => [(to_Z i - to_Z last)%Z])
    (fun again i => body i >> if i <=? last then Ret tt else again (i - 1)) first.
Definition for_up {A} (first last : int) (body : int -> M A) : M unit :=
  if first <=? last then rounds_up body first last else Ret tt.
Definition for_down {A} (first last : int) (body : int -> M A) : M unit :=
  if last <=? first then rounds_down body first last else Ret tt.

Lemma rounds_up_eq {A} (body : int -> M A) i last :
  rounds_up body i last = (body i >> if last <=? i then Ret tt else rounds_up body (i + 1) last).
Proof.
  unfold rounds_up. rewrite recursion_eq. destruct (last <=? i) eqn:E; [reflexivity|].
  cbn [Order.smaller]. now replace (_ && _) with true by lia.
Qed.
Lemma rounds_down_eq {A} (body : int -> M A) i last :
  rounds_down body i last = (body i >> if i <=? last then Ret tt else rounds_down body (i - 1) last).
Proof.
  unfold rounds_down. rewrite recursion_eq. destruct (i <=? last) eqn:E; [reflexivity|].
  cbn [Order.smaller]. now replace (_ && _) with true by lia.
Qed.

Fixpoint while_loop {A} (fuel : nat) (condition : M bool) (body : M A) : M unit :=
  match fuel with
  | O => out_of_fuel
  | S fuel => do c <- condition; if c then body >> while_loop fuel condition body else Ret tt
  end.
