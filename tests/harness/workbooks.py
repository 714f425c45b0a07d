"""Workbooks of each format, from lists of rows."""

import io
import zipfile
from datetime import date

import openpyxl
import xlwt

_ODS = "application/vnd.oasis.opendocument.spreadsheet"
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(entries):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(*sheets, spare=True):
    """The first sheet is a spare, empty one."""
    book = openpyxl.Workbook()
    if not spare:
        book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return saved(book)


def edited(rows, edit):
    """An xlsx workbook of one sheet, after `edit(sheet)`."""
    sheet = (book := openpyxl.Workbook()).active
    for row in rows:
        sheet.append(row)
    edit(sheet)
    return saved(book)


def xlsx_of(xml):
    """With this as the rows of its sheet."""
    with zipfile.ZipFile(io.BytesIO(xlsx())) as archive:
        entries = {name: archive.read(name) for name in archive.namelist()}
    sheet = f"<worksheet><sheetData>{xml}</sheetData></worksheet>"
    return zipped(entries | {"xl/worksheets/sheet1.xml": sheet})


def xls(rows):
    sheet = (book := xlwt.Workbook()).add_sheet("Counts")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
    return saved(book)


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            return f'office:value-type="string"><text:p>{value}</text:p>'
        kind, key = ("date", "date-value") if isinstance(value, date) else ("float", "value")
        return f'office:value-type="{kind}" office:{key}="{value}">'

    lines = (
        "".join(f"<table:table-cell {cell(value)}</table:table-cell>" for value in row)
        for row in rows
    )
    return ods_of("".join(f"<table:table-row>{line}</table:table-row>" for line in lines))


def ods_of(xml):
    table = f'<table:table table:name="Counts">{xml}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    content = f"<office:document-content {_SPACES}>{body}</office:document-content>"
    return zipped(
        {"mimetype": _ODS, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )
