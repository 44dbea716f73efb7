let x=-1
