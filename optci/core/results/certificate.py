"""What is proven about the coverage of a table."""

from dataclasses import dataclass, replace

from optci.core.grids import format_rounded


@dataclass(frozen=True)
class Certificate:
    """The result of `optci.verify`.

    Attributes
    ----------
    status
        "certified": the level holds for every parameter value. "refuted": it fails at `witness`.
        "undecided": the lowest coverage is within `tolerance` of the level. For a table with a
        `floor`, read the floor for the level; if that holds, the verdict is the mean coverage's.
    min_coverage
        A proven lower bound on the coverage, over all parameter values.
    witness
        The worst point found: (p1, p2), or (p,) for one proportion. For pairs, the probabilities
        of the two discordant cells. For a central table that fails in one tail, the worst point of
        that tail.
    witness_coverage
        The coverage at `witness`.
    tolerance
        The lowest coverage is at most this far above `min_coverage`.
    max_tail
        For a central table, a proven upper bound on the miss probability of either tail.
    hairline
        Two limits, too close for any witness to lie between them, between which the level fails.
    floor, mean_coverage
        For a table of the method "average": its floor, and a proven lower bound on its mean
        coverage under its prior. Otherwise None.
    """

    status: str
    min_coverage: float
    witness: tuple[float, ...]
    witness_coverage: float
    tolerance: float
    max_tail: float | None = None
    hairline: tuple[float, float] | None = None
    floor: float | None = None
    mean_coverage: float | None = None

    @property
    def certified(self) -> bool:
        """Whether the level is proven for every parameter value; with a floor, both guarantees."""
        return self.status == "certified"

    def __str__(self) -> str:
        return verdict_text(self, ("p1", "p2") if len(self.witness) == 2 else ("p",))


def verdict_text(certificate: Certificate, point_names: tuple[str, ...]) -> str:
    """The verdict in one line."""
    if certificate.floor is None or certificate.mean_coverage is None:
        return _lowest_text(certificate, point_names)
    mean = format_rounded(certificate.mean_coverage, 6, up=False)
    if certificate.min_coverage < certificate.floor:
        lowest = _lowest_text(certificate, point_names)
        return f"{lowest}, against a floor of {certificate.floor}; the mean is at least {mean}"
    lowest = _lowest_text(replace(certificate, status="certified"), point_names)
    if certificate.certified:
        return f"{lowest}, and at least {mean} on average"
    fault = "is below the level"
    if certificate.status == "undecided":
        fault = "cannot be bounded closely enough for the level"
    return (
        f"{certificate.status}: the mean coverage, at least {mean}, {fault}; the floor is {lowest}"
    )


def _lowest_text(certificate: Certificate, point_names: tuple[str, ...]) -> str:
    layout = "({})" if len(point_names) > 1 else "{}"
    names = layout.format(", ".join(point_names))
    where = f"{names} = {layout.format(', '.join(map(repr, certificate.witness)))}"
    floor = format_rounded(certificate.min_coverage, 8, up=False)
    tail = certificate.max_tail is not None and format_rounded(certificate.max_tail, 8, up=True)
    if certificate.certified:
        tails = f", and each tail at most {tail}," if tail else ""
        return f"certified: at least {floor}{tails} for every {names}"
    gap = certificate.hairline and (
        "the limits {!r} and {!r} leave a gap in which the level fails; ".format(
            *certificate.hairline
        )
        + "round the limits to the digits that they are meant to have"
    )
    if certificate.status == "refuted":
        found = format_rounded(certificate.witness_coverage, 8, up=False)
        tails = f"; one tail reaches {tail}" if tail else ""
        return f"refuted: coverage is {found} at {where}{tails}" + (f". Also, {gap}" if gap else "")
    return f"undecided: {gap or f'within {certificate.tolerance:.1e} of the level, near {where}'}"
