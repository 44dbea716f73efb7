(* Monad transformers. Each adds an effect to any monad, gives a monad again, and has a [lift] that
   is a monad morphism. The module types state all of that, so the file needs no other goal. *)

module type MONAD = sig
  type 'a t

  val return : 'a -> 'a t [@@pure]
  val bind : 'a t -> ('a -> 'b t) -> 'b t [@@pure]

  [@@@law let bindretf x (f [@pure]) = bind (return x) f === f x]
  [@@@law let bindmret (m [@pure]) = bind m return === m]
  [@@@law let bindA (m [@pure]) (f [@pure]) (g [@pure]) =
    bind (bind m f) g === bind m (fun x -> bind (f x) g)]
end

(* The type of a state or of an error. Its values count as pure, as a type variable's do. *)
module type DATA = sig
  type t [@@pure]
end

module Over (M : MONAD) = struct
  module type TRANSFORMED = sig
    include MONAD

    val lift : 'a M.t -> 'a t [@@pure]

    [@@@law let lift_return x = lift (M.return x) === return x]
    [@@@law let lift_bind (m [@pure]) (f [@pure]) =
      lift (M.bind m f) === bind (lift m) (fun x -> lift (f x))]
  end

  module State (S : DATA) : sig
    include TRANSFORMED

    val get : S.t t [@@pure]
    val put : S.t -> unit t [@@pure]

    [@@@law let putput s t = bind (put s) (fun () -> put t) === put t]
    [@@@law let putget s = bind (put s) (fun () -> get) === bind (put s) (fun () -> return s)]
    [@@@law let getputskip () = bind get put === return ()]
    [@@@law let getget (k [@pure]) = bind get (fun s -> bind get (k s)) === bind get (fun s -> k s s)]
  end = struct
    type 'a t = S.t -> ('a * S.t) M.t

    let return x s = M.return (x, s)
    let bind m f s = M.bind (m s) (fun (x, s) -> f x s)
    let lift m s = M.bind m (fun x -> M.return (x, s))
    let get s = M.return (s, s)
    let put s _ = M.return ((), s)
  end

  module Except (E : DATA) : sig
    include TRANSFORMED

    val throw : E.t -> 'a t [@@pure]
    val catch : 'a t -> (E.t -> 'a t) -> 'a t [@@pure]

    [@@@law let bindfailf e (f [@pure]) = bind (throw e) f === throw e]
    [@@@law let catchret x (h [@pure]) = catch (return x) h === return x]
    [@@@law let catchfailm e (h [@pure]) = catch (throw e) h === h e]
    [@@@law let catchmfail (m [@pure]) = catch m throw === m]
    [@@@law let catchA (m [@pure]) (g [@pure]) (h [@pure]) =
      catch (catch m g) h === catch m (fun e -> catch (g e) h)]
  end = struct
    type 'a t = ('a, E.t) result M.t

    let return x = M.return (Ok x)
    let throw e = M.return (Error e)
    let bind m f = M.bind m (function Ok x -> f x | Error e -> throw e)
    let catch m h = M.bind m (function Ok x -> return x | Error e -> h e)
    let lift m = M.bind m return
  end
end

module Identity : MONAD = struct
  type 'a t = 'a

  let return x = x
  let bind m f = f m
end

(* A state that outlives an error: exceptions over state. *)
module Plain = Over (Identity)
module Counting = Plain.State (Int)
module Counted = Over (Counting)
module Parser = Counted.Except (String)
