exception Empty

type[@sealed] 'a link' = { item : 'a; mutable after : 'a link' option }
type[@sealed] 'a t = { mutable count : int; mutable front : 'a link' option; mutable back : 'a link' option }

let create () = { count = 0; front = None; back = None }
let clear queue = queue.count <- 0; queue.front <- None; queue.back <- None
let length queue = queue.count
let is_empty queue = queue.count = 0

(* Joins a chain of [count] links to the back. *)
let attach' queue count first last =
  (match queue.back with Some link -> link.after <- first | None -> queue.front <- first);
  queue.back <- last;
  queue.count <- queue.count + count

let add x queue = let link = Some { item = x; after = None } in attach' queue 1 link link
let push x queue = add x queue

let transfer source target =
  if source.count > 0 then (attach' target source.count source.front source.back; clear source)

let peek_opt queue = match queue.front with Some link -> Some link.item | None -> None
let peek queue = match queue.front with Some link -> link.item | None -> raise Empty
let top queue = peek queue

let take_opt queue =
  match queue.front with
  | None -> None
  | Some link ->
    (match link.after with
     | None -> clear queue
     | rest -> queue.front <- rest; queue.count <- queue.count - 1);
    Some link.item

let take queue = match take_opt queue with Some x -> x | None -> raise Empty
let pop queue = take queue
let drop queue = ignore (take queue)

let to_seq queue =
  Seq.unfold (fun chain -> match chain with Some link -> Some (link.item, link.after) | None -> None) queue.front

let iter f queue = Seq.iter f (to_seq queue)
let fold f acc queue = Seq.fold_left f acc (to_seq queue)
let add_seq queue seq = Seq.iter (fun x -> add x queue) seq
let of_seq seq = let queue = create () in add_seq queue seq; queue
let copy queue = of_seq (to_seq queue)
