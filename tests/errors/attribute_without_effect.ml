let apply (f [@pure]) = f 1
[@@@prove let same x = x + 0 === x]
