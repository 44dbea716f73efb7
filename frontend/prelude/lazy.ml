type 'a t = 'a CamlinternalLazy.t

exception Undefined = CamlinternalLazy.Undefined

let[@inline] force suspension = CamlinternalLazy.force suspension
let force_val suspension = CamlinternalLazy.force_val suspension
let from_fun compute = CamlinternalLazy.from_fun compute
let from_val x = CamlinternalLazy.from_val x
let is_val suspension = CamlinternalLazy.is_val suspension
let lazy_from_fun compute = from_fun compute
let lazy_from_val x = from_val x
let lazy_is_val suspension = is_val suspension
let map f suspension = from_fun (fun () -> f (force suspension))
let map_val f suspension = if is_val suspension then from_val (f (force suspension)) else map f suspension
