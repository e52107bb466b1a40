"""The words that the console, the report and the workbook share."""

from collections.abc import Mapping
from typing import Any

DETERMINANTS = {"marriage": "cm", "contraception": "cc", "abortion": "ca", "infecundability": "ci"}
LEGEND = (
    "* Too few women to publish: under 50 in a union in one of the ages 15-24, 25-34 and 35-49, or under 25 with "
    "a birth in the last three years. ( ) Read with caution: up to 100 in a union, or up to 50 with a birth."
)
SOURCES = {
    "microdata": "survey microdata",
    "summary": "a summary table",
    "published": "figures as published",
    "simulated": "SIMULATED DATA, not real people",
}
_CAUSES = {
    "marriage": "time spent outside marriage",
    "contraception": "contraception",
    "abortion": "abortion",
    "infecundability": "infecundability after a birth",
}


def printable(text: str) -> str:
    """A label must not be able to send commands to a terminal."""
    return "".join(
        letter if letter == "\n" or not (letter < " " or "\x7f" <= letter <= "\x9f") else " " for letter in text
    )


def finding(row: Mapping[str, Any]) -> str:
    """One population's result under one method, in plain words."""
    area, tfr = row["area"], row["tfr_observed"]
    area = "the whole survey" if area == "Whole survey" else area
    if row["reliability"] == "suppress":
        return f"Too few women were interviewed in {area} for its figures to be published."
    level = f"In {area}, the total fertility rate is {tfr:.2f} births per woman. " if tfr is not None else ""
    if row["share_marriage"] is None:
        return f"{level}This method cannot say why: the notes give what it lacks."
    assumed, is_small = bool(row["ca_basis"] == "assumed"), bool(row["reliability"] == "caution")
    ranked = sorted(
        (name for name in DETERMINANTS if not (assumed and name == "abortion")), key=lambda name: -row[f"share_{name}"]
    )
    first, *others = (f"{_CAUSES[name]} ({row[f'share_{name}']:.0f}%)" for name in ranked)
    return (
        f"{level}The largest share of what holds {'it' if level else f'fertility in {area}'} below its biological "
        f"maximum falls to {first}, followed by {', '.join(others[:-1])} and {others[-1]}."
        + " Abortion was not measured and is assumed to play no part." * assumed
        + " The sample is small." * is_small
    )
