"""The `catalogue` of methods, the `making` of their tables, and their `answers`."""
