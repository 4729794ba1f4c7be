"""Signs that a file does not hold what its options say."""
