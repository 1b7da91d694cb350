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


@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/tutorial-{one}.md" for one in ("curves", "dic", "fibres", "history"))]
)
def test_the_commands_run(page, tmp_path, ickan):
    """Those in `sh` blocks. The DIC tutorial's last one fails if the stress is more than 3 % off."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    script = "".join(re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), flags=re.DOTALL))
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    run = subprocess.run(["bash", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "PASSED" in run.stdout
    if page.endswith("dic.md"):  # here, where its frames have been simulated already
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
