"""One run of batch: its checked request, its results, and its report."""
