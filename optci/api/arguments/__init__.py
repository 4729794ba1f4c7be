"""Check the counts that a caller gives, and give results in their shape."""
