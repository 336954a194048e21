import re

import numpy as np
import pandas as pd
import pytest

from hotfluid.cli import reproduce
from hotfluid.papers import items, zhao2010
from hotfluid.papers.items import Table, verdict
from hotfluid.papers.page import page


def verdicts(outcome):
    assert outcome.code == 0, outcome.err
    return {
        what: word == "holds" for word, what in re.findall(r"(holds|FAILS) ([^:]*):", " ".join(outcome.out.split()))
    }


def test_the_entropy_closure_gives_all_43_printed_errors(cli, tmp_path):
    outcome = cli("reproduce entropy-closure --output out")
    assert "The closure's errors: 43 of 43 within one unit" in " ".join(outcome.out.split())
    assert len(pd.read_csv(tmp_path / "out/entropy_closure_table.csv")) == 43
    html = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert re.findall(r'(?:src|href)="(?!#|data:)', html) == []
    assert "data:image/png" in html
    assert "exists" in cli("reproduce entropy-closure --output out").err


def test_han_2009_holds_but_for_its_fit_when_cold(cli):
    assert list(verdicts(cli("reproduce han2009 --output out")).values()) == [True, True, True, False]


def test_han_2016_needs_its_constant_corrected(cli, monkeypatch):
    monkeypatch.setitem(reproduce._EFFORT, False, 0.01)
    found = verdicts(cli("reproduce han2016 --output out"))
    assert (found["Table 3 with a = -0.00243, as printed"], found["Table 3 with a = -0.0243"]) == (False, True)


def test_zhou_1986(cli, monkeypatch):
    monkeypatch.setitem(reproduce._EFFORT, False, 0.05)
    found = verdicts(cli("reproduce zhou1986 --output out"))
    assert (found["ljd with vdw1f"], found["ljd with conformal"]) == (True, True)


def test_zhao_2010_holds_when_cool_and_fails_when_hot(cli, monkeypatch):
    table = items.printed("zhao2010_lj_md")
    rows = np.isin(table["T_reduced"], [1, 5, 100]) & np.isin(table["V_reduced"], [0.6363, 0.8485, 1.4142])
    monkeypatch.setattr(zhao2010, "printed", lambda _: {name: column[rows] for name, column in table.items()})
    monkeypatch.setitem(reproduce._EFFORT, False, 0.2)
    outcome = cli("reproduce zhao2010 --output out")
    assert verdicts(outcome)["The fluid above T* = 5"] is False
    assert cli("reproduce zhao2010 --output out --overwrite").out == outcome.out


@pytest.mark.parametrize(
    ("differences", "holds"), [([0.1, -1], True), ([0.1, -1.1], False), ([np.nan], False), ([], False)]
)
def test_a_verdict_is_computed(differences, holds):
    assert verdict("x", differences, 1).holds is holds


def test_text_stays_text_in_the_page():
    assert "<script>" not in page({"a": ("<script>", [Table("t", "<script>", {"<script>": ["<script>"]})])}, 1)


def test_a_misspelt_paper_gets_a_suggestion(cli):
    assert "did you mean 'zhao2010'" in cli("reproduce zhao201 --output out").err
