[@@@prove
type t = A]
