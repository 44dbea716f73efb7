type[@sealed] 'a t = { mutable held : 'a }

let make x = { held = x }
let get atom = atom.held
let set atom x = atom.held <- x
let exchange atom x = let before = atom.held in atom.held <- x; before
let compare_and_set atom expected x = atom.held == expected && (atom.held <- x; true)
let fetch_and_add atom n = exchange atom (atom.held + n)
let incr atom = atom.held <- atom.held + 1
let decr atom = atom.held <- atom.held - 1
