(** * The laws, proved in the model *)

Lemma ids_apart {T U} (r : loc T) (q : loc U) : loc_id r <> loc_id q -> same_loc r q = false.
Proof. unfold same_loc. destruct ml_type_eq_dec; [apply Nat.eqb_neq | reflexivity]. Qed.

Module Model.
  Import Store.

  Lemma same_type {T U} (r : loc T) (q : loc U) : same_loc r q = true -> T = U.
  Proof. unfold same_loc. now destruct ml_type_eq_dec. Qed.
  Lemma same_eq {T} (r q : loc T) : same_loc r q = true -> r = q.
  Proof.
    unfold same_loc. destruct ml_type_eq_dec, r, q; [|easy]. intro H. f_equal. now apply Nat.eqb_eq.
  Qed.
  Lemma same_refl {T} (r : loc T) : same_loc r r = true.
  Proof. unfold same_loc. destruct ml_type_eq_dec; [apply Nat.eqb_refl | easy]. Qed.
  Lemma same_sym {T U} (r : loc T) (q : loc U) : same_loc r q = same_loc q r.
  Proof. unfold same_loc. repeat destruct ml_type_eq_dec; try congruence. apply Nat.eqb_sym. Qed.

  Lemma coerce_same T v : coerce T (mkbind T v) = Some v.
  Proof.
    unfold coerce. cbn [bind_type bind_val]. destruct ml_type_eq_dec as [e|]; [|easy].
    now rewrite (UIP_dec ml_type_eq_dec e eq_refl).
  Qed.
  Lemma coerce_some T b v : coerce T b = Some v -> b = mkbind T v.
  Proof.
    destruct b. unfold coerce. cbn [bind_type bind_val].
    destruct ml_type_eq_dec; [subst; now intros [= <-] | easy].
  Qed.
  Lemma coerce_other T U v : T <> U -> coerce U (mkbind T v) = None.
  Proof. unfold coerce. cbn [bind_type bind_val]. now destruct ml_type_eq_dec. Qed.
  Lemma same_value T u v : mkbind T u = mkbind T v -> u = v.
  Proof. intro H. apply (f_equal (coerce T)) in H. rewrite !coerce_same in H. congruence. Qed.

  Lemma lookup_write T r u v s : lookup T r s = Some u -> lookup T r (write T r v s) = Some v.
  Proof. destruct r as [n]. revert n. induction s; intros [|n]; try easy; [intro; apply coerce_same | exact (IHs n)]. Qed.
  Lemma lookup_write_other T U r q u v s :
    lookup T r s = Some u -> same_loc r q = false -> lookup U q (write T r v s) = lookup U q s.
  Proof.
    destruct r as [n], q as [m]. revert n m. induction s; intros [|n] [|m]; try easy; [|exact (IHs n m)].
    unfold same_loc. intro H. apply (coerce_some T a) in H. subst. destruct ml_type_eq_dec; [easy|].
    intros _. change (coerce U (mkbind T v) = coerce U (mkbind T u)). now rewrite !coerce_other.
  Qed.
  Lemma write_write T r u v s : write T r v (write T r u s) = write T r v s.
  Proof. destruct r as [n]. revert n. induction s; intros [|n]; try easy. apply (f_equal (cons a)), (IHs n). Qed.
  Lemma write_lookup T r v s : lookup T r s = Some v -> write T r v s = s.
  Proof.
    destruct r as [n]. revert n. induction s; intros [|n] H; try easy.
    - now rewrite (coerce_some _ _ _ H).
    - apply (f_equal (cons a)), (IHs n), H.
  Qed.
  Lemma write_swap T U r q a b u v s :
    lookup T r s = Some a -> lookup U q s = Some b -> same_loc r q = false ->
    write U q v (write T r u s) = write T r u (write U q v s).
  Proof.
    destruct r as [n], q as [m]. revert n m. induction s as [|c s IHs]; intros [|n] [|m] A B; try easy.
    - apply coerce_some in A, B. unfold same_loc. destruct ml_type_eq_dec; [easy | congruence].
    - intro H. apply (f_equal (cons c)), (IHs n m); assumption.
  Qed.
  Lemma write_length T r v s : length (write T r v s) = length s.
  Proof. destruct r as [n]. revert n. induction s; intros [|n]; try easy. apply (f_equal S), (IHs n). Qed.
  Lemma fresh_write T U r v s : fresh U (write T r v s) = fresh U s.
  Proof. unfold fresh. now rewrite write_length. Qed.
  Lemma lookup_fresh T v s : lookup T (fresh T s) (push T v s) = Some v.
  Proof. induction s; [apply coerce_same | assumption]. Qed.
  Lemma write_fresh T u v s : write T (fresh T s) v (push T u s) = push T v s.
  Proof. induction s; [reflexivity | apply (f_equal (cons a)), IHs]. Qed.
  Lemma lookup_push T U r u v s : lookup T r s = Some u -> lookup T r (push U v s) = Some u.
  Proof. destruct r as [n]. revert n. induction s; intros [|n]; try easy. exact (IHs n). Qed.
  Lemma write_push T U r a u v s :
    lookup T r s = Some a -> write T r u (push U v s) = push U v (write T r u s).
  Proof.
    destruct r as [n]. revert n. induction s as [|c s IHs]; intros [|n] H; try easy.
    apply (f_equal (cons c)), (IHs n), H.
  Qed.
  Lemma fresh_apart T U r u s : lookup T r s = Some u -> same_loc r (fresh U s) = false.
  Proof.
    intro H. apply ids_apart. destruct r as [n]. revert n H.
    induction s; intros [|n] H; try easy. intros [= E]. now apply (IHs n).
  Qed.

  Lemma reverse_append a b done :
    Prim.reverse_onto (a ++ b) done = Prim.reverse_onto b (Prim.reverse_onto a done).
  Proof. revert done. induction a; intro; [reflexivity | apply IHa]. Qed.

  Section Tables.
    Context {A : Type} (t : int -> A) (i j : int) (u v : A).
    Ltac by_index := apply functional_extensionality; intro x; unfold table_update.
    Lemma read_update : table_update t i u i = u.
    Proof. unfold table_update. now rewrite Uint63.eqb_refl. Qed.
    Lemma read_other : i <> j -> table_update t i u j = t j.
    Proof. unfold table_update. now intros ->%Uint63.eqb_false_spec. Qed.
    Lemma update_update : table_update (table_update t i u) i v = table_update t i v.
    Proof. by_index. now destruct (i =? x). Qed.
    Lemma update_read : table_update t i (t i) = t.
    Proof. by_index. destruct (i =? x) eqn:E; [now apply Uint63.eqb_spec in E as -> | reflexivity]. Qed.
    Lemma update_swap :
      i <> j \/ u = v -> table_update (table_update t i u) j v = table_update (table_update t j v) i u.
    Proof.
      intro H. by_index. destruct (i =? x) eqn:I, (j =? x) eqn:J; try reflexivity.
      apply Uint63.eqb_spec in I, J. destruct H; congruence.
    Qed.
  End Tables.

  Ltac access := match goal with
    | H : same_loc ?r ?q = true |- _ =>
      try (pose proof (same_type r q H); subst); apply same_eq in H; subst
    | H : same_loc _ _ = false \/ _ |- _ => destruct H
    | H : mkbind ?T _ = mkbind _ _ |- _ =>
      let E := fresh in pose proof (f_equal bind_type H) as E;
      cbn [bind_type] in E; subst T; apply same_value in H; subst
    | H : same_loc ?r ?r = false |- _ => now rewrite same_refl in H
    | H : lookup ?T ?r ?s = _ |- context [lookup ?T ?r ?s] => rewrite H
    | H : lookup ?T ?r ?s = Some _ |- context [lookup ?T ?r (write ?T ?r _ ?s)] =>
      rewrite (lookup_write _ _ _ _ _ H)
    | H : lookup ?T ?r ?s = Some _ |- context [lookup ?U ?q (write ?T ?r _ ?s)] =>
      lazymatch goal with
      | D : same_loc r q = false |- _ => rewrite (lookup_write_other _ _ _ _ _ _ _ H D)
      | D : same_loc q r = false |- _ =>
        rewrite (lookup_write_other _ _ _ _ _ _ _ H (eq_trans (same_sym r q) D))
      | _ => destruct (same_loc r q) eqn:?
      end
    | H : lookup ?T ?r ?s = Some _ |- context [lookup ?T ?r (push _ _ ?s)] =>
      rewrite (lookup_push _ _ _ _ _ _ H)
    | H : lookup ?T ?r ?s = Some _ |- context [write ?T ?r _ (push _ _ ?s)] =>
      rewrite (write_push _ _ _ _ _ _ _ H)
    | H : lookup ?T ?r ?s = Some _ |- context [same_loc ?r (fresh _ ?s)] =>
      rewrite (fresh_apart _ _ _ _ _ H)
    | |- context [lookup _ (fresh _ _) _] => rewrite lookup_fresh
    | |- context [write _ (fresh _ _) _ _] => rewrite write_fresh
    | |- context [fresh _ (write _ _ _ _)] => rewrite fresh_write
    | |- context [write _ ?r _ (write _ ?r _ _)] => rewrite write_write
    | |- context [lookup ?T ?r ?s] => is_var s; destruct (lookup T r s) eqn:?
    | |- context [match ?m ?w with _ => _ end] => is_var m; destruct (m w)
    end.

  Ltac compute_run :=
    cbv beta iota delta [aget aput cchk catch bind handle Ret raise cnew cget cput print
                         world_store world_text].

  (** Runs both sides on any store, by cases on which locations are in it and which are one. *)
  Ltac law :=
    unfold eq_at; intros; try (apply functional_extensionality; intro);
    repeat match goal with
      | w : world |- _ => destruct w
      | H : live _ _ _ |- _ => destruct H as [? H]; cbn [world_store] in H
      end;
    compute_run; repeat (access; compute_run);
    first
      [ reflexivity | congruence
      | erewrite write_lookup by eassumption; reflexivity
      | erewrite write_swap by (eassumption || (rewrite same_sym; eassumption)); reflexivity
      | rewrite reverse_append; reflexivity
      | rewrite update_update; reflexivity
      | rewrite read_update; reflexivity
      | rewrite read_other by assumption; reflexivity
      | rewrite update_swap by assumption; reflexivity
      | rewrite update_read; erewrite write_lookup by eassumption; reflexivity ].
End Model.
