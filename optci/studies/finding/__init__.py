"""Find the table among the rows: its header, its data, and what is neither."""
