"""Read data sets, whose columns have names and types: SAS, Stata, SPSS, Parquet and frames."""

import datetime
import decimal
import io
import numbers
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from optci.core.checks import InputError
from optci.studies.read.cells import DeclaredMissing, Duration, ErrorCell, plain, whole_if_possible
from optci.studies.read.grid import BLOCK_ROWS, MOST_ROWS, Block, CellGrid, check_extent
from optci.studies.read.stored_numbers import single_precision, time_reader

READERS = {
    "SAS transport": "read_xport",
    "SAS": "read_sas7bdat",
    "Stata": "read_dta",
    "SPSS": "read_sav",
}
"""The function of pyreadstat for each format."""
_MEMBER = b"HEADER RECORD*******MEMB"


def frame_grid(frame: Any, name: str) -> CellGrid:
    """A pandas data frame. The named levels of its index are columns too."""
    levels = [level for level in frame.index.names if level is not None and level not in frame]
    if levels:
        frame = frame.reset_index(levels)
    check_extent(name, *frame.shape, stored=frame.size)
    names = [" ".join(map(str, key)).strip() if isinstance(key, tuple) else key for key in frame]
    columns = [
        _cells(column.astype(object).where(_has_value(column), None).tolist(), str(column.dtype))
        for _, column in frame.items()
    ]
    return CellGrid(lambda _: _blocks(columns), len(frame), names=[str(key) for key in names])


def _has_value(column: Any) -> Any:
    """Through reticulate, R's integer NA arrives as the least 32-bit number."""
    return column != -(2**31) if str(column.dtype) == "int32" else column.notna()


def parquet_grid(content: bytes, name: str) -> CellGrid:
    """A Parquet file."""
    try:
        from pyarrow import parquet
    except ImportError as error:
        raise InputError(
            f"{name} is a Parquet file, which needs the extra optci[parquet]: pip install pyarrow"
        ) from error
    with _readable(name, "Parquet"):
        file = parquet.ParquetFile(io.BytesIO(content))
    names, height = list(file.schema_arrow.names), file.metadata.num_rows
    check_extent(name, height, len(names))

    def blocks(width: int | None) -> Iterator[Block]:
        first = 1
        with _readable(name, "Parquet"):
            for batch in file.iter_batches(16 * BLOCK_ROWS, use_threads=False):
                yield from _blocks(list(map(_parquet_cells, batch.columns)), first)
                first += batch.num_rows

    return CellGrid(blocks, height, names=names)


def _parquet_cells(column: Any) -> list[Any]:
    """A value that Python cannot hold, such as a date past the year 9999, is an error cell."""
    try:
        return _cells(column.to_pylist(), str(column.type))
    except (OverflowError, ValueError):
        if len(column) == 1:
            return [ErrorCell("#VALUE!")]
    return _parquet_cells(column[: len(column) // 2]) + _parquet_cells(column[len(column) // 2 :])


def labelled_grid(content: bytes, name: str, file_format: str, encoding: str | None) -> CellGrid:
    """A SAS, Stata or SPSS file. A code gives way to its label."""
    if file_format == "SAS transport" and content.count(_MEMBER) > 1:
        raise InputError(f"{name} holds several data sets; write each to a file of its own")
    if file_format == "SAS transport" and len(content) % 80:
        raise InputError(f"{name} is cut short or damaged: its last record is not whole")
    with _readable(name, file_format):
        data, about, notes = _read_labelled(content, name, file_format, encoding)
        labels = about.variable_value_labels
        if file_format == "SAS" and (catalog := _catalog_beside(name)):
            labels = _catalog_labels(catalog, about)
            notes.append(f"Value labels are from {catalog}.")
    value_labels = {at: _distinct(labels[key]) for at, key in enumerate(data) if key in labels}
    columns = [_cells(data[key], about.readstat_variable_types[key]) for key in data]
    for at, key in enumerate(data):
        shown = value_labels.get(at, {})
        shown = shown | {
            code: DeclaredMissing(shown.get(code, text))
            for code, text in _declared_missing(about, key, columns[at]).items()
        }
        if shown:
            columns[at] = [shown.get(cell, cell) for cell in columns[at]]
        if read_time := time_reader(file_format, about.original_variable_types.get(key)):
            columns[at] = list(map(read_time, columns[at]))
    height = len(columns[0]) if columns else 0
    return CellGrid(
        lambda _: _blocks(columns),
        height,
        names=list(data),
        value_labels=value_labels,
        notes=tuple(notes),
    )


def _read_labelled(
    content: bytes, name: str, file_format: str, encoding: str | None
) -> tuple[Any, Any, list[str]]:
    """The columns, the metadata, and a note if the encoding had to be assumed."""
    import pyreadstat

    def read(encoding: str | None) -> Any:
        reader = getattr(pyreadstat, READERS[file_format])
        options: dict[str, Any] = {"output_format": "dict", "disable_datetime_conversion": True}
        if file_format != "SAS transport":
            options["user_missing"] = True
        _, about = reader(io.BytesIO(content), metadataonly=True, encoding=encoding, **options)
        check_extent(name, about.number_rows or 0, about.number_columns)
        # A transport file does not say how many rows it has.
        most = 0 if about.number_rows else MOST_ROWS + 2
        return reader(io.BytesIO(content), encoding=encoding, row_limit=most, **options)

    for assumed in (encoding, "Windows-1252", "ISO-8859-1"):  # The last takes any byte.
        try:
            data, about = read(assumed)
            break
        except (UnicodeDecodeError, pyreadstat.ReadstatError) as error:
            is_of_text = isinstance(error, UnicodeDecodeError) or "encoding" in str(error)
            if encoding or not is_of_text or assumed == "ISO-8859-1":
                raise
    note = f"{name} was read as {assumed}; --encoding names another."
    return data, about, [] if assumed == encoding else [note]


def _declared_missing(about: Any, column: str, cells: list[Any]) -> dict[Any, str]:
    """Each such code with its spelling: ranges in SPSS, and letters such as .a in Stata and SAS."""
    codes = {letter: f".{letter}" for letter in about.missing_user_values.get(column, ())}
    for bounds in about.missing_ranges.get(column, ()):
        present = (cell for cell in set(cells) if cell not in (None, ""))
        codes |= {cell: str(cell) for cell in present if bounds["lo"] <= cell <= bounds["hi"]}
    return codes


def _catalog_beside(name: str) -> Path | None:
    """SAS keeps value labels in a file of their own."""
    places = Path(name).with_suffix(".sas7bcat"), Path(name).with_name("formats.sas7bcat")
    return next((path for path in places if path.is_file()), None)


def _catalog_labels(catalog: Path, about: Any) -> dict[str, Any]:
    import pyreadstat

    by_format = pyreadstat.read_sas7bcat(str(catalog), output_format="dict")[1].value_labels
    by_name = {_format_name(key): labels for key, labels in by_format.items()}
    used = {column: _format_name(key) for column, key in about.variable_to_label.items()}
    return {column: by_name[key] for column, key in used.items() if key in by_name}


def _format_name(text: str) -> str:
    """A variable has $ARM6. where its catalogue has $ARM. No name ends in a digit."""
    return text.rstrip("0123456789.").upper()


def _distinct(labels: Mapping[Any, str]) -> dict[Any, str]:
    """Two codes with one label stay two values."""
    uses = Counter(plain(label).casefold() for label in labels.values())
    return {
        code: label if uses[plain(label).casefold()] == 1 else f"{label} ({as_cell(code)})"
        for code, label in labels.items()
        if plain(label)
    }


def _blocks(columns: Sequence[list[Any]], first: int = 1) -> Iterator[Block]:
    for start in range(0, len(columns[0]) if columns else 0, BLOCK_ROWS):
        parts = (column[start : start + BLOCK_ROWS] for column in columns)
        rows = list(map(list, zip(*parts, strict=True)))
        yield Block(range(first + start, first + start + len(rows)), rows)


def _cells(values: Iterable[Any], stored_as: str) -> list[Any]:
    if stored_as.lower() in ("float", "float32", "float[pyarrow]"):
        values = map(cache(single_precision), values)
    values = list(values)
    if set(map(type, values)) <= {str, int, bool, type(None)}:
        return values
    return list(map(as_cell, values))


def as_cell(value: Any) -> Any:
    """Any value as a cell. NaN is blank."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float | decimal.Decimal):
        return None if value != value else whole_if_possible(float(value))
    if isinstance(value, datetime.timedelta):
        return Duration(seconds=value.total_seconds())
    if isinstance(value, datetime.date | datetime.time):
        return str(value) if getattr(value, "tzinfo", None) else value  # A sheet has no time zones.
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, numbers.Real) or type(value).__name__ == "bool":  # NumPy's scalars.
        return as_cell(value.item() if hasattr(value, "item") else float(value))
    return str(value)


@contextmanager
def _readable(name: str, file_format: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each library has errors of its own.
        raise InputError(f"{name} is not a readable {file_format} file: {error}") from error
