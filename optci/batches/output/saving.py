"""Where the output goes, checked before any interval is computed."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from optci.batches.output.losses import losses
from optci.batches.output.results import Output, write_new_book
from optci.core.checks import InputError
from optci.core.running.files import PathLike, check_output
from optci.studies.counting.study import Reading
from optci.studies.finding.sheet import Sheet
from optci.studies.read.books import is_xlsx
from optci.studies.write.rows import save_rows

MOST_EXCEL_ROWS = 200_000


@dataclass(frozen=True)
class Destination:
    """A .csv or .xlsx file. With `keep_workbook`, it is a copy of the input."""

    path: Path
    keep_workbook: bool

    @classmethod
    def checked(
        cls, path: PathLike | None, keep_workbook: bool, inputs: Collection[PathLike]
    ) -> "Destination | None":
        """None if no file is to be written."""
        target = check_output(path, (".csv", ".xlsx"), inputs=inputs) if path else None
        if keep_workbook and (target is None or target.suffix.lower() != ".xlsx"):
            raise InputError("--keep-workbook needs --output with a new name that ends in .xlsx")
        return None if target is None else cls(target, keep_workbook)

    def prepare(self, reading: Reading) -> None:
        """Refuse what the file cannot hold, and note what a copy will lack."""
        if self.path.suffix.lower() == ".xlsx" and len(reading.studies) > MOST_EXCEL_ROWS:
            raise InputError(f".xlsx output takes up to {MOST_EXCEL_ROWS:,} rows; write .csv")
        if not self.keep_workbook:
            return
        if not is_xlsx(reading.sheet.content):
            raise InputError("--keep-workbook needs an .xlsx input; save your file as that first")
        if lost := losses(reading.sheet.content):
            reading.notes.append(
                f"The copy cannot keep these, which stay in your own file: {', '.join(lost)}."
            )

    def write(self, output: Output, source: Sheet, path: Path) -> None:
        """Write to `path`, which is another than the one asked for if that has failed."""
        if self.keep_workbook:
            from optci.batches.output.workbook_copy import write_kept_book

            write_kept_book(output, source, path)
        elif path.suffix.lower() == ".xlsx":
            write_new_book(output, source, path)
        else:
            save_rows(path, "Intervals", output.header, output.rows)
