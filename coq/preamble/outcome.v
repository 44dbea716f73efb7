(** How a computation ends. No handler sees the last three. [Fault] is an access to a location
    that is not in the store at its type, or [==] where OCaml leaves the answer open. *)
Inductive outcome (W A : Type) : Type :=
  | Returned (a : A) (w : W)
  | Raised (e : exn) (w : W)
  | Exited (status : int) (w : W)
  | Fault
  | OutOfFuel.
Arguments Returned {W A}.
Arguments Raised {W A}.
Arguments Exited {W A}.
Arguments Fault {W A}.
Arguments OutOfFuel {W A}.

(** The monad of stored functions. They may print and raise, but have no store: a store that held
    functions on stores would not be strictly positive. *)
Definition N (A : Type) : Type := string -> outcome string A.

(** What [compare] sees of a value. *)
Module Shape.
  Inductive t :=
    | Int (n : int) | Wide (z : Z) | Text (s : string) | Closure
    | Constant (tag : int) | Block (tag : int) (fields : list t) | Exception (tag : int) (fields : list t)
    | Cell (T : ml_type) (r : loc T) | Array (T : ml_type) (a : array T) | Bytes (a : array ml_char).
End Shape.
