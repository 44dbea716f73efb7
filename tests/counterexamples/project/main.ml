(* Goals about other files, in a file that redefines what a witness needs. *)
let ( ! ) = not
let ref = 0
let ( := ) a b = a - b

[@@@prove
let stretching_is_unseen shape = (Shapes.stretch shape; Shapes.length shape) === Shapes.length shape
let first_ticket machine = Tickets.draw machine =~= (ignore (Tickets.draw machine); 1)
let kept_by_a_callback f g = (let m = Tickets.start () in f m; g (); Tickets.draw m) =~= (let m = Tickets.start () in f m; let n = Tickets.draw m in g (); n)]
