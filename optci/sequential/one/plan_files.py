"""Plans as JSON, and as a workbook to follow by hand."""

from __future__ import annotations

import json
from dataclasses import fields
from typing import Any

import numpy as np

from optci.core.checks import InputError
from optci.core.results import views
from optci.core.running.files import PathLike, check_output, digest, write_text
from optci.core.version import __version__
from optci.sequential.one.plan import Plan
from optci.sequential.one.scheme import Scheme
from optci.sequential.one.stops import Stops
from optci.studies.read.text import decode, read_bytes

FORMAT, FORMAT_VERSION = "optci-plan", 1
SUFFIXES = (".json", ".xlsx")
FIGURES = [item.name for item in fields(Plan) if item.name != "_scheme"]


def summary(plan: Plan) -> dict[str, Any]:
    """The plan's settings and figures."""
    sizes = {"min_sample_size": plan.min_sample_size, "max_sample_size": plan.max_sample_size}
    return {name: getattr(plan, name) for name in FIGURES} | sizes


@views.write.register
def save_plan(plan: Plan, path: PathLike) -> None:
    """Write the format that the name ends in."""
    if check_output(path, SUFFIXES).suffix.lower() == ".xlsx":
        from optci.sequential.one.chart import write_chart

        write_chart(plan, path)
        return
    scheme, stops = plan._scheme, plan._scheme.stops
    arrays = {name: getattr(stops, name) for name in ("trials", "successes", "log_share", "totals")}
    arrays |= {name: getattr(scheme, name) for name in ("breaks", "lower", "upper")}
    content = {"format": FORMAT, "format_version": FORMAT_VERSION, "version": __version__}
    content |= summary(plan) | {
        name: None if v is None else v.tolist() for name, v in arrays.items()
    }
    write_text(path, json.dumps(content | {"sha256": digest(content)}) + "\n")


def load_plan(path: PathLike) -> Plan:
    """Read a plan that was saved as JSON.

    Parameters
    ----------
    path
        A file from `Plan.save` or `optci design --output plan.json`.

    Returns
    -------
    Plan
        With the figures and the guarantee that it was saved with.

    Raises
    ------
    InputError
        If the file cannot be read, is not a plan, has been altered, or needs a newer optci.

    Examples
    --------
    >>> import tempfile
    >>> from optci.sequential import design
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     design(0.2, rule="clopper-pearson").save(f"{folder}/plan.json")
    ...     load_plan(f"{folder}/plan.json").max_sample_size
    27
    """
    raw = read_bytes(path)
    try:
        content = json.loads(decode(raw, path)[0])
        if content["format"] != FORMAT:
            raise KeyError
        version, checksum = content["format_version"], content.pop("sha256")
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is not a plan; write one with design --output plan.json"
        ) from error
    if version != FORMAT_VERSION:
        raise InputError(f"{path} needs a newer optci (plan format {version})")
    if checksum != digest(content):
        raise InputError(f"{path} has been altered since it was written, so its guarantee is void")
    totals = content["totals"] and np.array(content["totals"])
    trials, successes, log_share = (
        np.array(content[name]) for name in ("trials", "successes", "log_share")
    )
    stops = Stops(trials, successes, log_share, totals)
    scheme = Scheme(stops, *(np.array(content[name]) for name in ("breaks", "lower", "upper")))
    figures = {name: content[name] for name in FIGURES}
    figures["prior"] = tuple(figures["prior"])
    return Plan(**figures, _scheme=scheme)
