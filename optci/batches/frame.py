"""A report as a data frame."""

from typing import Any

import pandas as pd

from optci.batches.report import Report


def as_frame(report: Report, data: Any) -> pd.DataFrame:
    """If `data` is a frame with a row for each study, its index and types stay."""
    output = report.output
    frame = pd.DataFrame(output.rows, columns=output.header)
    own = len(output.header) - output.added
    for place in output.number_places:  # They are floats, even if no row has any.
        frame.isetitem(place, frame.iloc[:, place].to_numpy(dtype=float, na_value=float("nan")))
    if isinstance(data, pd.DataFrame) and output.numbers is not None:
        rows = data.iloc[[number - 1 for number in output.numbers]]
        frame = pd.concat([rows, frame.iloc[:, own:].set_axis(rows.index)], axis=1)
    frame.attrs.update(report.account().items())
    return frame
