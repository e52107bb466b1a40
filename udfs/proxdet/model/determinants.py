"""The determinants, and what is said of each one's index."""

from dataclasses import dataclass
from typing import NamedTuple

from proxdet.model.arrays import UNKNOWN, Mask, Positions, Values

# Each determinant and its index. macros/determinants.sql has the same list for dbt.
DETERMINANTS = {"marriage": "cm", "contraception": "cc", "abortion": "ca", "infecundability": "ci"}
INDICES = tuple(DETERMINANTS.values())
SHARES = tuple(f"share_{determinant}" for determinant in DETERMINANTS)
# The product of these is the observed TFR.
FACTORS = (*INDICES, "implied_fecundity")
BASES = ("computed", "given", "recovered", "assumed")


class Flag(NamedTuple):
    """A code of seeds/flag_wording.csv, the populations that it touches, and the figure that its wording shows."""

    code: str
    where: Mask
    figure: Values = UNKNOWN
    decimals: int = 0


@dataclass(frozen=True)
class Index:
    value: Values
    # Positions in BASES.
    basis: Positions
    flags: list[Flag]
    # What a computed index was made from. The first that holds counts.
    sources: dict[str, Mask]
