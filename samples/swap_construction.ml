(* Two monads do not always compose. They do if a [swap] turns [N] of [M] into [M] of [N] and keeps
   four laws (Jones and Duponcheel, "Composing monads", 1993). *)

module type MONAD = sig
  (* Monads nest here, so the laws must hold of computations that return computations. *)
  type 'a t [@@pure]

  val return : 'a -> 'a t [@@pure]
  val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]

  [@@@law let bindretf x (f [@pure]) = bind (return x) f === f x]
  [@@@law let bindmret m = bind m return === m]
  [@@@law let bindA m (f [@pure]) (g [@pure]) = bind (bind m f) g === bind m (fun x -> bind (f x) g)]
end

module Compose (M : MONAD) (N : MONAD) = struct
  let map_m f m = M.bind m (fun x -> M.return (f x))
  let map_n f n = N.bind n (fun x -> N.return (f x))
  let join_m m = M.bind m Fun.id
  let join_n n = N.bind n Fun.id

  module type SWAP = sig
    val swap : 'a M.t N.t -> 'a N.t M.t [@@pure]

    [@@@law let natural (f [@pure]) x = swap (map_n (map_m f) x) === map_m (map_n f) (swap x)]
    [@@@law let unit_n m = swap (N.return m) === map_m N.return m]
    [@@@law let unit_m n = swap (map_n M.return n) === M.return n]

    [@@@law let joins x =
      map_m join_n (swap (map_n (fun y -> join_m (map_m swap y)) x))
      === join_m (map_m swap (map_m join_n (swap x)))]
  end

  module By (S : SWAP) : MONAD = struct
    type 'a t = 'a N.t M.t

    let return x = M.return (N.return x)
    let prod y = map_m join_n (S.swap y)
    let dorp y = join_m (map_m S.swap y)
    let extend f n = prod (map_n f n)
    let bind m f = M.bind m (extend f)

    [@@@prove
    let extend_unit n = extend return n === map_m join_n (S.swap (map_n M.return (map_n N.return n))) === M.return n

    let flatten y =
      join_m (map_m prod (prod y))
      === map_m join_n (join_m (map_m S.swap (map_m join_n (S.swap y))))
      === map_m join_n (map_m (map_n join_n) (S.swap (map_n dorp y)))
      === prod (map_n (fun x -> join_m (map_m prod x)) y)

    let extend_twice (f [@pure]) (g [@pure]) n =
      M.bind (extend f n) (extend g)
      === join_m (map_m prod (map_m join_n (map_m (map_n (map_n g)) (S.swap (map_n f n)))))
      === join_m (map_m prod (prod (map_n (map_m (map_n g)) (map_n f n))))
      === extend (fun x -> bind (f x) g) n]
  end
end
