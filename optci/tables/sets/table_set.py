"""A folder that collects finished tables, and the files made from them."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from optci.core.checks import InputError
from optci.core.parts.quantity import Size
from optci.core.results.table import IntervalTable, measure_of, prior_of
from optci.core.running.files import PathLike, check_output, write_text
from optci.tables import format_1
from optci.tables.files.long_form import tables_csv
from optci.tables.files.records import to_document
from optci.tables.files.storage import load_all, save

FORMAT, NEWEST_VERSION = "optci-set", 3
PRODUCTS = ("tables.csv", "tables.json", "lookup.xlsx")
PAGE = "lookup.html"


class TableSet:
    """A folder whose tables all share `settings`. Each size is one file under parts/."""

    def __init__(self, folder: PathLike, settings: Mapping[str, Any]) -> None:
        self.folder, self.settings = Path(folder), dict(settings)
        manifest = self.folder / "settings.json"
        stated = {
            name: value
            for name, value in settings.items()
            if format_1.SET_SETTINGS.get(name) != value
        }
        version = 2 if stated.keys() & format_1.SET_SETTINGS.keys() else 1
        version = 3 if "floor" in stated else version
        content = {"format": FORMAT, "format_version": version, "settings": stated}
        if manifest.exists():
            self._check_manifest(manifest)
        elif taken := [
            name for name in (*PRODUCTS, PAGE, "parts") if (self.folder / name).exists()
        ]:
            raise InputError(
                f"{self.folder} has a {taken[0]} of unknown settings; use another folder"
            )
        try:
            (self.folder / "parts").mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write to {self.folder}: {error.strerror}") from error
        for name in (*PRODUCTS, PAGE):
            check_output(self.folder / name, [Path(name).suffix])
        write_text(manifest, json.dumps(content, indent=2) + "\n")

    def finished(self, size: Size) -> list[IntervalTable] | None:
        """The tables of a size, if they are there and intact."""
        try:
            tables = load_all(self._part(size))
        except InputError:
            return None
        if not all(table.certified and not prior_of(table) for table in tables):
            return None
        first, found = tables[0], dict(self.settings)
        found |= {"alpha": [table.alpha for table in tables], "kind": first.kind}
        if "effort" in first.settings:  # One proportion rides along in a set of differences.
            found |= {"method": first.method, "effort": first.settings["effort"]}
        if measure_of(first).quantity.is_comparison:
            found["measure"] = first.measure
        if first.floor is not None or "floor" in found:
            found["floor"] = first.floor
        if found != self.settings or (first.n, first.m) != size:
            raise InputError(f"{self._part(size)} was made with other settings; remove it")
        return tables

    def store(self, size: Size, tables: Sequence[IntervalTable]) -> None:
        """Store the tables of one size."""
        save(tables, self._part(size))

    def write_products(self, tables: Sequence[IntervalTable], edition: str, command: str) -> None:
        """Write the whole set as CSV, as JSON, as the lookup workbook and as the lookup page."""
        from optci.tables.lookup.book import write_lookup_book
        from optci.tables.lookup.page import write_lookup_page

        document = {"edition": edition, "command": command} | to_document(tables)
        write_text(self.folder / "tables.csv", tables_csv(tables))
        write_text(self.folder / "tables.json", json.dumps(document) + "\n")
        write_lookup_book(tables, self.folder / "lookup.xlsx", edition, command)
        write_lookup_page(tables, self.folder / PAGE, edition)

    def _part(self, size: Size) -> Path:
        n, m = size
        return self.folder / "parts" / (f"n{n}.json" if m is None else f"n{n}-m{m}.json")

    def _check_manifest(self, manifest: Path) -> None:
        try:
            content = json.loads(manifest.read_bytes())
            known = content["format"] == FORMAT and content["format_version"] <= NEWEST_VERSION
            stored = format_1.SET_SETTINGS | content["settings"]
        except (OSError, ValueError, KeyError, TypeError):
            known = False
        if not known:
            raise InputError(f"{manifest} is not a set that this optci reads; use another folder")
        for name, value in self.settings.items():
            if stored.get(name) != value:
                raise InputError(
                    f"{self.folder} holds tables made with {name} {stored.get(name)}, "
                    f"not {value}; use another folder"
                )
