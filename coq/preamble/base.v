From Coq Require Import ZArith Ascii String List Lia Eqdep_dec FunctionalExtensionality.
From Coq Require Sint63 DecimalString Inverse_Image.
From Coq Require Import Ring63 ZifySint63.
Import ListNotations.
Unset Lia Cache.

(** * Integers and strings *)

(** OCaml's [int]: 63 bits, signed, and wrapping. *)
Notation int := PrimInt63.int.
Notation to_Z := Sint63.to_Z.
Definition int_lt (a b : int) : bool := if PrimInt63.lesb b a then false else true.

Declare Scope ml_scope.
Delimit Scope ml_scope with ml.
Bind Scope ml_scope with int.
Number Notation int Sint63.parser Sint63.printer : ml_scope.
Infix "+" := PrimInt63.add : ml_scope.
Infix "-" := PrimInt63.sub : ml_scope.
Infix "*" := PrimInt63.mul : ml_scope.
Infix "/" := PrimInt63.divs : ml_scope.
Infix "mod" := PrimInt63.mods (at level 40, no associativity) : ml_scope.
Infix "=?" := PrimInt63.eqb (at level 70, no associativity) : ml_scope.
Infix "<=?" := PrimInt63.lesb (at level 70, no associativity) : ml_scope.
Infix "<?" := int_lt (at level 70, no associativity) : ml_scope.
Arguments PrimInt63.add (_ _)%ml.
Arguments PrimInt63.sub (_ _)%ml.
Arguments PrimInt63.mul (_ _)%ml.
Arguments PrimInt63.divs (_ _)%ml.
Arguments PrimInt63.mods (_ _)%ml.
Arguments PrimInt63.eqb (_ _)%ml.
Arguments PrimInt63.lesb (_ _)%ml.
Arguments Sint63.to_Z _%ml.
Open Scope bool_scope.
Open Scope string_scope.
Open Scope list_scope.
Open Scope ml_scope.

(** The pure primitives. [int32] and [int64] are integers that each operation wraps. *)
Module Prim.
  Definition int_and (a b : int) := PrimInt63.land a b.
  Definition int_or (a b : int) := PrimInt63.lor a b.
  Definition int_xor (a b : int) := PrimInt63.lxor a b.
  Definition lsl (a b : int) := PrimInt63.lsl a (int_and b 63).
  Definition lsr (a b : int) := PrimInt63.lsr a (int_and b 63).
  Definition asr (a b : int) := PrimInt63.asr a (int_and b 63).
  Definition of_nat (n : nat) : int := Uint63.of_Z (Z.of_nat n).
  Definition to_nat (n : int) : nat := Z.to_nat (to_Z n).
  Definition char_code (c : ascii) : int := Uint63.of_Z (Z.of_N (N_of_ascii c)).
  Definition char_of_code (n : int) : ascii := ascii_of_N (Z.to_N (to_Z (int_and n 255))).
  Definition sign (c : comparison) : int := match c with Lt => -1 | Eq => 0 | Gt => 1 end.
  Definition string_length (s : string) : int := of_nat (String.length s).
  Definition string_compare (a b : string) : int := sign (String.compare a b).
  Definition string_get (s : string) (i : int) : ascii :=
    if (0 <=? i) && (i <? string_length s)
    then match String.get (to_nat i) s with Some c => c | None => zero end else zero.
  Definition string_sub (s : string) (start count : int) : string :=
    if (0 <=? start) && (0 <=? count) && (start <=? string_length s - count)
    then substring (to_nat start) (to_nat count) s else "".
  Definition string_make (n : int) (c : ascii) : string := string_of_list_ascii (repeat c (to_nat n)).
  Definition range (start count : int) : list int :=
    snd (Nat.iter (to_nat count) (fun '(i, l) => (i - 1, i :: l)) (start + count - 1, [])).
  Fixpoint reverse_onto (s done : string) : string :=
    match s with EmptyString => done | String c s => reverse_onto s (String c done) end.
  Definition decimal (z : Z) : string := DecimalString.NilZero.string_of_int (Z.to_int z).
  Definition string_of_int (n : int) : string := decimal (to_Z n).

  Definition wrap (bits z : Z) : Z := ((z + 2 ^ (bits - 1)) mod 2 ^ bits - 2 ^ (bits - 1))%Z.
  Definition int32_of_int (n : int) : Z := wrap 32 (to_Z n).
  Definition wrapping (bits : Z) (op : Z -> Z -> Z) (a b : Z) : Z := wrap bits (op a b).
  Definition shifting (bits : Z) (op : Z -> Z -> Z) (a : Z) (n : int) : Z :=
    wrap bits (op a (to_Z n mod bits)%Z).
  Definition unsigned_shift (bits a n : Z) : Z := Z.shiftr (a mod 2 ^ bits) n.
  Fixpoint digits (count : nat) (alphabet : string) (z : Z) (done : string) : string :=
    let base := Z.of_nat (String.length alphabet) in
    let done := String (string_get alphabet (Uint63.of_Z (z mod base))) done in
    match count with
    | S count => if (z <? base)%Z then done else digits count alphabet (z / base) done
    | O => done
    end.
  Definition format_integer (conversion : ascii) (bits : int) (z : Z) : string :=
    let unsigned alphabet := digits 64 alphabet (z mod 2 ^ to_Z bits) "" in
    if Ascii.eqb conversion "u" then unsigned "0123456789"
    else if Ascii.eqb conversion "x" then unsigned "0123456789abcdef"
    else if Ascii.eqb conversion "X" then unsigned "0123456789ABCDEF"
    else if Ascii.eqb conversion "o" then unsigned "01234567"
    else decimal z.
End Prim.

(** Codes are compared as trees, so that the decider grows linearly with the universe. *)
Module Tree.
  Inductive t := Leaf | Node (label : positive) (first rest : t).
  Definition eq_dec (a b : t) : {a = b} + {a <> b}.
  Proof. repeat decide equality. Defined.
  Fixpoint size (a : t) : nat :=
    match a with Leaf => O | Node _ first rest => S (Nat.add (size first) (size rest)) end.
End Tree.
