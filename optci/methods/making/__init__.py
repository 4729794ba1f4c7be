"""Getting a table made, with its waits and its notes."""
