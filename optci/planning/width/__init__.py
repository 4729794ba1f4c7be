"""The size at which an interval has a given expected half-width."""
