"""The manual's commands, run as printed in a fresh copy of the project, and its links."""

import re
import subprocess

import pytest
import yaml
from loopback import Loopback
from runs import CHECKOUT, copy_checkout, river, services, succeeded, table

BLOCK = re.compile(r'^```(sh|python|yaml title="(.*?)")\n(.*?)^```', re.MULTILINE | re.DOTALL)
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").rglob("*.md"))]


def script(page, addresses):
    """A page's blocks as shell commands. Its studies are pointed at the fake services."""
    for kind, file, text in BLOCK.findall((CHECKOUT / page).read_text(encoding="utf-8")):
        if file:
            yield f"cat > {file} <<'END'\n{text}{yaml.safe_dump({'services': addresses})}END\n"
        else:
            yield text if kind == "sh" else f"python <<'END'\n{text}END\n"


@pytest.mark.slow
def test_the_readme_and_tutorial_work_as_printed(tmp_path):
    clone = copy_checkout(tmp_path / "clone à moi")
    with Loopback() as server:
        server.add_gage("04024000", river(1, 2300), drainage_area_sqmi=3430)
        pages = ("README.md", "docs/tutorial.md", "docs/running.md")
        text = "".join(block for page in pages for block in script(page, services(server)))
        done = succeeded(subprocess.run(["bash", "-ec", text], cwd=clone, capture_output=True, text=True))
    assert "165.7 MW and 581 GWh a year for $255 million of 1982" in done.stdout
    assert set(table(clone / "results" / "my-dam", "ranking").site_id) == {"mill", "rapids"}
    assert "capacity_kw" in done.stdout.splitlines()[-3]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]
