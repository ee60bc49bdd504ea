"""What a workbook's cells hold, as against what they show."""

import io
import re
import zipfile
from datetime import time, timedelta
from fractions import Fraction

import pytest
from openpyxl import Workbook

import planarcert as pc
from planarcert.files.doubts import doubts_of

HEAD = ["from", "to", "cost"]
STORE_0 = (r"<v ?/>|<v></v>", "<v>0</v>")
BY_EXCEL = (' fullCalcOnLoad="1"', "")


def links(*costs):
    return [HEAD, *([*ends, cost] for ends, cost in zip(["ab", "bc", "ac"], costs, strict=True))]


@pytest.fixture
def read(tmp_path):
    def read(rows, *edits, change=None, part="", terminals=("a", "c"), **options):
        book, saved, path = Workbook(), io.BytesIO(), tmp_path / "g.xlsx"
        for row in rows:
            book.active.append(row)
        if change:
            change(book.active)
        book.save(saved)
        with zipfile.ZipFile(saved) as old, zipfile.ZipFile(path, "w") as new:
            for name in old.namelist():
                text = old.read(name).decode()
                for edit in edits:
                    text = re.sub(*edit, text)
                new.writestr(name, text)
        return pc.read(f"{path}{part}", terminals=terminals, **options)

    return read


def test_only_text_is_parsed(read):
    eighths = [Fraction(9, 8), Fraction(15, 2), Fraction(11, 8)]
    assert read(links(1.125, 1.375, "7,5")).edge_costs == eighths
    assert read(links(1.125, "1,375", "7,500"), decimal="comma").edge_costs == eighths


@pytest.mark.parametrize(
    ("rows", "edits", "fault"),
    [
        (links(1, "=2*5", 3), [], "C3 .* never calculated"),
        (links(1, "=2*5", 3), [STORE_0], "C3 .* never calculated"),
        (links(1, "#DIV/0!", 3), [], "C3 .* error"),
        (links(time(1), time(2), time(3)), [], "C2 .* 1440"),
        (links(timedelta(hours=26), 1, 1), [], "C2 .* 26:00:00"),
        ([*links(1, 2, 3), ["a", "#N/A", 1]], [], "B5 .* error"),
        ([*links(1, 2, 3), ["a", "=A3", 1]], [STORE_0], "B5 .* never"),
        ([[None, *"abc"], ["a", 0, 1, "=1"], ["b", 1, 0, 1], ["c", 2, 1, 0]], [STORE_0], "D2"),
        ([["id", "neighbours"], ["a", "b, c"], ["b", "#N/A"], ["c", "a"]], [], "B3"),
    ],
)
def test_a_flawed_cell_is_refused_where_it_is_used(read, rows, edits, fault):
    with pytest.raises(pc.InputError, match=fault):
        read(rows, *edits)


def test_a_flawed_mark_is_refused(read, tmp_path):
    def add(sheet):
        sites = sheet.parent.create_sheet("S")
        for row in [["node", "terminal"], ["a", "yes"], ["b", "=D1"], ["c", "yes"]]:
            sites.append(row)

    sites = f"{tmp_path}/g.xlsx:S"
    for options in ({"terminals": sites}, {"terminals": "attr:terminal", "nodes": sites}):
        with pytest.raises(pc.InputError, match="B3"):
            read(links(1, 2, 3), change=add, part=":Sheet", **options)


def test_what_cannot_matter_raises_no_doubt(read):
    rows = [[*r, c] for r, c in zip(links(1, 2, 3), ["check", "#N/A", "=1", time(1)], strict=True)]
    rows = [["Plan"], *rows, ["Total", None, "=SUM(C3:C5)"]]
    problem = read(rows, change=lambda sheet: sheet.merge_cells("A1:D1"))
    assert (problem.edge_costs, doubts_of(problem)) == ([1, 3, 2], [])
    problem = read(links(1, "=1-1", 3), STORE_0, BY_EXCEL)
    assert (problem.edge_costs, doubts_of(problem)) == ([1, 3, 0], [])


def test_a_zero_among_stored_results_is_doubted(read):
    problem = read(links("=7", "=1-1", 3), STORE_0, ("7</f><v>0", "7</f><v>7"))
    assert problem.edge_costs == [7, 3, 0]
    assert "C3" in doubts_of(problem)[0]


def test_what_is_hidden_is_doubted(read):
    def hide(sheet):
        sheet.parent.create_sheet("Cover")
        sheet.sheet_state = "hidden"

    assert "hidden" in doubts_of(read(links(1, 2, 3), change=hide))[0]
    assert not doubts_of(read(links(1, 2, 3), change=hide, part=":Sheet"))
    filtered = ('<row r="3"', '<row r="3" hidden="1"')
    assert "row 3" in doubts_of(read(links(1, 2, 3), filtered))[0]
    assert not doubts_of(read(links(1, 2, 3), filtered, ignore=["g.xlsx:Sheet:hidden"]))


def test_a_merged_cost_is_refused(read):
    with pytest.raises(pc.InputError, match=r"C3 .* C2:C3"):
        read(links(1, None, 3), change=lambda sheet: sheet.merge_cells("C2:C3"))


def test_far_cells_take_no_time(read):
    assert read(links(1, 2, 3), (r'r="([A-C]?)4"', r'r="\g<1>2000000000"')).edge_costs == [1, 3, 2]
    with pytest.raises(pc.InputError, match=r"XFD2 .* far"):
        read([HEAD, ["a", "c", 1, "x"], *[["a", "b", 1]] * 70], ('r="D2"', 'r="XFD2"'))
