Module Data.
  Import Replay Effect.

  (** ** On flat data, OCaml's order is total, and its equality is identity *)

  Definition agree (P : Prop) (m n : (Shape.t -> Shape.t -> M int) -> M int) : Prop :=
    exists c, (forall k, m k = Ret (Prim.sign c) /\ n k = Ret (Prim.sign (CompOpp c))) /\ (c = Eq <-> P).
  Definition related P s t := agree P (fun k => order k s t) (fun k => order k t s).
  Definition faithful (s : Shape.t) : Prop := forall T a b,
    ml_shape T a = s -> is_flat T = true -> related (a = b) (ml_shape T a) (ml_shape T b).
  Definition fields P xs ys := Forall faithful xs ->
    agree P (fun k => lexicographic (order k) xs ys) (fun k => lexicographic (order k) ys xs).
  Definition parts (s : Shape.t) := match s with Shape.Block _ xs => xs | _ => [] end.
  Definition step P s t := Forall faithful (parts s) -> related P s t.

  Lemma agree_iff P Q m n : agree P m n -> (P <-> Q) -> agree Q m n.
  Proof. intros (c & H & E) F. exists c. split; [exact H | exact (iff_trans E F)]. Qed.
  Lemma integers a b : agree (a = b) (fun _ => Ret (int_order a b)) (fun _ => Ret (int_order b a)).
  Proof.
    exists (if a =? b then Eq else if a <=? b then Lt else Gt). rewrite <- Uint63.eqb_spec.
    unfold int_order. destruct (order_cases a b) as [-> ?], (order_cases b a) as [-> _].
    now destruct (a <=? b), (b <=? a).
  Qed.
  Lemma each_char (test : ascii -> bool) :
    forallb test (map ascii_of_nat (seq 0 256)) = true -> forall c, test c = true.
  Proof.
    intros H c. rewrite <- (ascii_nat_embedding c). apply (proj1 (forallb_forall _ _) H), in_map, in_seq.
    split; [apply Nat.le_0_l | apply nat_ascii_bounded].
  Qed.
  Lemma code_bounded c : (0 <= to_Z (Prim.char_code c) <= 255)%Z.
  Proof.
    rewrite <- !Z.leb_le. apply andb_prop. revert c. apply each_char. now vm_compute.
  Qed.
  Lemma code_injective a b : Prim.char_code a = Prim.char_code b <-> a = b.
  Proof.
    split; [|now intros ->]. intro H. apply (f_equal Prim.char_of_code) in H.
    enough (I : forall c, Prim.char_of_code (Prim.char_code c) = c) by now rewrite !I in H.
    intro c. apply Ascii.eqb_eq. revert c. apply each_char. now vm_compute.
  Qed.
  Lemma texts a b : related (a = b) (Shape.Text a) (Shape.Text b).
  Proof.
    exists (String.compare a b). rewrite <- String.compare_antisym. repeat split; [apply String.compare_eq_iff|].
    intros ->. generalize (String.compare_antisym b b). now destruct (String.compare b b).
  Qed.
  Lemma wides a b : related (a = b) (Shape.Wide a) (Shape.Wide b).
  Proof. exists (Z.compare a b). rewrite <- Z.compare_antisym. split; [easy | apply Z.compare_eq_iff]. Qed.

  Lemma no_fields : fields True [] [].
  Proof. now exists Eq. Qed.
  Lemma more_fields T x y {P xs ys} :
    is_flat T = true -> fields P xs ys -> fields (x = y /\ P) (ml_shape T x :: xs) (ml_shape T y :: ys).
  Proof.
    intros F R A. destruct (Forall_inv A T x y eq_refl F) as (c & C & E), (R (Forall_inv_tail A)) as (d & D & G).
    exists (match c with Eq => d | _ => c end). split.
    - intro k. cbn [lexicographic]. destruct (C k) as [-> ->]. destruct c; [exact (D k) | easy ..].
    - rewrite <- E, <- G. now destruct c.
  Qed.
  Lemma same_block {P xs ys} Q i : fields P xs ys -> (P <-> Q) -> step Q (Shape.Block i xs) (Shape.Block i ys).
  Proof. intros R E A. unfold related. cbn [order]. rewrite Uint63.eqb_refl. exact (agree_iff _ _ _ _ (R A) E). Qed.
  Lemma same_constant {A} (a : A) i : step (a = a) (Shape.Constant i) (Shape.Constant i).
  Proof. intros _. now apply (agree_iff _ _ _ _ (integers i i)). Qed.

  Definition differ (s t : Shape.t) : bool :=
    match s, t with
    | Shape.Constant i, Shape.Constant j | Shape.Block i _, Shape.Block j _ => negb (i =? j)
    | Shape.Constant _, Shape.Block _ _ | Shape.Block _ _, Shape.Constant _ => true
    | _, _ => false
    end.
  Lemma other_tag T a b : differ (ml_shape T a) (ml_shape T b) = true -> step (a = b) (ml_shape T a) (ml_shape T b).
  Proof.
    intros D _. apply (agree_iff False).
    - revert D. generalize (ml_shape T a) (ml_shape T b). intros s t.
      destruct s; try discriminate; destruct t; try discriminate; [| now exists Lt | now exists Gt |];
        intros D%Bool.negb_true_iff; pose proof (proj1 (Uint63.eqb_false_spec _ _) D) as N;
        unfold related; cbn [order]; rewrite ?D, ?(proj2 (Uint63.eqb_false_spec _ _) (not_eq_sym N));
        now apply (agree_iff _ _ _ _ (integers _ _)).
    - split; [easy | intros ->]. destruct (ml_shape T b); cbn [differ] in D; now rewrite ?Uint63.eqb_refl in D.
  Qed.

  (** The size of a constructor lists its fields with their codes. *)
  Ltac with_fields T a b k :=
    let xs := size_of (ml_size T a) in let ys := size_of (ml_size T b) in
    lazymatch constr:((xs, ys)) with ((_ + ?xs)%Z, (_ + ?ys)%Z) => k xs ys end.
  Ltac each_field F xs ys := lazymatch constr:((xs, ys)) with
    | ((ml_size ?T ?x + ?xs)%Z, (ml_size _ ?y + ?ys)%Z) =>
      eapply (more_fields T x y);
      [ revert F; cbn [is_flat]; repeat lazymatch goal with |- context [is_flat ?U] => destruct (is_flat U) end; easy
      | each_field F xs ys ]
    | _ => exact no_fields
    end.
  Ltac one_constructor F := lazymatch goal with |- step _ (ml_shape ?T ?a) (ml_shape _ ?b) =>
    let f := head_of a in let g := head_of b in
    tryif constr_eq f g then
      lazymatch eval hnf in (ml_shape T a) with
      | Shape.Constant ?i => exact (same_constant a i)
      | Shape.Block ?i _ =>
        let R := fresh in
        eassert (R : fields _ _ _) by with_fields T a b ltac:(fun xs ys => each_field F xs ys);
        refine (same_block _ i R _); clear; types; intuition congruence
      end
    else exact (other_tag T a b eq_refl) end.

  Lemma all_faithful : forall s, faithful s.
  Proof.
    assert (S : forall s, Forall faithful (parts s) -> faithful s).
    { intros s A T a b <- F. revert A. change (step (a = b) (ml_shape T a) (ml_shape T b)).
      destruct T; try discriminate F;
        first [ exact (fun _ => integers a b) | exact (fun _ => texts a b) | exact (fun _ => wides a b)
              | exact (fun _ => agree_iff _ _ _ _ (integers _ _) (code_injective a b))
              | lazymatch goal with |- step _ (ml_shape ?T _) _ => open_value T a; open_value T b end; one_constructor F ]. }
    fix IH 1. intro s. apply S. destruct s as [| | | | |? xs| | | |]; try apply Forall_nil.
    induction xs; [apply Forall_nil | apply Forall_cons; [apply IH | assumption]].
  Qed.

  Definition decides (test : bool) (P : Prop) : Prop := test = true <-> P.
  Lemma flat_order T : is_flat T = true -> forall a b, exists c,
    compare T a b = Ret (Prim.sign c) /\ compare T b a = Ret (Prim.sign (CompOpp c)) /\ (c = Eq <-> a = b).
  Proof.
    intros F a b. destruct (all_faithful _ T a b eq_refl F) as (c & C & E). exists c.
    split; [|split; [|exact E]]; apply functional_extensionality; intro w; unfold compare; cbn [layers];
      [ now rewrite (proj1 (C _)) | now rewrite (proj2 (C _)) ].
  Qed.
  Lemma result_of_value {A} (d v : A) : result_or d (Ret v) = v.
  Proof. reflexivity. Qed.
  Lemma flat_decides T : is_flat T = true -> forall a b, decides (ml_eqb T a b) (a = b).
  Proof.
    intros F a b. destruct (flat_order T F a b) as (c & C & _ & E). unfold decides, ml_eqb.
    rewrite C, result_of_value, <- E. now destruct c.
  Qed.
  Lemma flat_ordered T :
    is_flat T = true -> ordered T (ml_eqb T) (fun a b => if ml_eqb T a b then true else ml_precedes T a b).
  Proof.
    intros F a b. destruct (flat_order T F a b) as (c & C & D & _). exists c. unfold ml_eqb, ml_precedes.
    rewrite C, D, !result_of_value. now destruct c.
  Qed.
  Lemma bool_ordered : ordered ml_bool (fun a b => if a then b else if b then false else true)
    (fun a b => if b then true else if a then false else true).
  Proof. intros [|] [|]; [exists Eq | exists Gt | exists Lt | exists Eq]; repeat split. Qed.
  Lemma same_tests {a b P Q} : decides a P -> decides b Q -> (P <-> Q) -> a = b.
  Proof. intros A B E. apply Bool.eq_true_iff_eq. exact (iff_trans A (iff_trans E (iff_sym B))). Qed.
  Lemma char_ordered : ordered ml_char (ml_eqb ml_char) (fun a b => Prim.char_code a <=? Prim.char_code b).
  Proof.
    intros a b. rewrite <- (same_tests (Uint63.eqb_spec _ _) (flat_decides ml_char eq_refl a b) (code_injective a b)).
    exact (int_ordered (Prim.char_code a) (Prim.char_code b)).
  Qed.
  Global Opaque ml_eqb ml_precedes.

  (** ** The kernel's canonical forms of equalities and texts *)

  Lemma both_decide {a b P Q} : decides a P -> decides b Q -> decides (if a then b else false) (P /\ Q).
  Proof. unfold decides. intros <- <-. apply Bool.andb_true_iff. Qed.
  Lemma true_decides : decides true True. Proof. easy. Qed.
  Lemma false_decides : decides false False. Proof. easy. Qed.
  Lemma bools_decide (a b : bool) : decides (if a then b else if b then false else true) (a = b).
  Proof. now destruct a, b. Qed.
  Lemma append_assoc a b c : ((a ++ b) ++ c = a ++ b ++ c)%string.
  Proof. induction a; [reflexivity | apply (f_equal (String _)); assumption]. Qed.
  Lemma append_empty a : (a ++ "" = a)%string.
  Proof. induction a; [reflexivity | apply (f_equal (String _)); assumption]. Qed.

  Ltac is_data t := lazymatch t with ?f ?x => is_data f; is_data x | _ => is_constructor t end.
  Ltac decider T a b := lazymatch T with
    | ml_int => constr:(Uint63.eqb_spec a b : decides (a =? b) (a = b))
    | ml_bool => constr:(bools_decide a b)
    | _ => constr:(flat_decides T eq_refl a b)
    end.
  Ltac deciders xs ys := lazymatch constr:((xs, ys)) with
    | ((ml_size ?T ?x + ?xs)%Z, (ml_size _ ?y + ?ys)%Z) =>
      let first := decider T x y in let rest := deciders xs ys in constr:(both_decide first rest)
    | _ => true_decides
    end.
  Ltac is_other T a b D :=
    let E := fresh in let own := decider T a b in
    lazymatch type of D with decides ?test _ =>
      assert (E : ml_eqb T a b = test) by (refine (same_tests own D _); clear; types; intuition congruence) end;
    replace_by E; clear E.
  Ltac is_constant T a b constant other :=
    let test := test_for constant other in let D := fresh in
    assert (D : decides test (other = constant)) by (clear; generalize other; intros []; easy);
    is_other T a b D; clear D.
  Ltac evaluate t := let v := eval vm_compute in t in let E := fresh in
    assert (E : t = v) by (vm_compute; reflexivity); replace_by E; clear E.
  Ltac equality T a b := lazymatch T with
    | ml_string => is_data a; is_data b; evaluate (ml_eqb T a b)
    | ml_char => is_data a; is_data b; evaluate (ml_eqb T a b)
    | _ =>
      tryif (constructed a; constructed b) then
        (let f := head_of a in let g := head_of b in
         tryif constr_eq f g
         then with_fields T a b ltac:(fun xs ys => let D := deciders xs ys in is_other T a b D)
         else is_other T a b false_decides)
      else first [ is_constant T a b a b | is_constant T a b b a ]
    end.
  Ltac canonical := repeat match goal with
    | |- context [String.eqb ?a ?b] =>
      replace_by (same_tests (String.eqb_eq a b) (flat_decides ml_string eq_refl a b) (iff_refl _))
    | |- context [Ascii.eqb ?a ?b] =>
      replace_by (same_tests (Ascii.eqb_eq a b) (flat_decides ml_char eq_refl a b) (iff_refl _))
    | |- context [Prim.char_code ?c] => is_data c; evaluate (Prim.char_code c)
    | |- context [Prim.string_of_int ?n] => tryif ground n then evaluate (Prim.string_of_int n) else cancels n
    | |- context [((?a ++ ?b) ++ ?c)%string] => replace_by (append_assoc a b c)
    | |- context [(?a ++ "")%string] => replace_by (append_empty a)
    | |- context [String.append] => progress cbn [String.append]
    | |- context [ml_eqb ?T ?a ?b] => equality T a b
    end.
End Data.

Ltac char_bounds c ::= generalize (Data.code_bounded c).
Ltac canonical_data ::= Data.canonical.
Ltac identity_test T ::= constr:(Data.flat_decides T eq_refl).
Ltac order_of T ::= lazymatch T with
  | ml_int => Replay.int_ordered
  | ml_bool => Data.bool_ordered
  | ml_char => Data.char_ordered
  | _ => constr:(Data.flat_ordered T eq_refl)
  end.
