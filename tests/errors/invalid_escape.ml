let text = "\999"
