let pair = Some 1 2
