"""Tells a file's format from its content, never from its name."""

from __future__ import annotations

import io
import re
import zipfile

from ...core.checks import InputError

_COMPOUND = b"\xd0\xcf\x11\xe0"
_STATA = re.compile(rb"<stata_dta>|[\x69\x6c\x6e-\x73][\x01\x02]\x01\x00")
_UNREAD = {
    rb"%PDF": "a PDF; copy the table's text and paste it",
    rb"\{\\rtf": "an RTF document",
    rb"\x89PNG": "a PNG picture",
    rb"\xff\xd8\xff": "a JPEG picture",
    rb"GIF8[79]a": "a GIF picture",
    rb"II\*\x00|MM\x00\*": "a TIFF picture",
    rb"\$FL[23]@": "an SPSS data file",
    rb"\x00{12}\xc2\xea\x81\x60": "a SAS data set",
    rb"HEADER RECORD\*{7}": "a SAS transport file",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|RD[XAB][23]\n": (
        "an R data file (.rda, .rds, .RData) or another compressed file; in R, load it and save its "
        "table with "
        'write.csv(table, "trials.csv")'
    ),
    rb"7z\xbc\xaf|Rar!": "a 7z or RAR archive",
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1": "an Arrow (Feather) file",
    rb"\x89HDF": "an HDF5 file",
    rb"MATLAB \d": "a MATLAB file",
    rb"SQLite format": "an SQLite database",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml.*?)?<(!doctype html|html|table)\b": "an HTML page; paste its table",
    rb"(\xef\xbb\xbf)?\s*<\?xml": (
        "an XML file, such as RevMan's .rm5; in RevMan 5, choose File, Export, Data and analyses"
    ),
    rb"(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*\"": "a JSON file",
}
_IN_ZIP = {
    "xl/workbook.bin": "xlsb",
    "xl/": "xlsx",
    "word/": "docx",
    "ppt/": "pptx",
    "Index/": "iwork",
    "analyses.json": "jasp",
}
_UNREAD_KINDS = {
    "xlsb": "a binary Excel workbook (.xlsb)",
    "pptx": "a PowerPoint presentation",
    "iwork": "an Apple Numbers or Pages file",
    "opendocument": "an OpenDocument text or presentation",
    "jasp": "a JASP file; in JASP's main menu, choose Export Data and save it as CSV",
    "zip": "a zip archive; unpack it first",
    "WordDocument": "an old Word document (.doc)",
    "PowerPoint Document": "an old PowerPoint presentation",
    "EncryptedPackage": "a password-protected Office file",
}


def _zipped(content: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as package:
            names = package.namelist()
            if "mimetype" in names:
                with package.open("mimetype") as part:
                    return "ods" if b"opendocument.spreadsheet" in part.read(100) else "opendocument"
    except Exception:  # damaged in any of zipfile's ways; most likely it was a workbook
        return "xlsx"
    return next(
        (kind for start, kind in _IN_ZIP.items() if any(name.startswith(start) for name in names)), "zip"
    )


def format_of(content: bytes) -> str:
    """``xlsx``, ``xls``, ``ods``, ``docx``, ``dta`` or ``text``. Any other format is refused by its name."""
    if content.startswith(b"PK\x03\x04"):
        kind = _zipped(content)
    elif content.startswith(_COMPOUND):
        streams = [
            name for name in ("Workbook", *_UNREAD_KINDS) if f"{name}\0".encode("utf-16-le") in content
        ]
        kind = "xls" if streams[:1] in ([], ["Workbook"]) else streams[0]
    else:
        kind = "dta" if _STATA.match(content) else "text"
    unread = _UNREAD_KINDS.get(kind) or next(
        (n for start, n in _UNREAD.items() if re.match(start, content[:500])), None
    )
    if unread:
        raise InputError(
            f"This is not a text table or a workbook that can be read, but {unread}. "
            "CSV, .xlsx, .xls, .ods, .docx and .dta files can be opened."
        )
    return kind
