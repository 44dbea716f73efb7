type t = Dot | Line of { mutable length : int }

let stretch shape = match shape with Dot -> () | Line line -> line.length <- 2 * line.length

[@@@spec
let length shape = match shape with Dot -> 0 | Line line -> line.length]
