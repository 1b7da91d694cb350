"""The commands of the README and the tutorials run, and the links of the manual lead somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.data.drafting.drafts import check_draft_of_sheet
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Run a script beside a copy of the examples, and give what it printed."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)

    def run(script):
        done = subprocess.run(["bash", "-ec", script], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return run


def script_of(page):
    return "".join(re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), flags=re.DOTALL))


def test_the_commands_of_the_readme_run(shell):
    assert "PASSED" in shell(script_of("README.md"))


@pytest.mark.parametrize("tutorial", ["curves", "dic", "fibres", "history"])
def test_the_commands_of_a_tutorial_run(tutorial, shell, ickan, tmp_path):
    """The DIC tutorial's last one fails if the stress is more than 3 % off."""
    printed = ""
    for line in script_of(f"docs/tutorial-{tutorial}.md").replace("\\\n", "").splitlines():
        if line.startswith("ickan "):  # the shell expands its words, and this process has the imports already
            run = ickan(*shell(f"printf '%s\\n' {line}").splitlines()[1:])
            assert run.status == 0, line + run.out + run.err
            printed += run.out
        else:
            printed += shell(line)
    assert "PASSED" in printed
    if tutorial == "dic":  # here, where its frames have been simulated already
        check_draft_of_sheet(ickan, tmp_path / "out" / "dic_sheet")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_links_lead_somewhere(page):
    text = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
