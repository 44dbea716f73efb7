type size = Small | Large
type box = { mutable load : int }

exception Full
exception Empty

let step = 1
let fill box = box.load <- box.load + step
let weight = function Small -> 1 | _ -> 2
let limit = ref 10
