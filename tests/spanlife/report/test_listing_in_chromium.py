import numpy as np
import pytest

from spanlife.assessment.ranking.ranked import FoundLine, RankedWeld, WeldRanking
from spanlife.report import render
from spanlife.report.load_cases import load_case_report
from support.browser import chromium, opened
from support.plated import lines, shell_model

pytestmark = pytest.mark.chromium


def test_ten_thousand_welds_sort_filter_and_follow_a_click_in_the_scene(tmp_path):
    model = shell_model({"plate": (lines(0, 1, 2), lines(0, 1, 2), 0, 0.01)})
    points = [np.array([(0, y, 0), (1, y, 0.0)]) for y in (0.1, 0.9)]
    found = [
        FoundLine(f"L{k}", "tee", "<b>web", each, each.mean(axis=0), 1, 0.006, 0)
        for k, each in enumerate(points)
    ]
    common = {"kind": "toe", "stretch": (0, 1), "method": "shell", "category": 90, "curve": "ec3"}
    welds = [
        RankedWeld(
            name=f"w{k}", line=f"L{int(k >= 7000)}", toe=points[k >= 7000][0], reason=f"because {k}",
            max_range=1e6 * (k * 37 % 10_000), damage=1 / (k + 1), **common,
        )
        for k in range(10_000)
    ]  # fmt: skip
    report = load_case_report(model, WeldRanking(found, welds, "a year"), {}, {}, (0, 0, 1), [], {})
    (tmp_path / "report.html").write_text(render(report, title="Many"), "utf-8")
    with chromium() as browser, opened(browser, tmp_path / "report.html") as (page, faults):
        names = page.locator(".listing tbody td:nth-child(2)")
        assert names.count() == 25 and page.locator(".listing b").count() == 0
        for _ in range(2):
            page.get_by_role("button", name="Range (MPa)").click()
        assert names.first.inner_text() == max(welds, key=lambda weld: weld.max_range).name
        page.get_by_label("Filter").fill("W999 tee")
        assert sorted(names.all_inner_texts()) == ["w999", *(f"w999{k}" for k in range(10))]
        ends = np.array(page.evaluate("document.querySelector('.scene').view.stretches[7000].drawn"))
        page.locator(".scene canvas").click(position=dict(zip("xy", ends.mean(axis=0).tolist(), strict=True)))
        assert "because 7000" in page.locator(".listing .card").inner_text() and not faults
