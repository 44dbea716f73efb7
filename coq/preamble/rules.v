(** ** The kernel's rules *)

Module Rules.
  Import Replay.

  Ltac alive := first
    [ assumption | eapply stores_live; eassumption
    | lazymatch goal with |- live _ _ ?w =>
        match goal with G : grows _ ?w' |- _ => constr_eq w w'; apply G; alive end end ].
  Ltac by_age :=
    match goal with F : newer ?r _ |- same_loc _ ?q = false => constr_eq r q; apply F; alive end.
  Ltac apart_by_age := first [ by_age | rewrite Model.same_sym; by_age ].
  Ltac apart_by_types :=
    let E := fresh in
    apply Bool.not_true_is_false; intro E; apply Model.same_type in E; revert E; clear; intro E;
    repeat match goal with
      | H : ?T = ?U :> ml_type |- _ =>
        first [ discriminate H | subst T | subst U | constructed T; constructed U; injection H; clear H; intros
              | apply (f_equal (fun T => Tree.size (Code.encode T))) in H;
                cbn [Code.encode Tree.size] in H; lia ]
      end.

  Ltac on_left step :=
    lazymatch goal with
    | |- total _ => eapply step_total; [ intro; step | ]
    | _ => eapply step_left; [ step | ]
    end; cbv beta.
  Ltac on_right step := eapply step_right; [ step | ]; cbv beta.
  Tactic Notation "on_left" tactic3(step) := on_left step.
  Tactic Notation "on_right" tactic3(step) := on_right step.

  (** A side in another form, by the monad laws. *)
  Tactic Notation "left_is" uconstr(m) :=
    lazymatch goal with
    | |- @total ?A _ => refine (@step_total A _ m _ _); [ intro; apply eq_at_refl; same | ]
    | |- @holds ?A ?j ?w ?l ?r => refine (@left_equal A j w l m r _ _); [ same | ]
    end; fold coq_type; cbn [coq_type].
  Tactic Notation "right_is" uconstr(m) :=
    lazymatch goal with
    | |- @holds ?A ?j ?w ?l ?r => refine (@right_equal A j w l r m _ _); [ same | ]
    end; fold coq_type; cbn [coq_type].

  (** Goes past the first statement of a side, and into its frames. *)
  Tactic Notation "past" ident(x) :=
    lazymatch goal with
    | |- eq_at _ (bind (cnew _ _) _) _ => refine (past_new _ _ _ _ _ _); intros x ? ? ? ?
    | _ => refine (past_get _ _ _ _ _ _); intros x ?
    end; cbv beta.
  Tactic Notation "past" :=
    lazymatch goal with
    | |- eq_at _ (bind (print _) _) _ => refine (past_print _ _ _ _ _); intros ? ?
    | _ => refine (past_put _ _ _ _ _ _ _); intros ? ? ?
    end; cbv beta.
  Ltac inside :=
    lazymatch goal with
    | |- eq_at _ (bind _ _) _ => refine (in_bind _ _ _ _ _)
    | _ => refine (in_handle _ _ _ _ _ _)
    end.
  Ltac by_equation := apply eq_at_refl.
  (** An equation takes what its function takes. Unification cannot find a code from its type. *)
  Ltac unfold_by equation :=
    let rec given call := lazymatch call with
      | ?f ?x => let E := given f in constr:(E x)
      | _ => equation
      end in
    apply eq_at_refl; lazymatch goal with |- ?call = _ => let E := given call in exact E end.
  Ltac by_definition :=
    apply eq_at_refl;
    lazymatch goal with |- ?call = _ => let body := eval red in call in exact (eq_refl body) end.
  Ltac by_recursion :=
    lazymatch goal with |- @recursion ?A ?B ?m ?F ?x = _ =>
      refine (eq_trans (@recursion_eq A B m F x) _); forget (@recursion A B m F) end; same.
  Tactic Notation "name_contents" constr(T) constr(r) ident(x) ident(H) :=
    lazymatch goal with |- holds _ ?w _ _ =>
      assert (H : live T r w) by alive; destruct H as [x H]; change (stores T r x w) in H; types end.
  Ltac describe :=
    clear; repeat match goal with |- context [?a / _] => assert_fails (is_var a); forget a end;
    compare_measures.
  Ltac restated := let H := fresh in intro H; follows H.
  Tactic Notation "either_way" tactic3(proof) :=
    first [ solve [ proof ] | rewrite Model.same_sym; proof ].
  Ltac by_rewriting E :=
    apply eq_at_refl;
    lazymatch goal with |- ?m = _ => lazymatch type of E with ?a = _ =>
      lazymatch eval pattern a in m with ?around _ => exact (f_equal around E) end end end.
  Tactic Notation "one_case" constr(test) constr(e) constr(made) ident(H) :=
    assert (H : made \/ test = false) by (destruct e; first [ right; reflexivity | left; repeat eexists ]);
    destruct H as [H|H].
  Tactic Notation "measure_by" constr(measure) ident(m) ident(H) :=
    let measure := normal measure in destruct (ex_intro (fun m => m = measure) measure eq_refl) as [m H].
  Tactic Notation "measure_is" ident(old) ident(H) constr(measure) :=
    lazymatch type of old with ?m = _ =>
      let measure := normal measure in assert (H : m = measure) by (refine (eq_trans old _); same) end.
  Tactic Notation "share_new" ident(r) ident(w) ident(K) ident(H) :=
    refine (share_new _ _ _ _ _ _ _); intros r w ? K ? _ H; types.
  Tactic Notation "share_put" ident(w) ident(K) ident(H) :=
    refine (share_put _ _ _ _ _ _ _ _); intros w ? K _ H; types.
  Tactic Notation "share_print" ident(w) ident(K) := refine (share_print _ _ _ _ _ _); intros w ? K.
  Ltac call := apply of_equal; refine (Replay.call _ _ _ _ _ _ _).
  Ltac call_handled := apply of_equal; refine (Replay.call_handled _ _ _ _ _ _ _ _ _ _).
  Ltac as_sequent :=
    lazymatch goal with
    | |- @equivalent ?A ?w ?m ?n => change (@holds A Equivalent w m n)
    | |- @eq_at ?A ?w ?m ?n => change (@holds A Equal w m n)
    | |- ?m = ?n => let w := fresh in apply functional_extensionality; intro w; change (holds Equal w m n)
    end.

  (** Terms of one shape, whose parts differ only where they are known to be equal. *)
  Ltac congruent :=
    lazymatch goal with |- ?a = ?b =>
      tryif constr_eq a b then reflexivity else
      first [ match goal with H : ?c = ?d |- _ => constr_eq a c; constr_eq b d; exact H end
            | lazymatch goal with
              | |- (if _ then _ else _) = _ => apply both_cases; congruent
              | |- (fun _ => _) = _ => apply functional_extensionality; intro; congruent
              | |- ?f ?x = ?g ?y =>
                tryif is_type x then reflexivity else (refine (apply_both f g x y _ _); congruent)
              end ]
    end.
  Tactic Notation "left_meets" uconstr(m) :=
    lazymatch goal with |- @holds ?A _ _ _ _ =>
      refine (@step_left A _ _ _ m _ _ _); [ apply eq_at_refl; types; congruent | types ] end.
  Tactic Notation "right_meets" uconstr(m) :=
    lazymatch goal with |- @holds ?A _ _ _ _ =>
      refine (@step_right A _ _ _ _ m _ _); [ apply eq_at_refl; types; congruent | types ] end.

  Ltac equate E := replace_by E.
  Ltac equate_in E H :=
    lazymatch type of E with ?a = ?b =>
      let P := type of H in
      lazymatch eval pattern a in P with ?Q _ =>
        let F := fresh in pose proof (eq_ind a Q H b E) as F; cbv beta in F; clear H; rename F into H end
    end.
  Tactic Notation "cases" constr(t) "as" simple_intropattern(p) "naming" ident(E) :=
    let t := normal t in destruct t as p eqn:E.
  Tactic Notation "fact" ident(H) constr(P) "by" tactic3(proof) :=
    let P := normal P in assert (H : P) by proof.
  Tactic Notation "to_show" ident(H) constr(P) := let P := normal P in assert (H : P).
  Tactic Notation "suffices" constr(P) :=
    let P := normal P in let H := fresh in enough (H : P) by follows H.

  Ltac finish := apply of_equal; apply eq_at_refl; same.
  Ltac private_cells :=
    lazymatch goal with
    | |- ends_as _ _ (bind (cnew _ _) _) _ => apply drop_new; [ assumption | intros; private_cells ]
    | |- ends_as _ _ (bind (cput _ _ _) _) _ =>
      apply drop_put; [ assumption | assumption | alive | intros; private_cells ]
    | _ => apply drop_end; assumption
    end.
  Tactic Notation "drop_cells" uconstr(last) :=
    refine (dropped _ _ _ last _ _ _);
    [ first [ left; apply total_ret | right; eexists; reflexivity ] | intro; private_cells .. ].

  (** The hypothesis is used at [measure], which [fact] says is smaller than the claim's own. *)
  Tactic Notation "decreasing" ident(own) constr(measure) constr(fact) :=
    rewrite own;
    lazymatch goal with |- Order.smaller ?raw ?old = true =>
      refine (eq_trans (f_equal (fun m => Order.smaller m old) (_ : raw = measure)) _); [ same | ] end;
    try lazymatch goal with |- Order.smaller [?x] [?y] = true => refine (one_smaller x y _) end;
    generalize fact; clear; cbn [coq_type]; sizes;
    repeat match goal with |- context [to_Z ?n] => forget (to_Z n) end; compare_measures.
End Rules.
Import Rules.
