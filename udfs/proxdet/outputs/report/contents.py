"""The tables that report.html holds, with only the rows and columns that it shows."""

import polars as pl

from proxdet.model.determinants import INDICES, SHARES
from proxdet.outputs.content.agreement import with_method_notes
from proxdet.outputs.content.caveats import RUN, own_messages
from proxdet.outputs.content.comparisons import worded
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wide import FACTORS
from proxdet.outputs.content.wording import finding, has_shares, leaders

_FLAGGED = ("reliability", "messages")


def _bounded(*measures: str, prefix: str = "") -> list[str]:
    return [f"{measure}{end}" for measure in measures for end in ("", f"{prefix}_lower", f"{prefix}_upper")]


def _estimates(views: Views) -> pl.DataFrame:
    """With each area's finding, and the determinants that lead."""
    areas = views.estimates.filter(dimension="total")
    worded = "population_id", "area", "reliability", "exposure", "abortion_source", "unmeasured", "fits_badly"
    rows = areas.select(
        *worded,
        "low_abortion",
        "tfr_observed",
        "tfr_predicted",
        r"^share_[a-z]+(_lower|_sampling_lower|_leads|_rank)?$",
    )
    listed = rows.to_dicts()
    findings = ["\0".join(finding(row, views.rankings.get(row["population_id"]))) for row in listed]
    leading = [" ".join(leaders(row)) if has_shares(row) else None for row in listed]
    found = areas.select(
        *RUN,
        finding=pl.Series(findings, dtype=pl.String).str.split("\0"),
        leaders=pl.Series(leading, dtype=pl.String).str.split(" "),
    )
    return views.estimates.join(found, on=RUN, how="left", maintain_order="left")


def _one_each(projections: pl.DataFrame, views: Views) -> pl.DataFrame:
    """Where the year before has two surveys, an area is shown as projected from the one that its fit rests on."""
    keys = ["survey_id", "method", "earlier_survey_id"]
    fitted = views.tables["projection_fit"].select(*keys, is_fitted=True).unique()
    ranked = projections.join(fitted, on=keys, how="left", maintain_order="left")
    return ranked.filter(pl.col("is_fitted").is_null().rank("ordinal").over(RUN) == 1)


def _differences(views: Views) -> dict[str, pl.DataFrame]:
    compared, of_nation = views.compared, pl.col("area_level") == "national"
    pair = (*RUN, *_FLAGGED, "tfr_observed", "base_tfr", "unmeasured", *_bounded(*FACTORS))
    moved = _bounded("tfr_difference")
    of_regions = with_method_notes(compared.ends.filter(~of_nation))
    ends = pl.concat([worded(compared.ends.filter(of_nation)), of_regions], how="diagonal")
    projections = _one_each(views.tables["projections"].filter(dimension="total", projection="all_indices"), views)
    by_age = views.tables["age_projections"].join(
        projections, on=[*RUN, "earlier_survey_id"], how="semi", maintain_order="left"
    )
    return {
        "changes": compared.of_areas.select(*pair, *moved, "finding", since="base_survey_label"),
        "trends": compared.of_nations.filter("is_latest").select(*pair, *moved, "finding", since="base_survey_label"),
        "gaps": with_method_notes(compared.gaps).select(pair),
        "ends": ends.select(*pair, *moved, "finding", "whose"),
        "asked": compared.asked.select(*pair, *moved, "finding", "whose", "base_population_id"),
        "projections": views.flagged(projections, own_messages(projections)).select(
            *RUN, *_FLAGGED, "earlier_survey_id", "tfr_observed", "tfr_projected"
        ),
        "age_projections": views.flagged(by_age, own_messages(by_age)).select(
            *RUN, *_FLAGGED, "age_group", "^asfr_.*$"
        ),
        "projection_fits": views.with_own_messages("projection_fit").select(
            "survey_id", "method", "projection", "regions", "messages", "^.*_r_squared$", "tfr_mean_difference_pct"
        ),
    }


def _inputs(views: Views) -> dict[str, pl.DataFrame]:
    is_area = pl.col("dimension") == "total"
    described = views.described.filter(is_area | (pl.col("area_level") == "national"))
    described = described.select("population_id", *_FLAGGED, "^.*(_pct|_months|sterility_index|_messages).*$")
    return {
        "described": described.select(column for column in described if column.count() or column.name in _FLAGGED),
        "method_inputs": views.method_inputs.select(*RUN, *_FLAGGED, "age_group", pl.col(pl.Float64)),
        "indicator_fits": views.with_own_messages("indicator_fit").select(
            *("survey_id", "method", "measure", "regions", "messages", "correlation"),
            correlation_lower="lower",
            correlation_upper="upper",
        ),
    }


def report_tables(views: Views) -> dict[str, pl.DataFrame]:
    tables, is_shown = views.tables, pl.col("reliability").ne_missing("suppress")
    comparison = tables["published_comparison"].filter(is_shown)
    is_beside = (pl.col("status") == "from_microdata") & (pl.col("dimension") == "total")
    fit = ("survey_id", "source", "method", "regions", "messages")
    return {
        "surveys": views.surveys,
        "populations": tables["population_inputs"].select(
            *("population_id", "survey_id", "area_level", "area", "parent_area", "dimension", "category"),
            *("women_unweighted", "dimension_label", "category_label"),
            pl.when(is_shown).then(pl.col("contraceptive_prevalence", "unmet_need")).name.keep(),
        ),
        "estimates": _estimates(views).select(
            *(
                *RUN,
                *_FLAGGED,
                "finding",
                "leaders",
                "unmeasured",
                "^c._basis$",
                "total_fecundity",
                "implied_fecundity",
            ),
            *("infecundable_months", "^.*_fertility.*$", "^share_.*_beyond_error$", "^share_.*_(sampling_.*|alike)$"),
            *_bounded("tfr_observed", "tfr_predicted", *INDICES, *SHARES),
        ),
        "ages": views.ages.select(
            *RUN, *_FLAGGED, "unmeasured", "age_group", "cm", "cc", "^asfr_.*$", *_bounded(*SHARES)
        ),
        **_differences(views),
        **_inputs(views),
        "grid": views.with_own_messages("what_if")
        .filter(is_shown)
        .select(*RUN, "messages", "lever", "step", "is_relative", tfr_on_grid="tfr_scenario"),
        "scenarios": views.scenarios.select(
            *RUN, *_FLAGGED, "scenario", "tfr_observed", "tfr_scenario", "tfr_difference"
        ),
        "fits": views.with_own_messages("model_fit").select(
            *fit,
            "tfr_r_squared",
            "^c._correlation$",
            is_ca_measured=~pl.col("row_flags").fill_null("").str.contains("_not_measured"),
        ),
        "age_fits": views.with_own_messages("model_fit_by_age").select(*fit, "age_group", "asfr_r_squared"),
        "findings": tables["data_quality"].select("survey_id", "severity", "message"),
        "codebook": tables["codebook"],
        "comparisons": comparison.filter((pl.col("status") == "explained") | is_beside).select(
            "survey_id", *RUN, "area", "status", "age_group", "measure", "printed", "computed", "reliability", "reason"
        ),
        "texts": views.methods_texts,
    }
