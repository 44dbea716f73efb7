let mask = 0b102
