"""The sheets of an .xlsx workbook."""

import io
import unicodedata
import warnings
import zipfile

from planarcert.files.sheets import Sheet, row_of
from planarcert.files.source import Source
from planarmodel import limits
from planarmodel.errors import InputError

_MOST_CELLS = 50_000_000


def is_workbook(source: Source) -> bool:
    return source.data.startswith(b"PK\3\4") and b"xl/workbook.xml" in source.data


def workbook_sheets(source: Source) -> list[Sheet]:
    from openpyxl import load_workbook

    data = source.data

    def text(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.15g}"  # All that a spreadsheet keeps; the rest is binary noise.
        return "" if value is None else unicodedata.normalize("NFC", str(value))

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sum(entry.file_size for entry in archive.infolist()) > limits.most_bytes(len(data)):
                raise InputError("the workbook grows past the limit on a decompressed file")
            if any(b"<!ENTITY" in archive.read(entry) for entry in archive.infolist()):
                raise InputError("XML entities are refused; save the workbook again")
            sheets, count = [], 0
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()  # type: ignore[union-attr,attr-defined,unused-ignore]
                rows = []
                for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
                    if (count := count + 1 + len(values)) > _MOST_CELLS:
                        raise InputError(f"the workbook is past the limit of {_MOST_CELLS} cells")
                    if (row := row_of(line, list(map(text, values)))).cells:
                        rows.append(row)
                widest = max((row.width for row in rows), default=0)
                sheets.append(
                    Sheet([row._replace(width=widest) for row in rows], ",", None, sheet.title)
                )
            return sheets
    except InputError:
        raise
    except Exception as error:  # On damaged input the library raises errors of many types.
        raise InputError(
            f"not a valid .xlsx workbook ({str(error)[:100]}); save it again"
        ) from None
