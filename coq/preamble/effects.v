(** ** The other primitives with effects *)

Module Effect.
  Definition anew T (n : int) (v : coq_type T) : M (array T) :=
    do cell <- cnew (ml_table T) (fun _ => v); Ret (mkarray T n cell).
  Definition alist T (l : list (coq_type T)) : M (array T) :=
    do cell <- cnew (ml_table T) (fun i => nth (Prim.to_nat i) l (ml_blank T));
    Ret (mkarray T (Prim.of_nat (length l)) cell).

  Definition bytes_of_string (s : string) := alist ml_char (list_ascii_of_string s).
  Definition bytes_read (b : array ml_char) (start count : int) : M string :=
    do t <- cget _ (array_cell b); Ret (string_of_list_ascii (map t (Prim.range start count))).
  Definition bytes_freeze (b : array ml_char) := bytes_read b 0 (array_length b).
  Definition bytes_write (b : array ml_char) (start : int) (s : string) : M unit :=
    let stop := start + Prim.string_length s in
    do t <- cget _ (array_cell b);
    cput _ (array_cell b) (fun i => if (start <=? i) && (i <? stop) then Prim.string_get s (i - start) else t i).

  (** A function goes into the store only if it uses no store, so it runs as well on an empty one. *)
  Definition without_store {A} (m : M A) : N A := fun text =>
    match m (mkworld [] text) with
    | Returned a w => Returned a (world_text w)
    | Raised e w => Raised e (world_text w)
    | Exited status w => Exited status (world_text w)
    | Fault => Fault
    | OutOfFuel => OutOfFuel
    end.
  Definition with_store {A} (m : N A) : M A := fun w =>
    match m (world_text w) with
    | Returned a text => Returned a (mkworld (world_store w) text)
    | Raised e text => Raised e (mkworld (world_store w) text)
    | Exited status text => Exited status (mkworld (world_store w) text)
    | Fault => Fault
    | OutOfFuel => OutOfFuel
    end.

  Import Shape.
  Definition fault {A} : M A := fun _ => Fault.
  Definition int_order (a b : int) : int := if a =? b then 0 else if a <=? b then -1 else 1.
  Definition lexicographic {A} (order : A -> A -> M int) :=
    fix go (a b : list A) : M int :=
      match a, b with
      | x :: a, y :: b => do c <- order x y; if c =? 0 then go a b else Ret c
      | _, _ => Ret 0
      end.

  (** OCaml's order, given how to compare what two cells hold. *)
  Definition order (contents : t -> t -> M int) :=
    fix go (a b : t) : M int :=
      match a, b with
      | Int x, Int y | Constant x, Constant y => Ret (int_order x y)
      | Wide x, Wide y => Ret (Prim.sign (Z.compare x y))
      | Text x, Text y => Ret (Prim.string_compare x y)
      | Constant _, _ => Ret (-1)
      | _, Constant _ => Ret 1
      | Block i x, Block j y | Exception i x, Exception j y =>
        if i =? j then lexicographic go x y else Ret (int_order i j)
      | Cell T r, Cell U q => do x <- cget T r; do y <- cget U q; contents (ml_shape T x) (ml_shape U y)
      | Array T x, Array U y =>
        if array_length x =? array_length y then
          do s <- cget _ (array_cell x); do t <- cget _ (array_cell y);
          let indices := Prim.range 0 (array_length x) in
          lexicographic (fun i _ => contents (ml_shape T (s i)) (ml_shape U (t i))) indices indices
        else Ret (int_order (array_length x) (array_length y))
      | Bytes x, Bytes y => do s <- bytes_freeze x; do t <- bytes_freeze y; Ret (Prim.string_compare s t)
      | _, _ => raise (Types.Invalid_argument "compare: functional value")
      end.
  Fixpoint layers (n : nat) (step : (t -> t -> M int) -> t -> t -> M int) last (a b : t) : M int :=
    match n with O => last a b | S n => step (fun a b => layers n step last a b) a b end.

  (** A comparison that goes through more pairs of cells than there are has met a cycle. *)
  Definition compare T (a b : coq_type T) : M int := fun w =>
    let n := S (length (world_store w)) in
    layers n (layers n order) (fun _ _ => out_of_fuel) (ml_shape T a) (ml_shape T b) w.
  Definition equal T a b := do c <- compare T a b; Ret (c =? 0).
  Definition not_equal T a b := do c <- compare T a b; Ret (negb (c =? 0)).
  Definition less T a b := do c <- compare T a b; Ret (c <? 0).
  Definition less_equal T a b := do c <- compare T a b; Ret (c <=? 0).
  Definition greater T a b := do c <- compare T a b; Ret (0 <? c).
  Definition greater_equal T a b := do c <- compare T a b; Ret (0 <=? c).

  (** [==]. A record is told by the cell of a mutable field. *)
  Definition is_field (a : t) : bool := match a with Cell T _ => Code.is_field T | _ => false end.
  Fixpoint identical (a b : t) {struct a} : option bool :=
    match a, b with
    | Int x, Int y | Constant x, Constant y => Some (x =? y)
    | Constant _, _ | _, Constant _ => Some false
    | Cell _ r, Cell _ q => Some (same_loc r q)
    | Array _ x, Array _ y | Bytes x, Bytes y =>
      Some (same_loc (array_cell x) (array_cell y) || (array_length x =? 0) && (array_length y =? 0))
    | Block i x, Block j y | Exception i x, Exception j y =>
      if negb (i =? j) then Some false else
      (fix go (x y : list t) {struct x} : option bool :=
         match x, y with
         | a :: x, b :: y =>
           match identical a b with
           | Some true => if is_field a then Some true else go x y
           | Some false => Some false
           | None => go x y
           end
         | _, _ => None
         end) x y
    | _, _ => None
    end.
  Definition same T (a b : coq_type T) : M bool :=
    match identical (ml_shape T a) (ml_shape T b) with Some answer => Ret answer | None => fault end.
End Effect.
