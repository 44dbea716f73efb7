(** A file that needs more gives these another meaning below. *)
Ltac unfold_constants := idtac.
Ltac canonical_data := idtac.
Ltac char_bounds c := idtac.
Ltac identity_test T := fail.
Ltac order_of T := lazymatch T with ml_int => Replay.int_ordered end.

Module Tactics.
  Import Replay.

  (** Terms are compared as they are written, so the types that Coq infers are put in one form. *)
  Ltac types := fold coq_type in *; cbn [coq_type] in *.
  Ltac normal t := lazymatch t with
    | int => t | M unit => t | M int => t
    | _ => let t := eval fold coq_type in t in eval cbn [coq_type] in t
    end.
  Ltac head_of t := lazymatch t with ?f _ => head_of f | _ => t end.
  Ltac constructed t := let c := head_of t in is_constructor c.
  Ltac is_type t := lazymatch type of t with ml_type => idtac | Set => idtac | Type => idtac end.
  Ltac is_literal t := lazymatch t with
    | _ _ => fail | match _ with _ => _ end => fail
    | _ => tryif is_var t then fail else idtac
    end.
  Ltac keep facts := let H := fresh in generalize facts; clear; intro H; types;
    repeat match goal with H : _ /\ _ |- _ => destruct H end.
  Ltac replace_by E := lazymatch type of E with ?a = ?b =>
    pattern a; refine (eq_ind_r _ _ E); cbv beta end.
  Ltac reduce := reduce_observers; canonical_data.
  Ltac test_of t := lazymatch t with match ?c with _ => _ end => test_of c | _ => t end.

  (** ** Arithmetic and logic *)

  Ltac sizes := repeat match goal with |- context [ml_size ?T ?v] =>
    generalize (size_positive T v); generalize (ml_size T v); intros ? ? end.
  Ltac revert_facts := repeat match goal with H : _ = _ |- _ => revert H end.
  Ltac forget t := generalize t; intro.
  Ltac opaque_parts := repeat match goal with
    | |- context [match ?c with true => ?a | false => ?b end] => forget (if c then a else b)
    | |- context [?a * ?b] => assert_fails (idtac; is_literal a); forget (a * b)
    | |- context [?a / ?b] => forget (a / b)
    | |- context [?a mod ?b] => forget (a mod b)
    end.
  Ltac wrapping t := lazymatch t with
    | ?a + ?b => let a := wrapping a in let b := wrapping b in constr:(wraps_add a b)
    | ?a - ?b => let a := wrapping a in let b := wrapping b in constr:(wraps_sub a b)
    | ?a * ?b => let a := wrapping a in let b := wrapping b in constr:(wraps_mul a b)
    | _ => constr:(wraps_atom t)
    end.
  Ltac exact_test H := lazymatch type of H with
    | (?a <=? ?b) = ?t => exact_test (eq_trans (eq_sym (ZifySint63.leb_le a b)) H)
    | (?a =? ?b) = ?t => exact_test (eq_trans (eq_sym (ZifySint63.eqb_eq a b)) H)
    | (?a <=? ?b)%Z = true => generalize (proj1 (Z.leb_le a b) H)
    | (?a <=? ?b)%Z = false => generalize (proj1 (Z.leb_gt a b) H)
    | (?a <? ?b)%Z = true => generalize (proj1 (Z.ltb_lt a b) H)
    | (?a <? ?b)%Z = false => generalize (proj1 (Z.ltb_ge a b) H)
    | (?a =? ?b)%Z = true => generalize (proj1 (Z.eqb_eq a b) H)
    | (?a =? ?b)%Z = false => generalize (proj1 (Z.eqb_neq a b) H)
    | (if ?a then ?b else false) = true =>
      exact_test (proj1 (andb_prop a b H)); exact_test (proj2 (andb_prop a b H))
    | _ => generalize H
    end.
  Ltac bounded n := generalize (ZifySint63.to_Z_bounded n); generalize (to_Z n); intro.
  Ltac exact_sum n := let proof := wrapping n in let E := fresh in destruct proof as [? E]; revert E; bounded n.
  Ltac exact_values :=
    repeat lazymatch goal with
      | |- context [to_Z (?a + ?b)] => exact_sum (a + b)
      | |- context [to_Z (?a - ?b)] => exact_sum (a - b)
      | |- context [to_Z (?a * ?b)] => exact_sum (a * b)
      | |- context [to_Z (Prim.char_code ?c)] => char_bounds c; bounded (Prim.char_code c)
      | |- context [to_Z ?n] =>
        tryif is_literal n then (let z := eval vm_compute in (to_Z n) in change (to_Z n) with z) else bounded n
      end.

  (** [lia] alone takes two unknowns for each operation and cases for each test, and is far slower. *)
  Ltac linear :=
    repeat match goal with H : _ = _ |- _ => exact_test H; clear H end; exact_values;
    first [ xlia zchecker | lia ].
  Ltac arithmetic facts := exfalso; keep facts; revert_facts; sizes; opaque_parts; intros; linear.

  (** Propositional reasoning, with the kernel's conditions as atoms. *)
  Ltac propositional :=
    cbv beta iota in *;
    lazymatch goal with
    | H : true = false |- _ => discriminate H
    | H : false = true |- _ => discriminate H
    | |- _ /\ _ => split; propositional
    | |- true = true => reflexivity
    | |- false = false => reflexivity
    | H : (if ?c then _ else _) = _ :> bool |- _ =>
      let a := test_of c in first [ assumption | destruct a eqn:?; propositional ]
    | |- (if ?c then _ else _) = _ :> bool => let a := test_of c in destruct a eqn:?; propositional
    | _ => first [ assumption | congruence ]
    end.
  Ltac logic facts := keep facts; propositional.

  (** ** Terms that differ only as the kernel's canonical forms do *)

  Ltac compare_measures :=
    try lazymatch goal with |- Order.smaller [?x] [?y] = true => refine (one_smaller x y _) end;
    cbv beta iota delta [andb Order.smaller length Nat.eqb];
    repeat lazymatch goal with |- context [if ?c then _ else _] =>
      let a := test_of c in destruct a eqn:?; cbv beta iota; try discriminate; try reflexivity end;
    revert_facts; lazymatch goal with
    | |- context [_ / _] => lia | |- context [_ mod _] => lia
    | _ => opaque_parts; intros; linear
    end.
  Ltac descends :=
    reduce; unfold Order.falling, Order.rising, Order.gap; split_sizes; sizes;
    repeat match goal with H : _ = _ :> ?T |- _ => assert_fails (constr_eq T bool); clear H end;
    compare_measures.

  Ltac run :=
    cbv beta iota zeta;
    lazymatch goal with
    | |- ?m = _ =>
      let by_order law T a b :=
        tryif (let H := order_of T in replace_by (law _ _ _ H a b)) then run else idtac in
      let expand first := lazymatch first with
        | Order.guarded ?c ?call =>
          rewrite (unguarded c call) by descends; run
        | Effect.same ml_int _ _ => rewrite same_int; run
        | Effect.same (ml_ref _) _ _ => rewrite same_ref; run
        | Effect.compare ?T ?a ?b => by_order (@compare_by) T a b
        | Effect.equal ?T ?a ?b => by_order (@equal_by) T a b
        | Effect.not_equal ?T ?a ?b => by_order (@not_equal_by) T a b
        | Effect.less ?T ?a ?b => by_order (@less_by) T a b
        | Effect.less_equal ?T ?a ?b => by_order (@less_equal_by) T a b
        | Effect.greater ?T ?a ?b => by_order (@greater_by) T a b
        | Effect.greater_equal ?T ?a ?b => by_order (@greater_equal_by) T a b
        | _ => idtac
        end in
      let by_law law := refine (eq_trans law _); run in
      lazymatch m with
      | bind (Ret ?v) ?k => refine (pass_value k _ v _); run
      | bind (raise ?e) ?k => refine (pass_raise k _ e _)
      | @bind ?B ?C (@bind ?A _ ?m ?k) ?k' => by_law (@bind_bind A B C m k k')
      | @bind ?B ?C (@handle ?A _ ?m ?k ?h) ?k' => by_law (@bind_handle A B C m k h k')
      | bind ?first _ => expand first
      | handle (Ret ?v) ?k ?h => refine (handle_value k h _ v _); run
      | handle (raise ?e) ?k ?h => refine (handle_raise k h _ e _); run
      | @handle ?B ?C (@bind ?A _ ?m ?k) ?k' ?h => by_law (@handle_bind A B C m k k' h)
      | @handle ?B ?C (@handle ?A _ ?m ?k ?h) ?k' ?h' => by_law (@handle_handle A B C m k h k' h')
      | handle (cnew ?T ?v) ?k ?h => by_law (handle_quiet _ k h (new_quiet T v))
      | handle (cget ?T ?r) ?k ?h => by_law (handle_quiet _ k h (get_quiet T r))
      | handle (cput ?T ?r ?v) ?k ?h => by_law (handle_quiet _ k h (put_quiet T r v))
      | handle (print ?s) ?k ?h => by_law (handle_quiet _ k h (print_quiet s))
      | handle ?first _ _ => expand first
      | _ => expand m
      end
    end.

  Ltac focus_of m := lazymatch m with bind ?m _ => m | handle ?m _ _ => m | _ => m end.
  Ltac branches t := lazymatch t with match _ with _ => _ end => idtac end.

  (** Calls [k] on the parts of a polynomial, until it succeeds on one. *)
  Ltac some_atom t k :=
    let either a b := first [ some_atom a k | some_atom b k ] in
    lazymatch t with
    | ?a + ?b => either a b | ?a - ?b => either a b | ?a * ?b => either a b
    | (?a + ?b)%Z => either a b | (?a - ?b)%Z => either a b | (?a * ?b)%Z => either a b
    | _ => k t
    end.

  (** A call of a function that is part of a record or a tuple. *)
  Ltac projects t := let f := head_of t in is_projection f.
  Ltac is_atom_of x t := some_atom t ltac:(fun y => constr_eq x y).
  Ltac is_comparison t := lazymatch t with _ <=? _ => idtac | _ =? _ => idtac | same_loc _ _ => idtac | ml_eqb _ _ _ => idtac end.
  Ltac same_call a b := lazymatch a with
    | _ + _ => fail | _ - _ => fail | _ * _ => fail | (_ + _)%Z => fail | (_ - _)%Z => fail | (_ * _)%Z => fail
    | _ _ => let f := head_of a in let g := head_of b in constr_eq f g
    end.
  Ltac ground t :=
    lazymatch t with
    | ?a + ?b => ground a; ground b | ?a - ?b => ground a; ground b | ?a * ?b => ground a; ground b
    | _ => is_literal t
    end.

  (** Computes a polynomial whose variables cancel. *)
  Ltac simplified t := tryif is_literal t then idtac else tryif assert_fails (idtac; Sums.has_product t) then
    Sums.read t (@nil int) ltac:(fun e atoms => let c := eval lazy in (hd 0 (Sums.row e)) in
      let E := fresh in assert (E : t = c) by Sums.same_sum; replace_by E; clear E) else
    (let n := fresh "n" in let E := fresh in remember t as n eqn:E; ring_simplify in E;
     lazymatch type of E with _ = ?value => is_literal value end; subst n).


  Ltac cancels t := lazymatch t with _ + _ => simplified t | _ - _ => simplified t | _ * _ => simplified t end.
  Ltac units := repeat match goal with u : unit |- _ => destruct u end.

  (* The first cases only save time. *)
  Ltac alike :=
    lazymatch goal with
    | |- bind (cput _ _ _) _ = bind (cput _ _ _) _ => alike_binds
    | |- bind (cget _ _) _ = bind (cget _ _) _ => alike_binds
    | |- cput ?T ?r ?a = cput ?T ?r ?b =>
      tryif constr_eq a b then exact eq_refl else (refine (f_equal (cput T r) (_ : a = b)); types; alike)
    | |- @eq ?A ?a ?b =>
      tryif constr_eq a b then reflexivity else
      lazymatch normal A with
      | M ?B => tryif constr_eq A (M B) then alike_computations else (change (@eq (M B) a b); alike_computations)
      | ml_type => reflexivity
      | int => change (@eq int a b); reduce; alike_numbers
      | Z => reduce; split_sizes; alike_numbers
      | _ -> _ =>
        lazymatch constr:((a, b)) with
        | (_ _, _ _) => first [ alike_parts | alike_functions ]
        | _ => alike_functions
        end
      | _ => reduce; alike_values
      end
    end
  with alike_binds :=
    lazymatch goal with |- @bind ?A ?B ?m ?k = bind ?n ?k' =>
      tryif (constr_eq m n; constr_eq k k') then exact eq_refl else
      lazymatch A with
      | unit => tryif constr_eq k k' then (refine (@same_rest A B m n k _); alike) else
                (refine (@both_steps B m n k k' _ _); [ alike | cbv beta; alike ])
      | _ => refine (@both_binds A B m n k k' _ _); [ alike | intro; units; cbv beta; alike ]
      end
    end
  with alike_functions :=
    apply functional_extensionality; intro; units; cbv beta; alike
  with alike_parts :=
    lazymatch goal with
    | |- ?f ?a = ?g ?b =>
      tryif is_type a then reflexivity else
      (refine (apply_both f g a b _ _); [ tryif constr_eq f g then reflexivity else alike_parts | alike ])
    end
  with alike_computations :=
    (* Unification may reduce the test at the head of the other side. *)
    run; repeat (symmetry; progress run; symmetry; run);
    lazymatch goal with |- ?m = ?n =>
      tryif constr_eq m n then reflexivity else
      let a := focus_of m in let b := focus_of n in
      tryif first [ branches a | branches b ]
      then tryif progress reduce then alike
           else first [ assert_fails (constr_eq a m); branches a; branches b; alike_parts | by_cases a b ]
      else tryif (first [ projects a | projects b ]; progress reduce) then alike
      else lazymatch goal with
        | |- bind _ _ = bind _ _ => alike_binds
        | |- handle _ _ _ = handle _ _ _ => alike_parts
        | |- handle _ _ _ = bind ?m ?k => rewrite (as_handler k m); alike_parts
        | |- bind _ _ = handle _ _ _ => symmetry; alike
        | |- handle _ _ _ = _ => refine (eq_trans _ (eq_sym (bind_ret n))); alike
        | |- bind _ _ = _ => refine (eq_trans _ (eq_sym (bind_ret n))); alike_parts
        | |- _ = bind _ _ => symmetry; alike
        | |- _ = handle _ _ _ => symmetry; alike
        | _ => alike_parts
        end
    end
  with alike_values :=
    lazymatch goal with |- ?a = ?b =>
      tryif constr_eq a b then reflexivity else
      tryif first [ branches a | branches b ] then by_cases a b else
      lazymatch goal with
      | |- _ = _ :> bool => first [ alike_tests | by_cases a b ]
      | |- _ = _ :> unit => destruct a, b; reflexivity
      | |- _ = _ :> string => alike_texts
      | _ => alike_parts
      end
    end
  with alike_texts := first [ reflexivity | alike_parts ]
  with alike_tests :=
    lazymatch goal with
    | |- (_ =? _) = (_ =? _) => apply eqb_moved; alike_but_for_sign
    | |- (_ =? _)%Z = (_ =? _)%Z => apply exact_eqb_moved; alike_but_for_sign
    | |- (_ <=? _)%Z = (_ <=? _)%Z => apply leb_moved; alike
    | |- same_loc ?r ?q = same_loc _ _ => first [ alike_parts | rewrite (Model.same_sym r q); alike_parts ]
    | |- ml_eqb ?T ?a ?b = ml_eqb _ _ _ =>
      let D := identity_test T in first [ alike_parts | refine (eq_trans (test_sym D a b) _); alike_parts ]
    | _ => alike_parts
    end
  with alike_but_for_sign :=
    lazymatch goal with |- ?a = ?b \/ _ =>
      first [ left; Sums.same_sum | right; Sums.same_sum | merge_some a b; alike_but_for_sign
            | merge_some b a; alike_but_for_sign | left; alike | right; alike ]
    end
  with alike_numbers :=
    lazymatch goal with |- ?a = ?b =>
      first [ constr_eq a b; reflexivity | same_call a b; alike_parts | Sums.same_sum
            | merge_some a b; alike | merge_some b a; alike
            | match goal with |- context [match ?c with _ => _ end] => by_test c end ]
    end
  (* Makes an atom that only [a] has the same as another, or computes it. *)
  with merge_some a b :=
    some_atom a ltac:(fun x =>
      lazymatch x with _ _ => idtac | match _ with _ => _ end => idtac end;
      assert_fails (idtac; is_atom_of x b);
      first [ computed x
            | some_atom b ltac:(fun y => assert_fails (idtac; is_atom_of y a); merge_atoms x y)
            | some_atom a ltac:(fun y => merge_atoms x y) ])
  with computed x :=
    let value := lazymatch x with
      | to_Z ?n => n | ?n / ?d => constr:(n + d) | ?n mod ?d => constr:(n + d) end in
    tryif ground value then (let v := eval vm_compute in x in change x with v) else
      lazymatch x with to_Z ?n => cancels n | _ ?n ?d => ground d; cancels n end
  with merge_atoms x y :=
    assert_fails (constr_eq x y);
    let E := fresh in
    tryif (branches x; branches y) then assert (E : x = y) by by_cases x y else
      (let f := head_of x in let g := head_of y in constr_eq f g; assert (E : x = y) by alike_parts);
    replace_by E; clear E
  (* Takes both cases of the first test of [a], which may be that of [b] in another form. *)
  with by_cases a b :=
    tryif first [ branches a | assert_fails (idtac; branches b); assert_fails (idtac; constructed a) ] then
      let c := test_of a in
      let d := test_of b in let E := fresh in
      tryif (branches b; is_comparison c;
             first [ constr_eq c d | assert (E : d = c :> bool) by alike_tests; replace_by E; clear E ])
      then destruct c eqn:E; reduce; first [ alike | refuted E | impossible ]
      else by_test c
    else (assert_fails (idtac; constructed b); by_test b)
  with by_test t :=
    let c := test_of t in
    let cases := lazymatch c with
      | _ <=? _ => c | _ =? _ => c | (_ <=? _)%Z => c | (_ =? _)%Z => c | same_loc _ _ => c
      | _ ?x => lazymatch is_test c with true => test_of x | false => c end
      | _ => c
      end in
    tryif is_var cases then destruct cases; reduce; alike else
    let E := fresh in destruct cases eqn:E; reduce; first [ refuted E | alike | impossible ]
  with refuted E :=
    lazymatch type of E with
    | same_loc ?r ?q = false => first [ constr_eq r q; now rewrite Model.same_refl in E | clash E ]
    | ml_eqb ?T ?a ?b = false =>
      let D := identity_test T in
      first [ clash E | exfalso; apply (Bool.eq_true_false_abs _ (proj2 (D a b) ltac:(types; alike)) E) ]
    | _ => clash E
    end
  with clash E :=
    lazymatch type of E with
    | ?c = ?truth :> bool =>
      let other := eval cbv in (negb truth) in
      first [ match goal with H : ?d = other |- _ =>
                let F := fresh in assert (F : c = d) by alike_tests; congruence end
            | constant_test E | inner_test E ]
    end
  (* The kernel may have decided a test within the operands. *)
  with inner_test E :=
    lazymatch type of E with context [if ?c then _ else _] =>
      let a := test_of c in let F := fresh in
      destruct a eqn:F in E; cbv beta iota in E; first [ refuted F | refuted E ]
    end
  with constant_test E :=
    lazymatch type of E with
    | (?a <=? ?b) = _ => settled E a b
    | (?a =? ?b) = _ => settled E a b
    | (_ <=? _)%Z = _ => exfalso; revert E; clear; split_sizes; sizes; lia
    | (_ =? _)%Z = _ => exfalso; revert E; clear; opaque_parts; lia
    end
  with settled E a b :=
    exfalso; revert E; clear;
    first [ ground a; ground b; vm_compute; discriminate
          | lazymatch constr:((a, b)) with
            | (-4611686018427387904, _) => idtac | (_, 4611686018427387903) => idtac end; lia
          | lazymatch goal with
            | |- (_ =? _) = _ -> _ =>
              rewrite (eqb_moved a b (a - b) 0) by (left; Sums.same_sum);
              first [ simplified (a - b) | replace (a - b) with 0 by alike ];
              vm_compute; discriminate
            | |- (_ <=? _) = false -> _ => replace b with a by alike; lia
            end
          | simplified a; simplified b; vm_compute; discriminate ]
  with impossible := lazymatch goal with |- _ = _ :> M _ => exfalso end; revert_facts; split_sizes; sizes; lia.

  Ltac spelt_out :=
    cbv beta iota zeta delta [catch for_up for_down assume int_lt negb andb orb Bool.eqb].
  Ltac same := clear; unfold_constants; types; spelt_out; alike.

  (** ** A fact in another form *)

  (** Unlike [injection], this leaves the fields as they are written. *)
  Ltac same_fields a b :=
    lazymatch constr:((a, b)) with
    | (?f ?x, ?g ?y) => tryif is_type x then idtac else (assert (x = y) by congruence; earlier_fields f g)
    | _ => idtac
    end
  with earlier_fields f g := lazymatch f with _ ?x => tryif is_type x then idtac else same_fields f g | _ => idtac end.
  Ltac unpack := repeat match goal with
    | H : _ /\ _ |- _ => destruct H
    | H : (if ?a then ?b else false) = true |- _ => apply (andb_prop a b) in H
    | H : (if ?a then false else true) = true |- _ => apply (Bool.negb_true_iff a) in H
    | H : Bool.eqb _ _ = true |- _ => apply Bool.eqb_prop in H
    | H : (_ =? _) = true |- _ => apply Uint63.eqb_spec in H
    | H : same_loc _ _ = true |- _ => apply Model.same_eq in H
    | H : ml_eqb ?T ?a ?b = true |- _ => let D := identity_test T in apply (D a b) in H; types
    | H : ?a = ?b |- _ =>
      constructed a; constructed b; first [ discriminate H | same_fields a b; clear H ]
    | H : ?c = true |- _ => lazymatch is_test c with true => lazymatch c with _ ?x =>
        revert H; case_eq x; intros; reduce_all; try discriminate end end
    end.
  Ltac from H :=
    lazymatch type of H with
    | ?a = ?b :> int =>
      apply Uint63.eqb_spec; refine (eq_trans _ (proj2 (Uint63.eqb_spec a b) H)); same
    | _ => first [ refine (moved H _ _); same | refine (moved (eq_sym H) _ _); same
                 | refine (same_truth H _); same ]
    end.
  Ltac conclude :=
    lazymatch goal with
    | |- _ /\ _ => split; conclude
    | |- (if ?a then ?b else false) = true => apply (andb_true_intro (b1 := a) (b2 := b)); conclude
    | |- (if ?a then false else true) = true => apply (Bool.negb_true_iff a); conclude
    | |- Bool.eqb _ _ = true => apply Bool.eqb_true_iff; conclude
    | |- (_ =? _) = true => apply Uint63.eqb_spec; conclude
    | |- ml_eqb ?T ?a ?b = true => let D := identity_test T in apply (D a b); types; conclude
    | |- same_loc ?r ?q = true => replace q with r by conclude; apply Model.same_refl
    | |- ?a = ?b =>
      first [ match goal with H : _ = _ |- _ => from H end
            | constructed a; constructed b; conclude_parts
            | lazymatch is_test a with true => lazymatch a with ?f ?x =>
                match goal with H : ?c = ?d |- _ =>
                  first [ constructed d; transitivity (f d) | constructed c; transitivity (f c) ];
                  [ apply (f_equal f); from H | reflexivity ] end end end
            | same ]
    end
  with conclude_parts :=
    lazymatch goal with |- ?a = ?b =>
      tryif constr_eq a b then reflexivity else
      lazymatch goal with |- ?f ?x = ?g ?y =>
        tryif is_type x then reflexivity else (refine (apply_both f g x y _ _); [ conclude_parts | conclude ]) end
    end.
  Ltac by_equations :=
    reduce_all; unpack;
    first [ conclude
          | exfalso; match goal with H : ?a = ?b :> int |- _ =>
              apply Uint63.eqb_spec in H; revert H; replace (a =? b) with false by same; discriminate end ].
  Ltac follows fact :=
    let H := fresh in generalize fact; clear; intro H; types;
    lazymatch goal with |- true = _ => symmetry | |- false = _ => symmetry | _ => idtac end;
    first [ lazymatch type of H with ?a = ?b :> bool =>
              lazymatch goal with |- _ = b :> bool => refine (eq_trans _ H); same end end
          | lazymatch type of H with
            | _ <> _ =>
              lazymatch goal with |- _ <> _ => intro | _ => apply Bool.not_true_is_false; intro end;
              apply H; clear H; by_equations
            | _ => by_equations
            end ].
End Tactics.
Import Tactics.
