(** ** Equal sums of integers. [ring] is for products, as it takes far longer. *)

Module Sums.
  Inductive t := Atom (n : nat) | Number (c : int) | Plus (a b : t) | Minus (a b : t) | Times (c : int) (a : t).
  Fixpoint value (atoms : list int) (e : t) : int :=
    match e with
    | Atom n => nth n atoms 0 | Number c => c | Times c a => c * value atoms a
    | Plus a b => value atoms a + value atoms b | Minus a b => value atoms a - value atoms b
    end.

  (** A row is a constant, then a coefficient for each atom. *)
  Fixpoint add (r s : list int) : list int :=
    match r, s with x :: r, y :: s => x + y :: add r s | [], _ => s | _, [] => r end.
  Fixpoint row (e : t) : list int :=
    match e with
    | Atom n => repeat 0 (S n) ++ [1] | Number c => [c] | Times c a => map (fun x => c * x) (row a)
    | Plus a b => add (row a) (row b) | Minus a b => add (row a) (map (fun x => -1 * x) (row b))
    end.
  Fixpoint dot (r xs : list int) : int := match r with [] => 0 | c :: r => c * hd 0 xs + dot r (tl xs) end.

  Lemma dot_add r : forall s xs, dot (add r s) xs = dot r xs + dot s xs.
  Proof. induction r; intros [|] xs; cbn [add dot]; rewrite ?IHr; ring. Qed.
  Lemma dot_scale c r : forall xs, dot (map (fun x => c * x) r) xs = c * dot r xs.
  Proof. induction r; intro xs; cbn [map dot]; rewrite ?IHr; ring. Qed.
  Lemma dot_atom n : forall xs, dot (repeat 0 n ++ [1]) xs = nth n xs 0.
  Proof.
    induction n; intro xs; cbn [repeat app dot]; rewrite ?IHn.
    - replace (nth 0 xs 0) with (hd 0 xs) by (destruct xs; reflexivity). ring.
    - replace (nth (S n) xs 0) with (nth n (tl xs) 0) by (destruct xs, n; reflexivity). ring.
  Qed.
  Lemma dot_row atoms e : dot (row e) (1 :: atoms) = value atoms e.
  Proof.
    induction e; cbn [row value]; rewrite ?dot_add, ?dot_scale, ?IHe, ?IHe1, ?IHe2;
      [ apply (dot_atom (S n)) | cbn [dot hd]; ring | reflexivity | ring | reflexivity ].
  Qed.
  Lemma dot_zero r : forallb (PrimInt63.eqb 0) r = true -> forall xs, dot r xs = 0.
  Proof.
    induction r; [reflexivity|]. intros [<-%Uint63.eqb_spec H]%andb_prop xs. cbn [dot]. rewrite (IHr H). ring.
  Qed.
  Lemma equal atoms a b : forallb (PrimInt63.eqb 0) (row (Minus a b)) = true -> value atoms a = value atoms b.
  Proof.
    intro H. apply (Replay.int_moved (eq_refl 0)). change (value atoms (Minus a b) = 0).
    rewrite <- dot_row. now apply dot_zero.
  Qed.

  Ltac is_number t := lazymatch t with
    | _ _ => fail | match _ with _ => _ end => fail
    | _ => tryif first [ is_var t | is_const t ] then fail else idtac
    end.
  Ltac place x atoms n k := lazymatch atoms with
    | [] => k n constr:([x])
    | ?y :: ?rest =>
      tryif constr_eq x y then k n atoms
      else place x rest constr:(S n) ltac:(fun n rest => k n constr:(y :: rest))
    end.
  (** Calls [k] on [t] as a sum, and on [atoms] with those that are new. *)
  Ltac read t atoms k :=
    let both join a b := read a atoms ltac:(fun a atoms => read b atoms ltac:(fun b => k constr:(join a b))) in
    let atom _ := place t atoms O ltac:(fun n => k constr:(Atom n)) in
    lazymatch t with
    | ?a + ?b => both Plus a b
    | ?a - ?b => both Minus a b
    | ?c * ?a => tryif is_number c then read a atoms ltac:(fun a => k constr:(Times c a)) else atom tt
    | _ => tryif is_number t then k constr:(Number t) atoms else atom tt
    end.
  Ltac has_product t := lazymatch t with
    | ?a + ?b => first [ has_product a | has_product b ]
    | ?a - ?b => first [ has_product a | has_product b ]
    | ?c * ?a => tryif is_number c then has_product a else idtac
    end.
  Ltac same_sum := lazymatch goal with
    | |- _ = _ :> Z => ring
    | |- ?a = ?b =>
      tryif first [ has_product a | has_product b ] then ring else
      read a (@nil int) ltac:(fun a atoms => read b atoms ltac:(fun b atoms =>
        lazymatch eval lazy in (forallb (PrimInt63.eqb 0) (row (Minus a b))) with
          true => exact (equal atoms a b (eq_refl true)) end))
    end.
End Sums.
