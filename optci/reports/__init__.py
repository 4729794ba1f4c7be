"""A table as a journal prints it: its numbers, its words, and its five formats."""
