[@@@prove
let store r = r := !r === ()]
