(* Lists of mutable records, a stack, and a queue with a pointer to its tail. *)
type 'a node = { mutable value : 'a; mutable next : 'a node option }

let rec of_list = function [] -> None | value :: rest -> Some { value; next = of_list rest }
let rec to_list = function None -> [] | Some n -> n.value :: to_list n.next
let rec double = function None -> () | Some n -> n.value <- 2 * n.value; double n.next
let rec last n = match n.next with None -> n | Some m -> last m

let reverse list =
  let before = ref None and cursor = ref list in
  while !cursor <> None do
    match !cursor with
    | None -> ()
    | Some n -> cursor := n.next; n.next <- !before; before := Some n
  done;
  !before

let rec insert (x : int) = function
  | Some n as list when n.value < x -> n.next <- insert x n.next; list
  | list -> Some { value = x; next = list }

let push stack value = stack := Some { value; next = !stack }

type 'a queue = { mutable head : 'a node option; mutable tail : 'a node option }

let create () = { head = None; tail = None }

let add q value =
  let n = Some { value; next = None } in
  (match q.tail with None -> q.head <- n | Some t -> t.next <- n);
  q.tail <- n

let take q =
  match q.head with
  | None -> None
  | Some n ->
    q.head <- n.next;
    (match n.next with None -> q.tail <- None | Some _ -> ());
    Some n.value

let rec drain q = match take q with None -> [] | Some x -> x :: drain q

[@@@spec
let rec final x = function [] -> x | y :: rest -> final y rest
let rec inserted (x : int) = function y :: rest when y < x -> y :: inserted x rest | xs -> x :: xs]

[@@@prove
let round_trip xs = to_list (of_list xs) =~= xs
let double_ok xs = (let l = of_list xs in double l; to_list l) =~= List.map (fun x -> 2 * x) xs
let last_ok x xs = (last { value = x; next = of_list xs }).value =~= final x xs
let reverse_ok xs = to_list (reverse (of_list xs)) =~= List.rev xs
let reverse_twice xs = reverse (reverse (of_list xs)) =~= of_list xs
let insert_ok x xs = to_list (insert x (of_list xs)) =~= inserted x xs
let stack_is_lifo xs = (let s = ref None in List.iter (push s) xs; to_list !s) =~= List.rev xs
let queue_keeps_order xs = (let q = create () in List.iter (add q) xs; to_list q.head) =~= xs
let queue_is_fifo xs = (let q = create () in List.iter (add q) xs; drain q) =~= xs]
