"""Options that would read a file."""
