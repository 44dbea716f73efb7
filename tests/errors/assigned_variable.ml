let reset count = count <- 0
