"""The tables that report.html holds, with only the rows and columns that it shows."""

import polars as pl

from proxdet.model.determinants import INDICES, SHARES
from proxdet.outputs.content.agreement import with_method_notes
from proxdet.outputs.content.caveats import RUN, own_messages
from proxdet.outputs.content.comparisons import worded
from proxdet.outputs.content.finding import area_findings
from proxdet.outputs.content.gap_trends import with_gap_trends
from proxdet.outputs.content.selection import with_disputed, with_series
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wide import FACTORS

_FLAGGED = ("reliability", "messages")


def _bounded(*measures: str, prefix: str = "") -> list[str]:
    return [f"{measure}{end}" for measure in measures for end in ("", f"{prefix}_lower", f"{prefix}_upper")]


def _estimates(views: Views) -> pl.DataFrame:
    """With each area's finding, and the `warnings` among its messages."""
    found = area_findings(views).rename({"since": "base_population_id"})
    warnings = views.tables["flags"].filter(severity="warning")["message"].unique().implode()
    estimates = views.estimates.join(found, on=RUN, how="left", maintain_order="left")
    of_areas = pl.when(dimension="total").then("messages")
    return estimates.with_columns(warnings=of_areas.list.eval(pl.element().filter(pl.element().is_in(warnings))))


def _at_the_rates_ends(pairs: pl.DataFrame) -> list[pl.Expr]:
    """Null where it is the term itself, as most are."""
    names = {f"{factor}_at_{end}_rate": factor for factor in FACTORS for end in ("lowest", "highest")}
    return [
        pl.when((pl.col(name) - pl.col(factor)).abs() > 1e-9).then(name).alias(name)
        for name, factor in names.items()
        if name in pairs
    ]


def _one_each(projections: pl.DataFrame, views: Views) -> pl.DataFrame:
    """Where the year before has two surveys, an area is shown as projected from the one that its fit rests on."""
    keys = ["survey_id", "method", "earlier_survey_id"]
    fitted = views.tables["projection_fit"].select(*keys, is_fitted=True).unique()
    ranked = projections.join(fitted, on=keys, how="left", maintain_order="left")
    return ranked.filter(pl.col("is_fitted").is_null().rank("ordinal").over(RUN) == 1)


def _differences(views: Views) -> dict[str, pl.DataFrame]:
    compared, of_nation = views.compared, pl.col("area_level") == "national"
    agreement, gap_change = views.tables["method_agreement"], views.tables["gap_change"]

    def pairs(table: pl.DataFrame, *more: str | pl.Expr, across: pl.DataFrame = agreement) -> pl.DataFrame:
        """`across` has what the methods say of them."""
        terms = (
            "unmeasured",
            "disputed",
            "^(.*_is_significant|holds_abortion)$",
            *_bounded(*FACTORS, "tfr_difference"),
        )
        return with_disputed(table, across).select(*RUN, *_FLAGGED, "base_population_id", *terms, *more)

    def in_full(table: pl.DataFrame, *more: str) -> pl.DataFrame:
        return pairs(
            table, "tfr_observed", "base_tfr", "finding", "method_sentences", *_at_the_rates_ends(table), *more
        )

    of_regions = with_method_notes(compared.ends.filter(~of_nation))
    ends = pl.concat([worded(compared.ends.filter(of_nation)), of_regions], how="diagonal")
    narrowing = with_gap_trends(with_method_notes(compared.gap_changes), views.surveys)
    narrowing = narrowing.rename({f"tfr{end}": f"tfr_difference{end}" for end in ("", "_lower", "_upper")})
    projections = _one_each(views.tables["projections"].filter(dimension="total", projection="all_indices"), views)
    by_age = views.tables["age_projections"].join(
        projections, on=[*RUN, "earlier_survey_id"], how="semi", maintain_order="left"
    )
    return {
        "changes": in_full(compared.of_areas, "when", "base_when"),
        "trends": compared.of_nations.filter("is_latest").select(*RUN, "finding"),
        "gaps": pairs(with_method_notes(compared.gaps), "tfr_observed", "base_tfr"),
        "ends": in_full(ends, "whose"),
        "asked": in_full(compared.asked, "whose"),
        "gap_changes": pairs(
            narrowing, "whose", "since", "earlier_survey_id", "^(earlier|later)_births$", "trend", across=gap_change
        ).with_columns(
            sentence=narrowing.select(pl.when(of_nation | (pl.col("kind") == "asked")).then("sentence")).to_series()
        ),
        "agreement": compared.agreement.select(
            "population_id",
            "base_population_id",
            "whose",
            "factor",
            "methods",
            "^methods_(up|down)$",
            "lowest",
            "highest",
        ),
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
        "surveys": with_series(views.surveys).drop("questions"),
        "populations": tables["population_inputs"].select(
            *("population_id", "survey_id", "area_level", "area", "parent_area", "dimension", "category"),
            *("women_unweighted", "dimension_label", "category_label"),
            views.names["group"],
            pl.when(is_shown).then(pl.col("contraceptive_prevalence", "unmet_need")).name.keep(),
        ),
        "estimates": _estimates(views).select(
            *(
                *RUN,
                *_FLAGGED,
                *("headline", "finding", "leaders", "warnings", "base_population_id"),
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
        "targets": tables["target_prevalence"]
        .filter(is_shown, dimension="total")
        .select(
            *(*RUN, "reliability", "target_tfr", "contraceptive_prevalence", "prevalence_needed", "is_out_of_reach"),
            is_of_exposed=pl.col("row_flags").str.contains("target_of_exposed"),
            is_already_met=pl.col("row_flags").str.contains("target_already_met"),
        ),
        "sensitivity": tables["fecundity_sensitivity"]
        .filter(is_shown, dimension="total")
        .select(*RUN, "reliability", "total_fecundity", "tfr_predicted", "difference_pct", "is_best_fit"),
        "sample": tables["sample_characteristics"].select("survey_id", "^.*_label$", "^women_.*$"),
        "findings": tables["data_quality"].select("survey_id", "severity", "message"),
        "codebook": tables["codebook"],
        "comparisons": comparison.filter((pl.col("status") == "explained") | is_beside).select(
            "survey_id", *RUN, "area", "status", "age_group", "measure", "printed", "computed", "reliability", "reason"
        ),
        "texts": views.methods_texts,
    }
