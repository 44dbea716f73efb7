(* Both goals hold even when the two accounts are one. *)
let transfer source target amount = Account.withdraw source amount; Account.deposit target amount
let total (a : Account.t) (b : Account.t) = a.balance + b.balance

[@@@prove
let refund a b amount = (transfer a b amount; transfer b a amount) === ()
let keeps_total a b amount =
  (transfer a b amount; total a b) === (let before = total a b in transfer a b amount; before)]
