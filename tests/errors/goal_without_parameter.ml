[@@@prove
let two = 1 + 1 === 2]
