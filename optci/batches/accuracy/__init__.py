"""`batch --accuracy`: its request, and its run."""
