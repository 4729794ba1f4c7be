"""A study's limits and p-value, from the method that serves it."""
