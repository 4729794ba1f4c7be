"""The state of a solve on disk, so that a killed run resumes to the same table."""

import json
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from optci.core.arrays import Ints
from optci.core.checks import InputError
from optci.core.running.cache import cache_folder
from optci.core.running.files import PathLike, check_output, digest, write_text
from optci.solvers.highs import version as highs_version

FORMAT, FORMAT_VERSION = "optci-checkpoint", 1
SECONDS_BETWEEN_SAVES = 5.0
NAME_LENGTH = 20


@dataclass(frozen=True)
class State:
    """A table in steps of 1/steps, with the stage to run next and the start of the next window.

    `price` is that of the mean miss, if the table must keep a mean coverage.
    """

    stage: int
    cursor: int
    steps: int
    lower: Ints
    price: float = 0.0


class Checkpoint:
    """The states of the levels of one solve.

    With no path, the file lives in the user's cache under a name made from the settings, and any
    trouble with it is ignored. A path that the user chose is checked, and never clobbered.
    """

    def __init__(self, settings: Mapping[str, Any], path: PathLike | None) -> None:
        self._settings = json.loads(json.dumps(dict(settings)))
        self._chosen = path is not None
        default = cache_folder() / "checkpoints" / f"{digest(self._settings)[:NAME_LENGTH]}.json"
        self._path = default if path is None else check_output(Path(path), [".json"])
        self._saved_at = time.monotonic()
        self._states: dict[str, Any] = {}
        try:
            self._states = self._read()
        except InputError:
            if self._chosen:
                raise

    def state(self, level: str) -> State | None:
        """Where the solve of this level had got to."""
        if (stored := self._states.get(level)) is None:
            return None
        lower, price = np.ravel(stored["lower"]), stored.get("price", 0.0)
        return State(stored["stage"], stored["cursor"], stored["steps"], lower, price)

    def record(self, level: str, state: State) -> None:
        """Remember the state, and write the file if it has not been written for a while."""
        rows = state.lower.reshape(-1, (self._settings["m"] or 0) + 1)
        self._states[level] = vars(state) | {"lower": rows.tolist()}
        if time.monotonic() - self._saved_at < SECONDS_BETWEEN_SAVES:
            return
        self._saved_at = time.monotonic()
        content = {"format": FORMAT, "format_version": FORMAT_VERSION, "settings": self._settings}
        content |= {"states": self._states, "sha256": digest(self._states)}
        content[highs_version.SETTING] = highs_version.installed_version()
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            write_text(self._path, json.dumps(content))
        except (OSError, InputError):
            if self._chosen:
                raise

    def discard(self) -> None:
        """Remove the file, once the solve has finished."""
        with suppress(OSError):
            self._path.unlink()

    def _read(self) -> dict[str, Any]:
        try:
            content = json.loads(self._path.read_bytes())
            whole = content["format"] == FORMAT and content["sha256"] == digest(content["states"])
            version, settings = content["format_version"], content["settings"]
        except FileNotFoundError:
            return {}
        except (OSError, ValueError, KeyError, TypeError):
            whole = False
        if not whole:
            raise InputError(f"{self._path} is damaged or is not a checkpoint; name another file")
        if version != FORMAT_VERSION:
            raise InputError(f"{self._path} needs a newer optci (checkpoint format {version})")
        if settings != self._settings:
            raise InputError(f"{self._path} is the checkpoint of another solve: {settings}")
        solver, installed = content.get(highs_version.SETTING), highs_version.installed_version()
        if solver not in (None, installed):  # The table would be the work of neither version.
            raise InputError(
                f"{self._path} was begun with HiGHS {solver}, and this is {installed}; "
                "name another file to start afresh"
            )
        return dict(content["states"])
