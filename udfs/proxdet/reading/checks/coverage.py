"""How much of its country a file covers. A part is built, but its total is flagged and is not called the country."""

import polars as pl

from proxdet.errors import finding
from proxdet.project import seed
from proxdet.reading.dhs.codes import dictionary
from proxdet.reading.formats.table import Labels
from proxdet.reading.layer import Survey

# With fewer women, the youngest or oldest ages can be absent by chance.
_FEWEST_FOR_AGES = 200


def _regions_expected(survey: Survey, labels: Labels, held: int) -> int:
    """From the list of the round's regions, else from the file's own labels, of which one may be left over."""
    listed = {row["region"] for row in seed("region_codes") if row["recode"] == survey.about["recode"]}
    labelled = sum(dictionary("any")(label) != (None, True) for label in labels.values())
    return len(listed) or (labelled if labelled - held > (labelled > 5) else held)


def _lacking_ages(women: pl.DataFrame, survey: Survey) -> str | None:
    youngest, oldest = women.select(low=pl.min("age").clip(15), high=pl.max("age").clip(upper_bound=49)).row(0)
    # Few of the youngest have married.
    latest_start = 19 if survey.about["ever_married"] else 16
    is_short = women.height > _FEWEST_FOR_AGES and (youngest > latest_start or oldest < 48)
    return f"ages {youngest}-{oldest}" if is_short else None


def _has_state_weights(weights: pl.DataFrame) -> bool:
    """Equal weights are those of a self-weighting sample."""
    if weights["region"].n_unique() < 2 or weights.filter(pl.col("v005") > 0)["v005"].n_unique() == 1:
        return False
    means = weights.group_by("region").agg(of_all=pl.mean("v005"), of_counted=pl.col("v005").replace(0, None).mean())
    return any(((means[column] - 1).abs() < 0.005).all() for column in ("of_all", "of_counted"))


def settle_coverage(women: pl.DataFrame, weights: pl.DataFrame, region_labels: Labels, survey: Survey) -> None:
    """`weights` has the region and weight of every row, those of weight 0 too."""
    names = {row["code"]: row["label"] for row in survey.labels if row["variable"] == "region"}
    regions, nation = [names[code] for code in women["region"].unique().drop_nulls()], survey.about["nation"]
    kind = "states" if survey.about["country"] == "IA" else "regions"
    total, held = nation, []
    if len(regions) == 1:
        total, survey.about["only_region"] = f"{regions[0]} (whole file)", regions[0]
        held.append(f"only {regions[0]}")
    elif regions and len(names) < (expected := _regions_expected(survey, region_labels, len(names))):
        total = f"{len(regions)} {kind} of {nation}"
        held.append(f"only {len(regions)} of its {expected} {kind}")
    residences = women["v025"].unique().drop_nulls().to_list()
    residence = {(1,): "urban areas", (2,): "rural areas"}.get(tuple(residences))
    limits = [limit for limit in (residence, _lacking_ages(women, survey)) if limit]
    held += [f"only {limit}" for limit in limits]
    if held:
        survey.about["total_name"] = ", ".join([total, *limits])
        survey.flag("part_of_country", " and ".join(held), is_of_total=not limits)
        message = (
            f'The file holds {" and ".join(held)}, so its total is called "{survey.about["total_name"]}" and is no '
            "figure for the country. For that, name the whole file."
        )
        survey.findings.append(finding("part_of_country", "warning", message))
    if _has_state_weights(weights.drop_nulls()):
        survey.about["total_name"] = f"{survey.about.get('total_name') or nation}, {kind} as sampled"
        survey.flag("state_weights", is_of_total=True)
        message = (
            f"The weights (v005) average 1 in each of the {kind}, as state weights do. The results of the {kind} "
            "stand, but their total is no national figure. For that, use the national weight."
        )
        survey.findings.append(finding("state_weights", "warning", message))
