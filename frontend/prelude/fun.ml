exception Finally_raised of exn

external id : 'a -> 'a = "%identity"
let const x _ = x
let compose f g x = f (g x)
let flip f a b = f b a
let negate holds x = not (holds x)

let protect ~(finally : unit -> unit) work =
  let outcome = match work () with result -> Ok result | exception failure -> Error failure in
  (try finally () with failure -> raise (Finally_raised failure));
  match outcome with Ok result -> result | Error failure -> raise failure
