let 1 x = 1
