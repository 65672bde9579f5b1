import io
import re
from datetime import date, datetime, timedelta
from zipfile import ZipFile

import pytest
import xlsxwriter

from anticipo.instances.files.tables import parse_table
from anticipo.instances.files.workbooks import survey
from workbook_files import Padded, ods, ods_of, sheet_of, xls, xlsb, xlsx, zipped

FORMATS = [xlsx, xlsb, xls, ods]
ROWS = [
    ["id", "placed", "due", "other"],
    [Padded(7), date(2026, 3, 2), date(2026, 3, 3), 1.5],
    ["A & é", datetime(2026, 3, 2), datetime(2026, 3, 2, 15, 30), "#N/A"],
    [None] * 4,
    ["x" * 200, timedelta(hours=9.5), timedelta(hours=24), "#DIV/0!"],
    ["#REF!", timedelta(0), timedelta(hours=30.25), None],
]
AS_CSV = f"""

,id,placed,due,other
,007,2026-03-02,2026-03-03,1.5
,A & é,2026-03-02 00:00:00,2026-03-02 15:30:00,#N/A

,{"x" * 200},09:30:00,24:00:00,#DIV/0!
,#REF!,00:00:00,30:15:00,
""".encode()


def cells_of(content, **options):
    table = parse_table(content, "book", ("id", "placed"), **options)
    return {c.title: list(zip(c.rows, c.cells, strict=True)) for c in table.columns}


def edited(content, edit):
    archive = ZipFile(io.BytesIO(content))
    files = {name: archive.read(name).decode() for name in archive.namelist()}
    return zipped(files | {name: edit(xml) for name, xml in files.items() if "/sheet1" in name})


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("write", FORMATS)
def test_a_workbook_gives_the_cells_of_its_csv(write, from_1904):
    assert cells_of(write(sheet_of(ROWS, 2, 1), from_1904)) == cells_of(AS_CSV)


@pytest.mark.parametrize("write", FORMATS)
def test_a_long_sheet_keeps_its_rows_across_blocks(write, monkeypatch):
    monkeypatch.setattr(survey, "_BLOCK_BYTES", 5000)
    rows = [["id", "placed"], *([n, date(2026, 3, 2) if n % 2 else "#N/A"] for n in range(200))]
    expected = [(n + 2, "2026-03-02" if n % 2 else "#N/A") for n in range(200)]
    assert cells_of(write(sheet_of(rows)))["placed"] == expected


@pytest.mark.parametrize(
    "edit",
    [
        lambda xml: re.sub(r' r="[A-Z]*\d+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r'<c (r="\w+") ([^>]*)>', r"<c \2\n\1>\n ", xml).replace('"', "'"),
        lambda xml: xml.replace(
            "</sheetData>",
            '<row r="1048576"><c r="XFC1048576" s="1"></c><c s="1"/></row></sheetData>',
        ),
    ],
    ids=["no positions", "a prefix", "other spacing", "formatted empty cells"],
)
def test_other_programs_spellings_of_xlsx_give_the_same_cells(edit):
    content = xlsx(sheet_of(ROWS[:3]))
    assert cells_of(edited(content, edit)) == cells_of(content)


def test_ods_repeats_comments_and_hidden_sheets_are_understood():
    text = "<table:table-cell {}>{}</table:table-cell>".format
    note = "<office:annotation><text:p>ask Bo</text:p></office:annotation>"
    rows = (
        f"<table:table-row>{text('', '<text:p>id</text:p>' + note)}"
        f"{text('', '<text:p>placed</text:p>')}</table:table-row>"
        '<table:table-row table:number-rows-repeated="2">'
        + text(
            'table:number-columns-repeated="2"', "<text:p>a<text:s/>b</text:p><text:p>c</text:p>"
        )
        + '</table:table-row><table:table-row table:number-rows-repeated="1048573">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    tables = (
        f'<table:table table:name="{n}" table:style-name="{n}">{rows}</table:table>' for n in "AB"
    )
    hidden = '<style:style style:name="A"><style:table-properties table:display="false"/>'
    both = [(2, "a b\nc"), (3, "a b\nc")]
    assert cells_of(ods_of("".join(tables), hidden)) == {"id": both, "placed": both}


@pytest.mark.parametrize("write", [xlsx, xlsb, ods])
def test_a_stray_cell_in_the_far_corner_is_refused_by_its_place(write):
    with pytest.raises(ValueError, match=r"row 1,048,576 and column XFD.*stray"):
        cells_of(write(sheet_of(ROWS) | {(1048575, 16383): "x"}))


def test_stray_cells_add_up_over_the_sheets_of_an_xls_file():
    with pytest.raises(ValueError, match=r"sheet 'B'.*row 65,536 and column IV"):
        cells_of(xls(sheet_of(ROWS) | {(65535, 255): "x"}, copies=2), sheet="A")


def test_a_stray_cell_on_a_hidden_sheet_does_no_harm():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet().write_column(0, 0, ["id", "a"])
        hidden = book.add_worksheet()
        hidden.write(0, 0, "x")
        hidden.write(1048575, 16383, "x")
        hidden.hide()
    assert cells_of(content.getvalue()) == {"id": [(2, "a")]}


@pytest.mark.parametrize("write", FORMATS)
@pytest.mark.parametrize("length", [8, 600])
def test_a_workbook_that_is_cut_short_is_refused(write, length):
    with pytest.raises(ValueError, match="book: this is not a workbook"):
        cells_of(write(sheet_of(ROWS))[:length])


def test_damage_inside_a_whole_file_is_refused():
    whole = ZipFile(io.BytesIO(ods(sheet_of(ROWS)))).read("content.xml")
    sheet_record = re.compile(rb"\x85\x00\x09\x00....", re.DOTALL)
    for content in (
        zipped({"content.xml": whole[: len(whole) // 2]}),
        sheet_record.sub(b"\x85\x00\x09\x00\xff\xff\xff\x00", xls(sheet_of(ROWS))),
    ):
        with pytest.raises(ValueError, match="not a workbook"):
            cells_of(content)
