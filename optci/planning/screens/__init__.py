"""Quick proofs that a size has a power or lacks it, which never list the rejection region."""
