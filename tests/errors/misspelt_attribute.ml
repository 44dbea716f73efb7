[@@@proove
let same x = x + 0 === x]
