"""A batch as a reader sees it, in the table for a paper and in the forest plot."""
