"""What `proxdet build` prints at its end."""

import re

import polars as pl

from helpers.stand_ins import needs_shared


def printed(build):
    return [line for line in build.printed.splitlines() if not re.match(r"\[ *\d+ s\]", line)]


@needs_shared
def test_one_survey_gets_progress_its_headline_every_warning_and_the_files(model):
    text = " ".join(model.printed.split())
    for part in ("Reading ZZIR62DT.ZIP", "Building tables", "Index of sexual exposure (Cm) 0.862 [0.846, 0.877] 13.7"):
        assert part in text
    assert "95% overall interval" in text and "report.html" in text
    warnings = model.table("data_quality", severity="warning")["message"]
    assert len(warnings) and all(message in text for message in warnings)


def test_the_default_build_fits_in_45_lines_and_ends_on_india(default):
    assert len(default.printed.splitlines()) <= 45
    assert "In India, the total fertility rate is 2.18" in " ".join(printed(default)[-5:])


def test_many_surveys_fit_one_screen_and_no_warning_is_cut(countries):
    lines, warnings = printed(countries), countries.table("data_quality", severity="warning")
    text = " ".join(" ".join(lines).split())
    assert len(countries.printed.splitlines()) <= 40 and "82 surveys of 82 countries" in text and "and 72 more" in text
    counts = warnings.group_by("check_name").agg(pl.n_unique("survey_id"))
    assert all(f"{check_name} ({count})" in text for check_name, count in counts.rows())
    assert sum(message in text for message in warnings["message"].unique()) == min(counts.height, 2)


def test_among_many_surveys_a_miss_of_official_figures_is_told_in_full(faults):
    text = " ".join(faults.printed.split())
    assert faults.table("surveys").height > 10
    assert faults.table("data_quality", check_name="official_figure", severity="warning")["message"][0] in text
