type t = int ref

let start () = ref 0
let draw machine = incr machine; !machine
