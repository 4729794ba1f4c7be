"""What a workbook has that openpyxl cannot write back."""

import io
import re
from collections import Counter
from zipfile import ZipFile

LOST_PARTS = {
    "chart": r"xl/charts/chart(Ex)?\d+\.xml",
    "macro project": r"xl/vbaProject\.bin",
    "ActiveX control": r"xl/activeX/[^/]+\.xml",
    "checkbox in a cell": r"xl/featurePropertyBag/[^/]+\.xml",
    "embedded object": r"xl/embeddings/[^/]+",
    "slicer or timeline": r"xl/(slicers|timelines)/[^/]+",
    "data connection": r"xl/connections\.xml",
    "data model": r"xl/model/[^/]+",
    "sheet of threaded comments": r"xl/threadedComments/[^/]+",
    "picture in a cell": r"xl/richData/rdrichvalue\.xml",
    "vector picture": r"xl/media/[^/]+\.(emf|wmf|svg)",
    "SmartArt diagram": r"xl/diagrams/data\d+\.xml",
    "dynamic array's spill setting": r"xl/metadata\.xml",
    "saved sheet view": r"xl/namedSheetViews/[^/]+\.xml",
    "printer's own settings": r"xl/printerSettings/[^/]+",
    "custom XML, as of Power Query": r"customXml/item\d+\.xml",
    "add-in": r"xl/webextensions/webextension\d+\.xml",
    "sensitivity label": r"docMetadata/LabelInfo\.xml",
    "digital signature": r"_xmlsignatures/sig\d+\.xml",
}
LOST_TAGS = {
    "shape or text box": rb"<xdr:(sp|cxnSp)[ >]",
    "checkbox": rb"""ObjectType=["']Checkbox""",
    "other form control": rb"""ObjectType=["'](Button|Drop|GBox|Label|List|Radio|Scroll|Spin)""",
    "picture in a header or footer": rb"<(\w+:)?legacyDrawingHF ",
    "background picture": rb"<(\w+:)?picture ",
    "sparkline": rb"<x14:sparkline>",
    "extended conditional format": rb"<x14:cfRule[ >]",
    "extended data validation": rb"<x14:dataValidation[ >]",
    "range that users may edit": rb"<(\w+:)?protectedRange ",
    "custom view": rb"<(\w+:)?customSheetView ",
}
KNOWN_PARTS = re.compile(
    r"\[Content_Types\]\.xml|.*\.rels|.*/|(docProps|customXml|_xmlsignatures)/.*"
    r"|xl/(workbook|styles|sharedStrings|calcChain|comments\d*|volatileDependencies)\.xml"
    r"|xl/vbaProjectSignature\w*\.bin"
    r"|xl/(worksheets|chartsheets|theme|tables|drawings|media|comments|externalLinks|pivotTables"
    r"|pivotCache|charts|ctrlProps|activeX|persons|richData|diagrams|slicerCaches|timelineCaches"
    r"|queryTables|webextensions)/.*"
)
"""Those that are kept, are rebuilt, or only serve something that is named above."""


def losses(content: bytes) -> list[str]:
    """Each kind of thing that a copy would lack, with how many there are."""
    counts: Counter[str] = Counter()
    with ZipFile(io.BytesIO(content)) as archive:
        for name in archive.namelist():
            lost = [what for what, pattern in LOST_PARTS.items() if re.fullmatch(pattern, name)]
            if not lost and not KNOWN_PARTS.fullmatch(name):
                lost = [f"the part {name}"]
            counts.update(lost)
            if re.fullmatch(r"xl/(worksheets|drawings)/[^/]+\.(xml|vml)", name):
                xml = archive.read(name)
                for what, pattern in LOST_TAGS.items():
                    counts[what] += len(re.findall(pattern, xml))
    return [f"{what} ({count})" for what, count in counts.items() if count]
