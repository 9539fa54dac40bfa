"""German is longer, and so are labels. The wall plan must still fit its page."""

import os
import re
from dataclasses import replace
from pathlib import Path

import pytest

from store.config import inputs
from store.exports.html_pages import wall_page
from store.exports.wall.sheets import KINDS, WallPlan, days_of
from tests.store.exports.test_wall_on_paper import department_of, full_view

DUTIES = {"first": "1. Dienst", "second": "2. Dienst", "home": "Hintergrunddienst", "late": "Spätdienst"}
WORKPLACES = ["label", "Allgemeinchirurgie", "Unfallchirurgie", "Gynäkologie", "Prämedikationsambulanz", "Kreißsaal"]


def labelled(folder):
    settings, places = folder / "rosterd.yaml", folder / "workplaces.csv"
    for name, label in DUTIES.items():
        settings.write_text(re.sub(rf"(?m)^  {name}: .*", f"  {name}:\n    label: {label}", settings.read_text()))
    places.write_text("\n".join(map(",".join, zip(places.read_text().splitlines(), WORKPLACES, strict=True))))
    return inputs.load(inputs.snapshot(folder)).department


@pytest.mark.parametrize("template", ["orthopedics", "anaesthesia for 35", "anaesthesia for 35 in half days"])
def test_each_sheet_is_one_page_with_nothing_cut_off(browser, tmp_path, template):
    department, page = department_of(tmp_path, template), browser.new_page()
    view = replace(full_view(labelled(tmp_path) if " " in template else department), language="de", draft=True)
    for kind in KINDS:
        page.set_content(wall_page(WallPlan(view, days_of(kind, view.days[6])).sheet(kind)).decode())
        pdf = page.pdf(prefer_css_page_size=True)
        if folder := os.environ.get("ROSTERD_SCREENSHOTS"):
            (Path(folder) / f"wall-de-{template}-{kind}.pdf").write_bytes(pdf)
        assert pdf.count(b"MediaBox") == 1, kind
        page.emulate_media(media="print")
        assert page.evaluate("[...document.querySelectorAll('td, th')].every(c => c.scrollWidth <= c.clientWidth + 1)")
    page.close()
