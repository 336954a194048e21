"""The README's and the manual's examples run."""

import re
import shlex

import pytest
from support import ROOT

import hotfluid as hf

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console") + blocks(p, "python")], ids=lambda p: p.name)
def test_examples_run(page, cli):
    for line in "".join(blocks(page, "console")).replace("\\\n", "").splitlines():
        outcome = cli("", *shlex.split(line, comments=True)[1:])
        assert outcome.code == 0, f"{line}\n{outcome.err}"
    exec("".join(blocks(page, "python")), {})


def test_the_fluid_file_in_the_manual_opens(tmp_path):
    (tmp_path / "f.toml").write_text(blocks(ROOT / "docs/formats.md", "toml")[0])
    assert hf.Fluid(tmp_path / "f.toml").fractions == (0.5, 0.5)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]


def test_the_manual_names_the_whole_public_interface():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in hf.__all__ if name not in text] == ["__version__"]
