"""What users get: an interval, a p-value, a table and its certificate."""
