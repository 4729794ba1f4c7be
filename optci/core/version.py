"""The version of optci, and of what decides its limits."""

__version__ = "1.3.0"

SEARCH_VERSION = "1.0.0"
"""The release whose search this one repeats, step for step.

Checkpoints, set folders and the cache are tied to this and not to `__version__`, so they outlive a
release. A search that gives other limits must be a new method.
"""
