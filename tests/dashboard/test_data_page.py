"""Bringing data, correcting it, and keeping it."""

import io

import numpy as np
import openpyxl
from numpy.testing import assert_array_equal

from dashboard.compute import work
from dashboard.visitor.source import Files, Source
from psvd.data.locations import OPEN_FILE

TABLE = "id;kind;width;height\n" + "".join(
    f"{i};{'ab'[i % 2]};{i + i * 7 % 5},5;{'' if i == 3 else i * i}\n" for i in range(1, 13)
)


def data(visitor):
    return visitor["own"][visitor["data"]].data


def edit(visitor, prefix, rows):
    key = next(table.key for table in visitor.app.dataframe if table.key and table.key.startswith(prefix))
    return visitor.set(**{key: {"edited_rows": rows, "added_rows": [], "deleted_rows": []}})


def test_an_upload_is_shown_with_its_notes_and_survives_other_pages(visit):
    visitor = visit("data").upload("plants.csv", TABLE)
    assert data(visitor).columns == ["width", "height"] and "Dropped 1 of 12 rows" in visitor.words
    visitor.choose("Missing values: 1", "mean").open("learn").open("pca:rows").open("data")
    assert data(visitor).X.shape == (12, 2) and "Filled 1 missing" in visitor.words


def test_a_failed_upload_or_correction_loses_nothing(visit):
    visitor = visit("data").upload("plants.csv", TABLE)
    kept = data(visitor)
    assert visitor.upload("broken.xlsx", b"PK\x03\x04broken").app.error
    assert data(visitor) is kept and not visitor.click("Dismiss").app.error
    assert visitor.choose("Lines to skip", 99).app.error and data(visitor) is kept
    assert visitor.open("overview").app.success


def test_roles_header_and_transposing_can_be_corrected(visit):
    visitor = visit("data").upload("plants.csv", TABLE)
    assert data(edit(visitor, "roles_", {0: {"role": "variable"}})).columns == ["id", "width", "height"]
    visitor.upload("genes.tsv", "gene\ts1\ts2\ts3\ng1\t1\t0\t5\ng2\t4\t2\t0\n").choose("Transpose", True)
    assert (data(visitor).columns, data(visitor).row_names) == (["g1", "g2"], ["s1", "s2", "s3"])
    assert data(visitor.upload("plain.txt", "1.5 2\n3 4.5\n5 7\n").choose("Header", 1)).X.shape == (2, 2)


def test_a_sheet_can_be_chosen(visit):
    book = openpyxl.Workbook()
    for sheet, count in ((book.active, 5), (book.create_sheet("short"), 3)):
        for row in [["a", "b"], *([i + 0.5, i * i + 0.25] for i in range(count))]:
            sheet.append(row)
    book.save(file := io.BytesIO())
    assert len(data(visit("data").upload("book.xlsx", file.getvalue()).choose("Sheet", 2)).X) == 3


def test_a_pasted_matrix(visit):
    visitor = visit("data")
    visitor.app.text_area[0].set_value("[1 2; 3 4; 5 9]")
    assert_array_equal(data(visitor.click("Read it")).X, [[1, 2], [3, 4], [5, 9]])


def test_pasted_text_is_never_a_path(visit, tmp_path):
    (tmp_path / "secret.csv").write_text(TABLE)
    visitor = visit("data")
    visitor.app.text_area[0].set_value(str(tmp_path / "secret.csv"))
    assert visitor.click("Read it").app.error and not visitor["own"]


def test_editing_a_built_in_matrix_changes_only_this_visitors_copy(visit):
    visitor = edit(visit("data", data="X_a"), "cells_", {0: {"x2": 9.0}})
    assert data(visitor).X[0, 1] == 9 and "data=upload" in visitor.link
    edited, plain = (
        page.trace("spectrum", "psvd")["y"][0] for page in (visitor.open("overview"), visit(data="X_a"))
    )
    assert edited > 9 > plain


def test_rows_can_be_declared_pictures(visit):
    np.save(file := io.BytesIO(), np.random.default_rng(0).random((30, 20)))
    visitor = visit("data").upload("rows.npy", file.getvalue()).choose("Rows are pictures", (4, 5))
    assert "ranks" in visitor.open("reconstruct").assert_sound().figures


def test_an_upload_is_private(visit, steps_taken):
    visitor = visit(data="upload").upload("plants.csv", TABLE)
    assert steps_taken and not work.PUBLIC.data.get(visitor["own"]["upload"].source.key)
    assert not work.PUBLIC.results._items and not work.PUBLIC.runs._items
    assert not visit(data="upload").figures


def test_one_changed_byte_in_a_large_file_is_a_new_key():
    content = bytearray(5_000_000)
    before = Source(Files([("a", bytes(content))])).key
    content[3_141_592] = 1
    assert Source(Files([("a", bytes(content))])).key != before


def test_the_file_from_the_command_line_is_opened(visit, tmp_path, monkeypatch):
    (tmp_path / "plants.csv").write_text(TABLE)
    monkeypatch.setenv(OPEN_FILE, str(tmp_path / "plants.csv"))
    assert data(visit()).name == "plants.csv"
    assert visit(data="wine")["data"] == "wine"


def test_every_page_tells_what_became_of_the_file(visit):
    visitor = visit(data="upload").upload("plants.csv", TABLE)
    for page in ("overview", "pca:rows"):
        sidebar = visitor.open(page).app.sidebar
        assert "11 rows × 2 variables" in sidebar.markdown[0].value
        assert "1 row dropped" in sidebar.markdown[0].value and "1 value missing" in sidebar.markdown[0].value
        assert f"read: {len(data(visitor).notes)} notes" in sidebar.get("page_link")[0].proto.label
    assert '(1 of them in "height")' in visitor.open("data").words
    assert not visitor.choose("Data", "iris").app.sidebar.markdown
