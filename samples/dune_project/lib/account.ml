type t = { mutable balance : int }

let deposit account amount = account.balance <- account.balance + amount
let withdraw account amount = account.balance <- account.balance - amount

[@@@prove
let undone account amount = (deposit account amount; withdraw account amount) === ()]
