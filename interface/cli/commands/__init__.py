"""One module a command. Each has a function `command`, and imports heavy things inside it."""
