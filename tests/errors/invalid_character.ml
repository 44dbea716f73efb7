let letter = 'é'
