let greeting = "hello
