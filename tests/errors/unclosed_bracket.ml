let sum = (1 +
  2
let other = 3
