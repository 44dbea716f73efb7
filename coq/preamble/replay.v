(** * Replaying derivations

    Each sequent of camlaw's kernel is a goal [Replay.holds], and each step a tactic below. *)

Module Replay.
  Import Store.

  (** What a computation returns if it is pure and total, and otherwise [default]. *)
  Definition result_or {A} (default : A) (m : M A) : A :=
    match m empty_world with Returned a _ => a | _ => default end.

  Definition total {A} (m : M A) : Prop := exists v, m = Ret v.
  Inductive relation := Equal | Equivalent.
  Definition holds {A} (j : relation) (w : world) (m n : M A) : Prop :=
    if j then eq_at w m n else equivalent w m n.
  Definition stores T (r : loc T) (v : coq_type T) w : Prop := lookup T r (world_store w) = Some v.
  Definition grows (w w' : world) : Prop := forall T r, live T r w -> live T r w'.
  Definition newer {T} (r : loc T) w : Prop := forall U q, live U q w -> same_loc q r = false.

  (** [w'] is [w] with other text, or more cells. *)
  Definition keeps (w w' : world) : Prop := forall T r v, stores T r v w -> stores T r v w'.
  Definition keeps_others {T} (r : loc T) (w w' : world) : Prop :=
    forall U q v, stores U q v w -> same_loc r q = false -> stores U q v w'.

  (** [w'] is [w] with more cells. From there, [m] touches no cell of [w] and ends as [last]. *)
  Definition beyond (w w' : world) : Prop :=
    (exists extra, world_store w' = world_store w ++ extra) /\ world_text w' = world_text w.
  Definition private {T} (r : loc T) (w : world) : Prop := (length (world_store w) <= loc_id r)%nat.
  Definition ends_as {A} (w w' : world) (m last : M A) : Prop :=
    exists w'', beyond w w'' /\ m w' = last w''.

  Ltac by_run :=
    unfold holds, equivalent, eq_at, total, keeps, keeps_others, stores, grows, newer, live in *;
    Model.compute_run.

  Lemma stores_live T r v w : stores T r v w -> live T r w.
  Proof. now exists v. Qed.
  Lemma keeps_grows w w' : keeps w w' -> grows w w'.
  Proof. intros K T r [v H]. exists v. now apply K. Qed.
  Lemma write_grows T r u v w text :
    stores T r u w -> grows w (mkworld (write T r v (world_store w)) text).
  Proof.
    intros H U q [x Q]. unfold stores, live in *. cbn [world_store].
    repeat Model.access; eauto.
  Qed.

  Section Steps.
    Context {A : Type}.
    Implicit Types (m n : M A) (w : world).

    Lemma eq_at_refl w m n : m = n -> eq_at w m n.
    Proof. now intros ->. Qed.
    Lemma eq_at_sym w m n : eq_at w n m -> eq_at w m n.
    Proof. apply eq_sym. Qed.
    Lemma of_equal j w m n : holds Equal w m n -> holds j w m n.
    Proof. destruct j; by_run; now intros ->. Qed.
    Lemma step_left j w m m' n : eq_at w m m' -> holds j w m' n -> holds j w m n.
    Proof. destruct j; by_run; now intros ->. Qed.
    Lemma step_right j w m n n' : eq_at w n n' -> holds j w m n' -> holds j w m n.
    Proof. destruct j; by_run; now intros ->. Qed.
    Lemma left_equal j w m m' n : m = m' -> holds j w m' n -> holds j w m n.
    Proof. now intros ->. Qed.
    Lemma right_equal j w m n n' : n = n' -> holds j w m n' -> holds j w m n.
    Proof. now intros ->. Qed.
    Lemma step_total m m' : (forall w, eq_at w m m') -> total m' -> total m.
    Proof. now intros ->%functional_extensionality. Qed.
    Lemma total_ret (v : A) : total (Ret v).
    Proof. now exists v. Qed.
    Lemma total_result d w m : total m -> holds Equal w m (Ret (result_or d m)).
    Proof. now intros [v ->]. Qed.
    Lemma pure_call {X P} {f : X -> M A} d a :
      pure_function P f -> total (f a) /\ P (result_or d (f a)).
    Proof. intro H. destruct (H a) as (v & -> & p). split; [apply total_ret | exact p]. Qed.
    Lemma same_values j w (a b : A) : holds j w (Ret a) (Ret b) -> a = b.
    Proof. destruct j; by_run; congruence. Qed.
    Lemma in_handle {B} w m n (k : A -> M B) h : eq_at w m n -> eq_at w (handle m k h) (handle n k h).
    Proof. by_run. now intros ->. Qed.
    Lemma in_bind {B} w m n (k : A -> M B) : eq_at w m n -> eq_at w (bind m k) (bind n k).
    Proof. apply in_handle. Qed.

    (** Both sides make the same step [op], after which the store is no smaller. *)
    Lemma both {X} j w (op : M X) (k k' : X -> M A) x w' :
      op w = Returned x w' -> (length (world_store w) <= length (world_store w'))%nat ->
      holds j w' (k x) (k' x) -> holds j w (bind op k) (bind op k').
    Proof.
      intros E L. destruct j; unfold holds, equivalent, eq_at, bind, handle; rewrite E; [easy|].
      rewrite <- (Nat.min_l _ _ L). destruct (k x w'), (k' x w'); try discriminate; try exact (fun H => H);
        intros [= -> S ->]; now rewrite <- !firstn_firstn, S.
    Qed.
    Lemma share_new j w T v (k k' : loc T -> M A) :
      (forall r w', grows w w' -> keeps w w' -> newer r w -> live T r w' -> stores T r v w' ->
                    holds j w' (k r) (k' r)) ->
      holds j w (bind (cnew T v) k) (bind (cnew T v) k').
    Proof.
      intro H. eapply both; [reflexivity | cbn; unfold push; rewrite app_length; lia |].
      assert (K : keeps w (mkworld (push T v (world_store w)) (world_text w)))
        by (intros ? ? ?; apply Model.lookup_push).
      apply H; [now apply keeps_grows | exact K | | exists v |]; try apply Model.lookup_fresh.
      intros U q [u Q]. now apply Model.fresh_apart with u.
    Qed.
    Lemma share_put j w T r v m n :
      (forall w', grows w w' -> keeps_others r w w' -> live T r w' -> stores T r v w' -> holds j w' m n) ->
      holds j w (cput T r v >> m) (cput T r v >> n).
    Proof.
      intro H. destruct (lookup T r (world_store w)) as [u|] eqn:E.
      - eapply both; [unfold cput; now rewrite E | cbn; now rewrite Model.write_length |].
        apply H; [now apply write_grows with u | | exists v |]; try now apply Model.lookup_write with u.
        intros U q x Q D. unfold stores in *. rewrite <- Q. now apply Model.lookup_write_other with u.
      - apply of_equal. unfold holds, eq_at, bind, handle, cput. now rewrite E.
    Qed.
    Lemma share_print j w s m n :
      (forall w', grows w w' -> keeps w w' -> holds j w' m n) -> holds j w (print s >> m) (print s >> n).
    Proof. intro H. eapply both; [reflexivity | reflexivity | apply H; now intro]. Qed.
    Lemma past_new w T v (k k' : loc T -> M A) :
      (forall r w', grows w w' -> newer r w -> live T r w' -> eq_at w' (k r) (k' r)) ->
      eq_at w (bind (cnew T v) k) (bind (cnew T v) k').
    Proof. intro H. apply (share_new Equal). intros. now apply H. Qed.
    Lemma past_put w T r v m n :
      (forall w', grows w w' -> live T r w' -> eq_at w' m n) -> eq_at w (cput T r v >> m) (cput T r v >> n).
    Proof. intro H. apply (share_put Equal). intros. now apply H. Qed.
    Lemma past_print w s m n :
      (forall w', grows w w' -> eq_at w' m n) -> eq_at w (print s >> m) (print s >> n).
    Proof. intro H. apply (share_print Equal). intros. now apply H. Qed.
    Lemma past_get w T r (k k' : coq_type T -> M A) :
      (forall v, live T r w -> eq_at w (k v) (k' v)) -> eq_at w (bind (cget T r) k) (bind (cget T r) k').
    Proof. unfold eq_at, live, bind, handle, cget. destruct lookup; eauto. Qed.
    Lemma read w T r v (k : coq_type T -> M A) : stores T r v w -> eq_at w (bind (cget T r) k) (k v).
    Proof. unfold eq_at, stores, bind, handle, cget. now intros ->. Qed.

    (** Unknown code may leave any store. *)
    Lemma call {X} w (m n : M X) (k k' : X -> M A) :
      holds Equal w m n -> (forall x w', holds Equal w' (k x) (k' x)) ->
      holds Equal w (bind m k) (bind n k').
    Proof. by_run. intros -> H. destruct (n w); auto. Qed.
    Lemma call_handled {X} w (m n : M X) (k k' : X -> M A) h h' :
      holds Equal w m n -> (forall x w', holds Equal w' (k x) (k' x)) ->
      (forall e w', holds Equal w' (h e) (h' e)) -> holds Equal w (handle m k h) (handle n k' h').
    Proof. by_run. intros -> H H'. destruct (n w); auto. Qed.

    Lemma drop_end w w' m : beyond w w' -> ends_as w w' m m.
    Proof. now exists w'. Qed.
    Lemma drop_new w w' T v k (last : M A) :
      beyond w w' ->
      (forall r w'', beyond w w'' -> grows w' w'' -> private r w -> live T r w'' -> ends_as w w'' (k r) last) ->
      ends_as w w' (bind (cnew T v) k) last.
    Proof.
      intros [[extra E] X] H. apply (H (fresh T (world_store w')) (mkworld (push T v (world_store w')) _)).
      - split; [|exact X]. cbn. unfold push. rewrite E, <- app_assoc. eauto.
      - apply keeps_grows. intros ? ? ?. apply Model.lookup_push.
      - unfold private. cbn. rewrite E, app_length. lia.
      - exists v. apply Model.lookup_fresh.
    Qed.
    Lemma drop_put w w' T r v m (last : M A) :
      beyond w w' -> private r w -> live T r w' ->
      (forall w'', beyond w w'' -> grows w' w'' -> ends_as w w'' m last) ->
      ends_as w w' (cput T r v >> m) last.
    Proof.
      intros [[extra E] X] P [u L] H. unfold ends_as, bind, handle, cput. rewrite L.
      apply H; [split; [|exact X] | now apply write_grows with u].
      cbn. unfold write, private in *. rewrite E. clear - P. revert P. generalize (loc_id r).
      induction (world_store w) as [|b s IH]; intros n P; [eexists; reflexivity|].
      destruct n as [|n]; [easy|]. destruct (IH n) as [x IH']; [now apply le_S_n|].
      exists x. cbn. now rewrite IH'.
    Qed.
    Lemma dropped w m n (last : M A) :
      total last \/ (exists e, last = raise e) ->
      (beyond w w -> ends_as w w m last) -> (beyond w w -> ends_as w w n last) -> holds Equivalent w m n.
    Proof.
      assert (B : beyond w w) by (split; [exists []; now rewrite app_nil_r | easy]).
      intros L (x & [[? X] X'] & Em) (y & [[? Y] Y'] & En); try exact B.
      unfold holds, equivalent. rewrite Em, En.
      destruct L as [[v ->]|[e ->]]; cbn; now rewrite X, Y, X', Y', !firstn_app, Nat.sub_diag.
    Qed.

    (** The monad and exception laws, as they move the kernel's cursor. *)
    Context {B C : Type}.
    Ltac by_cases m := apply functional_extensionality; intro; by_run; now destruct (m _).
    Lemma handle_handle m (k : A -> M B) h (k' : B -> M C) h' :
      handle (handle m k h) k' h' = handle m (fun x => handle (k x) k' h') (fun e => handle (h e) k' h').
    Proof. by_cases m. Qed.
    Lemma handle_bind m (k : A -> M B) (k' : B -> M C) h' :
      handle (bind m k) k' h' = handle m (fun x => handle (k x) k' h') h'.
    Proof. by_cases m. Qed.
    Lemma bind_handle m (k : A -> M B) h (k' : B -> M C) :
      bind (handle m k h) k' = handle m (fun x => bind (k x) k') (fun e => bind (h e) k').
    Proof. by_cases m. Qed.
    Lemma bind_bind m (k : A -> M B) (k' : B -> M C) : bind (bind m k) k' = bind m (fun x => bind (k x) k').
    Proof. by_cases m. Qed.
    Lemma bind_ret m : m = bind m (fun x => Ret x).
    Proof. by_cases m. Qed.
  End Steps.

  Section Cursor.
    Context {A B : Type} (k : A -> M B) (h : exn -> M B) (n : M B).
    Lemma pass_value v : k v = n -> bind (Ret v) k = n. Proof. easy. Qed.
    Lemma pass_raise e : raise e = n -> bind (raise e) k = n. Proof. easy. Qed.
    Lemma handle_value v : k v = n -> handle (Ret v) k h = n. Proof. easy. Qed.
    Lemma handle_raise e : h e = n -> handle (raise e) k h = n. Proof. easy. Qed.
    Lemma as_handler m : bind m k = handle m k (fun e => raise e). Proof. easy. Qed.
  End Cursor.

  Lemma same_ref T r q : Effect.same (ml_ref T) r q = Ret (same_loc r q).
  Proof. reflexivity. Qed.
  Lemma same_int a b : Effect.same ml_int a b = Ret (a =? b).
  Proof. reflexivity. Qed.
  Lemma stores_moved {T r r' v v' w} : stores T r v w -> r' = r -> v' = v -> stores T r' v' w.
  Proof. now intros H -> ->. Qed.
  Lemma stores_once {T r u v w} : stores T r u w -> stores T r v w -> u = v.
  Proof. unfold stores. congruence. Qed.
  Lemma idle_put {A T r v w} (m : M A) : stores T r v w -> eq_at w (cput T r v >> m) m.
  Proof. destruct w. by_run. intro H. now rewrite H, Model.write_lookup. Qed.
  Lemma both_cases {A} (c d : bool) (a b x y : A) :
    c = d -> a = x -> b = y -> (if c then a else b) = (if d then x else y).
  Proof. now intros -> -> ->. Qed.

  Lemma pure_step {A} d {w} {m : M A} : total m -> eq_at w m (Ret (result_or d m)).
  Proof. apply total_result. Qed.
  Lemma given {P Q : Prop} : P -> (P -> Q) -> Q.
  Proof. auto. Qed.
  Lemma forward {A} {w} {m a b : M A} : holds Equal w a b -> m = a -> eq_at w m b.
  Proof. now intros H ->. Qed.
  Lemma backward {A} {w} {m a b : M A} : holds Equal w a b -> m = b -> eq_at w m a.
  Proof. intros H ->. now apply eq_sym. Qed.
  Lemma restate {A} {j w} {m n a b : M A} : holds j w a b -> m = a -> n = b -> holds j w m n.
  Proof. now intros H -> ->. Qed.

  Definition quiet {A} (m : M A) : Prop := forall w e w', m w <> Raised e w'.
  Lemma handle_quiet {A B} (m : M A) (k : A -> M B) h : quiet m -> handle m k h = bind m k.
  Proof.
    intro Q. apply functional_extensionality. intro w. by_run.
    destruct (m w) eqn:E; try easy. now apply Q in E.
  Qed.
  Lemma new_quiet T v : quiet (cnew T v). Proof. easy. Qed.
  Lemma print_quiet s : quiet (print s). Proof. easy. Qed.
  Lemma get_quiet T r : quiet (cget T r). Proof. intro. unfold cget. now destruct lookup. Qed.
  Lemma put_quiet T r v : quiet (cput T r v). Proof. intro. unfold cput. now destruct lookup. Qed.

  Lemma by_measure (P : list Z -> Prop) :
    (forall m, (forall m', Order.smaller m' m = true -> P m') -> P m) -> forall m, P m.
  Proof. apply (well_founded_ind Order.founded). Qed.

  (** ** Terms that the kernel takes as one *)

  Lemma apply_both {A B} (f g : A -> B) a b : f = g -> a = b -> f a = g b.
  Proof. congruence. Qed.
  Lemma moved {A} {a b c d : A} : a = b -> c = a -> d = b -> c = d.
  Proof. congruence. Qed.
  Lemma same_truth {c t a b : bool} : c = t -> Bool.eqb a b = Bool.eqb c t -> a = b.
  Proof. intros ->. rewrite Bool.eqb_reflx. apply Bool.eqb_prop. Qed.
  Lemma int_moved {a b c d : int} : a = b -> c - d = a - b -> c = d.
  Proof. intros -> H. replace c with (c - d + d) by ring. rewrite H. ring. Qed.
  Lemma eqb_moved a b c d : a - b = c - d \/ a - b = d - c -> (a =? b) = (c =? d).
  Proof.
    intro H. apply Bool.eq_true_iff_eq.
    apply (iff_trans (Uint63.eqb_spec a b)), iff_sym, (iff_trans (Uint63.eqb_spec c d)), iff_sym.
    destruct H as [H|H]; split; intro E.
    - exact (int_moved E (eq_sym H)).
    - exact (int_moved E H).
    - exact (eq_sym (int_moved E (eq_sym H))).
    - exact (int_moved (eq_sym E) H).
  Qed.
  Lemma test_sym {A} {test : A -> A -> bool} :
    (forall a b, test a b = true <-> a = b) -> forall a b, test a b = test b a.
  Proof. intros D a b. apply Bool.eq_true_iff_eq. split; intro H; now apply D, eq_sym, D. Qed.
  Lemma eqb_false a b : (a =? b) = false <-> a <> b.
  Proof. apply Uint63.eqb_false_spec. Qed.
  Lemma exact_eqb_moved a b c d : (a - b = c - d \/ a - b = d - c -> (a =? b) = (c =? d))%Z.
  Proof. intro H. apply Bool.eq_true_iff_eq. rewrite !Z.eqb_eq. lia. Qed.
  Lemma leb_moved a b c d : (b - a = d - c -> (a <=? b) = (c <=? d))%Z.
  Proof. intro H. apply Bool.eq_true_iff_eq. now rewrite !Z.leb_le, <- Z.le_0_sub, H, Z.le_0_sub. Qed.
  Lemma one_smaller x y : (0 <= x < y)%Z -> Order.smaller [x] [y] = true.
  Proof. intros [L%Z.leb_le U%Z.ltb_lt]. cbn [Order.smaller]. now rewrite L, U. Qed.
  Lemma unguarded {A} c (m : M A) : c = true -> Order.guarded c m = m.
  Proof. now intros ->. Qed.

  (** [eq] and [le] are what the kernel puts for [=] and [<=] at [T]. *)
  Definition ordered T (eq le : coq_type T -> coq_type T -> bool) : Prop := forall a b, exists c,
    Effect.compare T a b = Ret (Prim.sign c) /\ eq a b = match c with Eq => true | _ => false end /\
    le a b = match c with Gt => false | _ => true end /\ le b a = match c with Lt => false | _ => true end.
  Section Ordered.
    Context {T eq le} (H : ordered T eq le) (a b : coq_type T).
    Ltac by_order := destruct (H a b) as (c & C & E & L & G); rewrite ?E, ?L, ?G;
      first [ rewrite C | refine (eq_trans (f_equal (fun m => bind m _) C) _) ]; now destruct c.
    Lemma compare_by : Effect.compare T a b = Ret (if eq a b then 0 else if le a b then -1 else 1).
    Proof. by_order. Qed.
    Lemma equal_by : Effect.equal T a b = Ret (eq a b).
    Proof. by_order. Qed.
    Lemma not_equal_by : Effect.not_equal T a b = Ret (if eq a b then false else true).
    Proof. by_order. Qed.
    Lemma less_by : Effect.less T a b = Ret (if le b a then false else true).
    Proof. by_order. Qed.
    Lemma less_equal_by : Effect.less_equal T a b = Ret (le a b).
    Proof. by_order. Qed.
    Lemma greater_by : Effect.greater T a b = Ret (if le a b then false else true).
    Proof. by_order. Qed.
    Lemma greater_equal_by : Effect.greater_equal T a b = Ret (le b a).
    Proof. by_order. Qed.
  End Ordered.
  Lemma order_cases a b : (a =? b) = (a <=? b) && (b <=? a) /\ (a <=? b) || (b <=? a) = true.
  Proof.
    rewrite ZifySint63.eqb_eq, !ZifySint63.leb_le, Z.eqb_compare. unfold Z.leb.
    rewrite (Z.compare_antisym (to_Z a)). now destruct Z.compare.
  Qed.
  Lemma int_ordered : ordered ml_int PrimInt63.eqb PrimInt63.lesb.
  Proof.
    intros a b. exists (if a =? b then Eq else if a <=? b then Lt else Gt).
    change (Effect.compare ml_int a b) with (Ret (Effect.int_order a b)). unfold Effect.int_order.
    destruct (order_cases a b) as [-> ?]. now destruct (a <=? b), (b <=? a).
  Qed.
  Lemma joined_prints {A} a b (k : M A) : (print a >> print b >> k) = (print (a ++ b) >> k).
  Proof. apply printprint. Qed.
  Lemma empty_print {A} (k : M A) : k = (print "" >> k).
  Proof. apply eq_sym, printnil. Qed.

  Lemma both_binds {A B} (m n : M A) (k k' : A -> M B) :
    m = n -> (forall x, k x = k' x) -> bind m k = bind n k'.
  Proof. now intros -> ->%functional_extensionality. Qed.
  Lemma same_rest {A B} (m n : M A) (k : A -> M B) : m = n -> bind m k = bind n k.
  Proof. now intros ->. Qed.
  Lemma both_steps {B} (m n : M unit) (k k' : unit -> M B) : m = n -> k tt = k' tt -> bind m k = bind n k'.
  Proof. intros E H. apply both_binds; [exact E | now intros []]. Qed.

  (** ** Sums that wrap, as linear arithmetic with one unknown for each sum *)

  Definition wraps (n : int) (z : Z) : Prop := exists k, to_Z n = (z + 9223372036854775808 * k)%Z.
  Lemma wraps_atom n : wraps n (to_Z n).
  Proof. exists 0%Z. apply eq_sym, Z.add_0_r. Qed.
  Lemma wraps_by (op : int -> int -> int) (exact : Z -> Z -> Z) :
    (forall a b, to_Z (op a b) = Sint63.cmod (exact (to_Z a) (to_Z b)) Uint63.wB) ->
    (forall x y i j d, exists k, exact (x + d * i) (y + d * j) = exact x y + d * k)%Z ->
    forall a b x y, wraps a x -> wraps b y -> wraps (op a b) (exact x y).
  Proof.
    intros S C a b x y [i A] [j B]. destruct (C x y i j 9223372036854775808%Z) as [k K].
    unfold wraps. rewrite S, A, B, K. unfold Sint63.cmod. rewrite Z.mod_eq by discriminate.
    generalize (Uint63.wB / 2)%Z. intro h. set (q := (_ / _)%Z). exists (k - q)%Z.
    change 9223372036854775808%Z with Uint63.wB. ring.
  Qed.
  Lemma wraps_add {a b x y} : wraps a x -> wraps b y -> wraps (a + b) (x + y).
  Proof. apply (wraps_by _ _ Sint63.add_spec). intros ? ? i j ?. exists (i + j)%Z. ring. Qed.
  Lemma wraps_sub {a b x y} : wraps a x -> wraps b y -> wraps (a - b) (x - y).
  Proof. apply (wraps_by _ _ Sint63.sub_spec). intros ? ? i j ?. exists (i - j)%Z. ring. Qed.
  Lemma wraps_mul {a b x y} : wraps a x -> wraps b y -> wraps (a * b) (x * y).
  Proof. apply (wraps_by _ _ Sint63.mul_spec). intros u v i j d. exists (u * j + i * v + d * i * j)%Z. ring. Qed.

  Lemma size_positive T v : (0 <= ml_size T v)%Z.
  Proof.
    unfold ml_size. generalize (ml_shape T v). fix IH 1. intros [| | | | |? fields| | | |]; try discriminate.
    cbn [shape_size]. apply Z.add_nonneg_nonneg; [discriminate|].
    induction fields; [discriminate | apply Z.add_nonneg_nonneg; [apply IH | assumption]].
  Qed.
  Global Opaque result_or.
End Replay.
Notation pure_result T := (Replay.result_or (ml_blank T)).

(** OCaml's [=] and [<], on data with no cell and no function. *)
Definition ml_eqb T (a b : coq_type T) : bool := Replay.result_or 1 (Effect.compare T a b) =? 0.
Definition ml_precedes T (a b : coq_type T) : bool := Replay.result_or 1 (Effect.compare T a b) <? 0.
