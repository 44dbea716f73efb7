(* Monads: their consequences, models and transformers. *)
module type MONAD = sig
  type 'a t

  val return : 'a -> 'a t [@@pure]
  val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]

  [@@@law let left_unit x (f [@pure]) = bind (return x) f === f x]
  [@@@law let right_unit (m [@pure]) = bind m return === m]
  [@@@law let assoc (m [@pure]) (f [@pure]) (g [@pure]) =
    bind (bind m f) g === bind m (fun x -> bind (f x) g)]
end

module type MONOID = sig
  type t

  val empty : t
  val op : t -> t -> t [@@pure]

  [@@@law let empty_left a = op empty a === a]
  [@@@law let empty_right a = op a empty === a]
  [@@@law let assoc a b c = op (op a b) c === op a (op b c)]
end

module Derived (M : MONAD) = struct
  let ( let* ) = M.bind
  let map f m = let* x = m in M.return (f x)
  let ( >=> ) f g x = M.bind (f x) g
  let both m n = let* a = m in let* b = n in M.return (a, b)
  let rec each f = function [] -> M.return () | x :: rest -> let* () = f x in each f rest
  let rec times n m = if n <= 0 then M.return () else let* () = m in times (n - 1) m

  [@@@prove
  let join_return (m [@pure]) = M.bind (M.return m) Fun.id === m
  let twice (m [@pure]) = times 2 m === (let* () = m in m)
  let idle n = times n (M.return ()) === M.return ()
  let map_id (m [@pure]) = map (fun x -> x) m === m
  let map_map (f [@pure]) (g [@pure]) (m [@pure]) = map f (map g m) === map (fun x -> f (g x)) m
  let natural (f [@pure]) x = map f (M.return x) === M.return (f x)
  let compose_unit (f [@pure]) = (f >=> M.return) === f
  let compose_assoc (f [@pure]) (g [@pure]) (h [@pure]) = (f >=> g >=> h) === (f >=> (g >=> h))
  let both_return x (m [@pure]) = map snd (both (M.return x) m) === m
  let each_append (f [@pure]) xs ys = each f (xs @ ys) === (let* () = each f xs in each f ys)]
end

module type MONAD_STATE = sig
  include MONAD

  val get : int t [@@pure]
  val put : int -> unit t [@@pure]

  [@@@law let put_put s t = bind (put s) (fun () -> put t) === put t]
  [@@@law let put_get s = bind (put s) (fun () -> get) === bind (put s) (fun () -> return s)]
  [@@@law let get_put () = bind get put === return ()]
end

module Counter (S : MONAD_STATE) = struct
  let ( let* ) = S.bind
  let add n = let* s = S.get in S.put (s + n)

  [@@@prove
  let adds_fuse m n = (let* () = add m in add n) === add (m + n)
  let add_nothing (m [@pure]) = (let* () = add 0 in m) === m]
end

module Identity : MONAD = struct
  type 'a t = 'a

  let return x = x
  let bind m f = f m
end

module Reader : MONAD = struct
  type 'a t = string -> 'a

  let return x _ = x
  let bind m f env = f (m env) env
end

module Lists : MONAD = struct
  type 'a t = 'a list

  let return x = [ x ]
  let rec bind m f = match m with [] -> [] | x :: rest -> f x @ bind rest f
end

module Trees : MONAD = struct
  type 'a t = Leaf of 'a | Fork of 'a t * 'a t

  let return x = Leaf x
  let rec bind m f = match m with Leaf x -> f x | Fork (l, r) -> Fork (bind l f, bind r f)
end

module Continuation : MONAD = struct
  type 'a t = ('a -> int) -> int

  let return x k = k x
  let bind m f k = m (fun x -> f x k)
end

module State : MONAD_STATE = struct
  type 'a t = Run of (int -> 'a * int)

  let return x = Run (fun s -> (x, s))
  let bind (Run m) f = Run (fun s -> let x, s = m s in let (Run n) = f x in n s)
  let get = Run (fun s -> (s, s))
  let put s = Run (fun _ -> ((), s))
end

module Writer (W : MONOID) : MONAD = struct
  type 'a t = 'a * W.t

  let return x = (x, W.empty)
  let bind (x, w) f = let y, w' = f x in (y, W.op w w')
end

module With_log (M : MONAD) : MONAD = struct
  type 'a t = ('a * string list) M.t

  let return x = M.return (x, [])
  let bind m f = M.bind m (fun (x, w) -> M.bind (f x) (fun (y, w') -> M.return (y, w @ w')))
end

module With_reader (M : MONAD) : MONAD = struct
  type 'a t = int -> 'a M.t

  let return x _ = M.return x
  let bind m f env = M.bind (m env) (fun x -> f x env)
end

module With_option (M : MONAD) : MONAD = struct
  type 'a t = 'a option M.t

  let return x = M.return (Some x)
  let bind m f = M.bind m (function None -> M.return None | Some x -> f x)
end

module With_continuation (M : MONAD) : MONAD = struct
  type 'a t = ('a -> unit M.t) -> unit M.t

  let return x k = k x
  let bind m f k = m (fun x -> f x k)
end

module Stacked (M : MONAD) : MONAD = With_option (With_reader (With_option (M)))
module Searching : MONAD = With_reader (With_option (Lists))
