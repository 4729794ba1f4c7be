"""Where optci keeps what it can compute again."""

import os
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    """The folder that OPTCI_CACHE names, or else the platform's cache folder for this user."""
    return Path(os.environ.get("OPTCI_CACHE") or platformdirs.user_cache_dir("optci"))
