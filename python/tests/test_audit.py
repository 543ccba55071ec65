"""The package as a maintainer meets it. `.ci/wheel` runs these on the installed wheel."""

import filterduel
import pytest
from filters import Exact


class Forgetful(Exact):
    def insert(self, item):
        if len(self.items) % 50 == 49:
            self.items.pop()
        self.items.add(item)


def test_a_sound_class_passes_and_hears_what_was_not_tested():
    report = filterduel.audit(Exact, time_limit=10)
    report.assert_no_findings()
    assert any(cell["verdict"] == "held" for cell in report.cells)
    assert any("remov" in line for line in report.not_tested)
    assert list(report.to_pandas().columns) == ["cause", "bug", "title", "seen"]


def test_a_forgetful_class_fails_by_name_and_its_fix_is_seen(tmp_path):
    report = filterduel.audit(Forgetful, out=tmp_path, time_limit=5)
    with pytest.raises(AssertionError, match="^insert_loses_members") as failure:
        report.assert_no_bugs()
    assert report.bugs[0]["title"] in str(failure.value)

    evidence = tmp_path / "evidence" / "insert_loses_members.json"
    assert [row["reproduced"] for row in filterduel.replay(evidence, Forgetful)] == [True]
    assert [row["reproduced"] for row in filterduel.replay(evidence, Exact)] == [False]


def test_a_baseline_passes_what_it_has_and_a_strict_audit_must_finish(tmp_path):
    filterduel.audit(Forgetful, out=tmp_path, battery=1)
    report = filterduel.audit(Forgetful, baseline=tmp_path, battery=1)
    assert report.bugs[0]["known"]
    report.assert_no_bugs()
    with pytest.raises(AssertionError, match="^rounds that were left out"):
        filterduel.audit(Exact, strict=True, time_limit=1).assert_no_bugs()


def test_an_exception_shows_the_users_own_traceback(tmp_path):
    class Throws(Exact):
        def contains(self, item):
            return item in self.items and bool(1 / (len(self.items) - 1) + 1)

    with pytest.raises(AssertionError, match="lookup_throws") as failure:
        filterduel.audit(Throws, out=tmp_path, time_limit=5).assert_no_bugs()
    traceback = str(failure.value).split("Traceback")[-1]
    assert "1 / (len(self.items) - 1)" in traceback
    assert "ZeroDivisionError" in traceback
    assert "_runner.py" not in traceback


def test_a_class_that_never_works_cannot_pass():
    class Typo(Exact):
        def contains(self, item):
            return item in self.itmes

    with pytest.raises(AssertionError, match="(?s)check the runner first.*self.itmes"):
        filterduel.audit(Typo, time_limit=5).assert_no_bugs()
