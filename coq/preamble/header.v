(** Written by [camlaw transpile --to coq], for Coq 8.16 and its standard library.

    First comes the model, then its laws, and the tactics that replay camlaw's derivations.
    The last two sections, "The program" and "The goals", are what the OCaml file says. *)
