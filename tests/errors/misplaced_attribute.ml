let y = succ [@a] 1
