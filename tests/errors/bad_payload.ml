[@@@prove
let same x = x + 0 === x [@@induct x + 1]]
