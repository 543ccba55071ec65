"""Saved filters, with none of the libraries that write them."""

import shutil
import struct
from pathlib import Path

import filterduel
import pytest

SAMPLES = Path(__file__).parent / "saved_filter"
HALF_FULL = struct.pack(">bbiq", 1, 1, 1, 2**32 - 1)


def test_every_format_gives_rows_for_pandas():
    with pytest.warns(UserWarning, match="encrypted"):
        inspection = filterduel.inspect(SAMPLES, fpr="1%")
    table = inspection.to_pandas()
    assert set(table["format"]) == {"guava", "parquet", "redisbloom", "spark"}
    worst = table.loc[table["rate"].idxmax()]
    assert worst["file"].endswith("duckdb.parquet") and worst["warnings"] == ["overfull"]
    assert inspection._repr_html_().count("<tr>") == len(table) + 1
    with pytest.raises(AssertionError, match="2 unread"):
        inspection.assert_at_most(0.9)


def test_bytes_and_names_like_flags_are_read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLES / "grown.dump", "--grown")
    inspection = filterduel.inspect(HALF_FULL, ["--grown"], out="page")
    assert [row["file"] for row in inspection.saved_filters] == ["bytes-0", "--grown"]
    assert inspection.saved_filters[0]["rate"] == pytest.approx(0.5, rel=0.01)
    assert repr(inspection).startswith("2 filters in 2 files")
    assert Path("page/report.html").exists()
    inspection.assert_at_most(0.6)
    with pytest.raises(AssertionError, match="1 of 2 above"):
        inspection.assert_at_most(0.4)


def test_nothing_read_is_no_pass():
    with pytest.raises(filterduel.Error, match="cut off"):
        filterduel.inspect(HALF_FULL[:-1])
    with pytest.raises(filterduel.Error, match="between 0 and 1"):
        filterduel.inspect(HALF_FULL, fpr=5)
    none = filterduel.inspect(SAMPLES / "none.parquet")
    assert none.to_pandas().empty and none.without_filters[0]["cause"] == "no Bloom filter"
    with pytest.raises(AssertionError, match="0 of 0"):
        none.assert_at_most(0.5)
