"""From a file or a data frame to its studies."""

from dataclasses import replace
from functools import partial
from typing import Any

from optci.studies.advice.trying import read_with_advice
from optci.studies.counting.filters import filters_for, with_missing
from optci.studies.counting.layout import FileLayout
from optci.studies.counting.study import Reading
from optci.studies.doubts.words import warn_of_percentages
from optci.studies.finding.sheet import Source, open_source
from optci.studies.layouts.needed_columns import find_events, find_table
from optci.studies.layouts.per_arm import read_arms
from optci.studies.layouts.per_event import read_events
from optci.studies.layouts.per_study import read_rows
from optci.studies.layouts.per_subject import read_subjects


def read_studies(
    data: Any,
    layout: FileLayout,
    *,
    subjects: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """`data` and `subjects` are each a path or a data frame. `sheet` is a sheet of `data`."""
    source, listed = open_source(data, sheet=sheet, encoding=encoding), None
    if layout.has_subjects_file:
        listed = open_source(subjects, encoding=encoding, frame_name="the frame of subjects")
        if sheet is not None and listed.content == source.content:  # Two sheets of one workbook.
            listed = replace(listed, views=[one for one in listed.views if one[0].title != sheet])
    return read_with_advice(partial(_read, source, listed), layout)


def _read(source: Source, subjects: Source | None, layout: FileLayout) -> Reading:
    if subjects:
        layout, (table, everyone) = with_missing(layout, *find_events(source, subjects, layout))
        reading = read_events(table, everyone, layout, filters_for(layout.where, table, everyone))
    else:
        layout, (table,) = with_missing(layout, find_table(source, layout))
        read = read_subjects if layout.outcomes else read_arms if layout.pooled else read_rows
        reading = read(table, layout, *filters_for(layout.where, table))
    if not layout.as_is:
        warn_of_percentages(reading)
    reading.notes[:0] = table.notes
    return reading
