module type S = sig
  [@@@prove let same x = x === x]
end
