Definition ml_type_eq_dec (T U : ml_type) : {T = U} + {T <> U} :=
  match Tree.eq_dec (Code.encode T) (Code.encode U) with
  | left e => left (eq_trans (eq_sym (Code.decode_encode T))
                     (eq_trans (f_equal Code.decode e) (Code.decode_encode U)))
  | right n => right (fun e => n (f_equal Code.encode e))
  end.

(** A location is a position in the store. An array is a length and a cell that holds a table. *)
Record loc (T : ml_type) : Set := mkloc { loc_id : nat }.
Arguments loc_id {T}.
Record array (T : ml_type) : Set := mkarray { array_length : int; array_cell : loc (ml_table T) }.
Arguments array_length {T}.
Arguments array_cell {T}.

Definition same_loc {T U} (r : loc T) (q : loc U) : bool :=
  if ml_type_eq_dec T U then Nat.eqb (loc_id r) (loc_id q) else false.
