"""Small workbooks in each format, written from the formats' specifications.

A sheet is a dict from (row, column) to a cell: text, an error such as "#N/A", a number, a date,
a datetime, a timedelta (a clock time) or `Padded`.
"""

import io
from datetime import date, datetime, time, timedelta
from struct import pack
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter


class Padded(int):
    """A whole number shown with three digits."""


CODES = {date: '"on" dd/mm/yyyy', datetime: "yyyy-mm-dd hh:mm", timedelta: "[h]:mm", Padded: "000"}
STYLES = {kind: style for style, kind in enumerate(CODES, 1)}
ERRORS = {"#DIV/0!": 7, "#REF!": 23, "#N/A": 42}
RELATIONS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Id="r" Target="{}" Type="http://schemas.openxmlformats.org/officeDocument/'
    '2006/relationships/{}"/></Relationships>'
)


def sheet_of(rows, top=0, left=0):
    return {
        (row, column): cell
        for row, cells in enumerate(rows, top)
        for column, cell in enumerate(cells, left)
        if cell is not None
    }


def serial(cell, from_1904):
    if type(cell) is date:
        cell = datetime.combine(cell, time())
    if isinstance(cell, datetime):
        cell -= datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
    return cell / timedelta(1) if isinstance(cell, timedelta) else cell


def zipped(files):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def xlsx(cells, from_1904=False):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": from_1904, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        formats = {kind: book.add_format({"num_format": code}) for kind, code in CODES.items()}
        for (row, column), cell in cells.items():
            if cell in ERRORS:
                sheet.write_formula(row, column, "=A1", None, cell)
            else:
                sheet.write(row, column, serial(cell, from_1904), formats.get(type(cell)))
    return content.getvalue()


def ods(cells, from_1904=False):
    """Dates are written out in this format, so its day zero makes no difference."""

    def spelled(cell):
        if cell in ERRORS:
            return 'string" office:string-value="" calcext:value-type="error"', cell
        if isinstance(cell, str):
            return 'string"', escape(cell)
        if isinstance(cell, date):
            return f'date" office:date-value="{cell.isoformat().removesuffix("T00:00:00")}"', cell
        if isinstance(cell, timedelta):
            hours, minutes = divmod(int(cell.total_seconds()) // 60, 60)
            return f'time" office:time-value="PT{hours:02}H{minutes:02}M00S"', "a time"
        return f'float" office:value="{cell}"', f"{cell:03}" if type(cell) is Padded else "about"

    xml, last_row, last_column = [], -1, -1
    for (row, column), cell in sorted(cells.items()):
        if row > last_row:
            xml.append("</table:table-row>" * (last_row >= 0))
            gap = f'<table:table-row table:number-rows-repeated="{row - last_row - 1}">'
            xml.append(f"{gap}<table:table-cell/></table:table-row>" * (row > last_row + 1))
            xml.append("<table:table-row>")
            last_row, last_column = row, -1
        gap = f'<table:table-cell table:number-columns-repeated="{column - last_column - 1}"/>'
        value, shown = spelled(cell)
        xml.append(gap * (column > last_column + 1))
        xml.append(f'<table:table-cell office:value-type="{value}><text:p>{shown}</text:p>')
        xml.append("</table:table-cell>")
        last_column = column
    return ods_of(f'<table:table table:name="S">{"".join(xml)}</table:table-row></table:table>')


def ods_of(tables, styles=""):
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{styles}{body}</office:document-content>",
        }
    )


def xlsb(cells, from_1904=False):
    def sevens(number):
        return (
            bytes([number]) if number < 128 else bytes([number & 127 | 128]) + sevens(number >> 7)
        )

    def record(kind, body=b""):
        return sevens(kind) + sevens(len(body)) + body

    def wide(text):
        return pack("<I", len(text)) + text.encode("utf-16-le")

    sheet, last_row = [record(129), record(148, bytes(16)), record(145)], -1
    for (row, column), cell in sorted(cells.items()):
        sheet.append(record(0, pack("<I", row) + bytes(13)) * (row > last_row))
        head, last_row = pack("<II", column, STYLES.get(type(cell), 0)), row
        if cell in ERRORS:
            sheet.append(record(3, head + bytes([ERRORS[cell]])))
        elif isinstance(cell, str):
            sheet.append(record(6, head + wide(cell)))
        else:
            sheet.append(record(5, head + pack("<d", serial(cell, from_1904))))
    styles = record(615, pack("<I", len(CODES)))
    styles += b"".join(record(44, pack("<H", 164 + STYLES[k]) + wide(CODES[k])) for k in CODES)
    styles += record(616) + record(617, pack("<I", len(CODES) + 1))
    for number in (0, *(164 + style for style in STYLES.values())):
        styles += record(47, pack("<HH", 0, number) + bytes(12))
    book = record(153, pack("<III", from_1904, 0, 0))
    book += record(156, bytes(8) + wide("r") + wide("S")) + record(144) + record(132)
    return zipped(
        {
            "_rels/.rels": RELATIONS.format("xl/workbook.bin", "officeDocument"),
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": RELATIONS.format("worksheets/sheet1.bin", "worksheet"),
            "xl/styles.bin": styles + record(618),
            "xl/worksheets/sheet1.bin": b"".join(sheet) + record(146) + record(130),
        }
    )


def xls(cells, from_1904=False, copies=1):
    def record(kind, body=b""):
        return pack("<HH", kind, len(body)) + body

    def wide(text):
        return pack("<HB", len(text), 1) + text.encode("utf-16-le")

    sheet = [record(0x809, pack("<HH", 0x600, 0x10) + bytes(12))]
    for (row, column), cell in sorted(cells.items()):
        head = pack("<HHH", row, column, STYLES.get(type(cell), 0))
        if cell == "#N/A":  # as a formula's result
            sheet.append(record(6, head + pack("<HIH", 2, ERRORS[cell], 0xFFFF) + bytes(8)))
        elif cell in ERRORS:
            sheet.append(record(0x205, head + bytes([ERRORS[cell], 1])))
        elif isinstance(cell, str):
            sheet.append(record(0x204, head + wide(cell)))
        elif type(cell) is date and type(cells.get((row, column - 1))) is date:  # as one run
            days = (int(serial(each, from_1904)) for each in (cells[row, column - 1], cell))
            run = b"".join(pack("<HI", STYLES[date], day << 2 | 2) for day in days)
            sheet[-1] = record(0xBD, pack("<HH", row, column - 1) + run + pack("<H", column))
        else:
            sheet.append(record(0x203, head + pack("<d", serial(cell, from_1904))))
    book = record(0x809, pack("<HH", 0x600, 5) + bytes(12)) + record(0x22, pack("<H", from_1904))
    book += b"".join(record(0x41E, pack("<H", 164 + STYLES[k]) + wide(CODES[k])) for k in CODES)
    for number in (0, *(164 + style for style in STYLES.values())):
        book += record(0xE0, pack("<HH", 0, number) + bytes(16))
    start, body = len(book) + 13 * copies + 4, b"".join(sheet) + record(0xA)
    for copy in range(copies):
        book += record(0x85, pack("<IHBBB", start + copy * len(body), 0, 1, 0, ord("A") + copy))
    return compound(book + record(0xA) + body * copies)


def compound(stream):
    """Store a stream as the file's Workbook, in small sectors if it is short."""
    end, is_small = 0xFFFFFFFE, len(stream) < 4096
    count = -(-len(stream) // 512)
    tables = count // 120 + 1

    def links(first, length):
        return [*range(first + 1, first + length), end]

    def sectors(numbers, size):
        return pack(f"<{len(numbers)}I", *numbers).ljust(size, b"\xff")

    def entry(name, kind, child, start, length):
        head = name.encode("utf-16-le").ljust(64, b"\0")
        head += pack("<HBBiii", 2 * len(name) + 2, kind, 1, -1, -1, child)
        return head.ljust(116, b"\0") + pack("<IQ", start, length)

    first = tables + 2
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16) + pack("<5H", 62, 3, 0xFFFE, 9, 6)
    header += bytes(10) + pack("<8I", tables, tables, 0, 4096, tables + 1, 1, end, 0)
    directory = entry("Root Entry", 5, 1, first, count * 512)
    directory += entry("Workbook", 2, -1, 0 if is_small else first, len(stream))
    return b"".join(
        [
            header + sectors(range(tables), 436),
            sectors([0xFFFFFFFD] * tables + [end, end] + links(first, count), 512 * tables),
            directory.ljust(512, b"\0"),
            sectors(links(0, -(-len(stream) // 64)) if is_small else [], 512),
            stream.ljust(count * 512, b"\0"),
        ]
    )
