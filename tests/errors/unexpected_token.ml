let f x =
  let y = x + 1
  if y > 0 then y else 0
