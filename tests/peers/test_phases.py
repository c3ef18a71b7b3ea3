"""The comparisons of `sosiego phases` beside SciPy, on its own table; see docs/phases.md."""

import io
import os
import subprocess

import numpy as np
import pandas as pd
import pytest
from scipy import stats


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Fourteen people in two groups. The last has no task."""
    folder, random = tmp_path_factory.mktemp("phases"), np.random.RandomState(3)
    lines = ["recording,subject,start_s,end_s,label,group"]
    for person in range(14):
        group, rest_ms = "ab"[person % 3 == 0], random.normal(900, 60)
        task_ms = rest_ms - random.normal(60 if group == "a" else 110, 40)
        rr_ms = np.r_[random.normal(rest_ms, 30, 150), random.normal(task_ms, 22, 250)]
        np.savetxt(folder / f"{person}.csv", rr_ms, "%.2f", header="rr_ms", comments="")
        lines.append(f"{person}.csv,p{person},0,100,rest,{group}")
        lines += [f"{person}.csv,p{person},160,260,task,{group}"] * (person < 13)
    (folder / "labels.csv").write_text("\n".join(lines))

    def call(*options):
        command = [os.environ["SOSIEGO"], "phases", "--labels", "labels.csv", *options]
        return pd.read_csv(io.BytesIO(subprocess.check_output(command, cwd=folder)))

    call.folder = folder
    return call


def test_tests_equal_scipy(run):
    outcomes = ["mean_hr_bpm", "rmssd_ms"]
    table = run("--table", "comparisons", "--outcome", ",".join(outcomes))
    people = run("--wide").dropna(subset="rmssd_ms_task")
    for measure in outcomes:
        rest, task = people[f"{measure}_rest"], people[f"{measure}_task"]
        everybody, in_a, _, interaction, group = table[table.measure == measure].iloc
        paired, change, is_a = (
            stats.ttest_rel(task, rest),
            task - rest,
            people.group == "a",
        )
        expected = {
            "n": 13,
            "mean_a": rest.mean(),
            "t": paired.statistic,
            "p": paired.pvalue,
            "difference_low": paired.confidence_interval().low,
            "difference_high": paired.confidence_interval().high,
            "d_z": change.mean() / change.std(),
            "wilcoxon_p": stats.wilcoxon(change).pvalue,
        }
        assert everybody[list(expected)].to_dict() == pytest.approx(expected, rel=1e-6)
        assert everybody.left_out == "p13"
        assert in_a.p == pytest.approx(stats.ttest_1samp(change[is_a], 0).pvalue)
        for row, values in ((interaction, change), (group, task + rest)):
            anova = stats.f_oneway(values[is_a], values[~is_a])
            assert (row.f, row.p) == pytest.approx(tuple(anova), rel=1e-6)

    first, second = table[table.within.isna()].sort_values("p").iloc
    assert first.p_holm == pytest.approx(2 * first.p)
    assert second.p_holm == pytest.approx(max(first.p_holm, second.p))


def test_the_workbook_has_the_printed_table(run):
    printed = run("--xlsx", "all.xlsx")
    sheets = pd.read_excel(run.folder / "all.xlsx", sheet_name=None)
    assert list(sheets) == ["phases", "wide", "comparisons", "triage", "dictionary"]
    assert list(sheets["phases"].rmssd_ms) == pytest.approx(list(printed.rmssd_ms))
    assert set(sheets["wide"]) <= set(sheets["dictionary"].column)
