"""Simulates women's reproductive lives month by month, up to the interview.

Time counts down: month 0 is the interview, and month t lies t months before it. The rates are set by hand
to give India-like levels. They are not estimates of anything.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

MOST_BIRTHS = 20
NEVER = 9999
MISCARRIAGE, ABORTION = 1, 2
_GESTATION = 9
_REVIEW_MONTHS = 6
# Mean months by which a woman who has a partner anyway enters a union later.
_UNION_PUT_OFF = 120
# v312 codes, the mix among women who want more children and among those who do not, and monthly protection.
_METHODS = np.array([1, 2, 3, 5, 6, 7, 8, 9, 18])
_SPACING_MIX = np.array([0.16, 0.07, 0.02, 0.36, 0, 0, 0.22, 0.16, 0.01])
_LIMITING_MIX = np.array([0.11, 0.04, 0.01, 0.19, 0.4, 0.005, 0.14, 0.1, 0.005])
_PROTECTION = np.zeros(19)
_PROTECTION[_METHODS] = [0.95, 0.99, 0.98, 0.92, 1, 1, 0.85, 0.85, 0.88]
_FECUNDABILITY = np.interp(
    np.arange(620) / 12, [12, 15, 20, 29, 35, 40, 45, 50], [0, 0.035, 0.072, 0.065, 0.035, 0.013, 0.002, 0]
)


@dataclass
class Lives:
    """Each woman's state. Events are dated in months before the interview; a negative date lies after it."""

    age_months: Integers
    marriage: Integers
    union_end: Integers
    # From when she has sex even while not in a union; -1 if she never does.
    debut: Integers
    wanted: Integers
    uptake: Reals
    parity: Integers
    method: Integers
    births: NDArray[np.int16]
    last_birth: Integers
    due: Integers
    amenorrhea: Integers
    abstinence: Integers
    breastfeeding: Integers
    at_risk_from: Integers
    loss: Integers
    loss_kind: Integers
    hysterectomy: Integers

    def has_partner(self, women: Integers | slice, month: int) -> NDArray[np.bool_]:
        in_union = (self.marriage[women] >= month) & (self.union_end[women] < month)
        return in_union | (self.debut[women] >= month)


def _begin(age_months: Integers, modernity: Reals, sex_outside_unions: float, rng: np.random.Generator) -> Lives:
    count = len(age_months)

    def filled(value: int) -> Integers:
        return np.full(count, value)

    marriage_age = 12 * (13 + rng.gamma(3.4, 2.2 * np.exp(0.27 * modernity)))
    marriage = np.where(rng.random(count) < 0.015, -1, age_months - marriage_age.astype(np.int64))
    operation = age_months - (12 * (30 + rng.exponential(200, count))).astype(np.int64)
    # These draws come from a stream of their own, so that all others are the same at any level.
    (own,) = rng.spawn(1)
    debut = age_months - (12 * (14 + own.exponential(2, count))).astype(np.int64)
    is_active = own.random(count) < sex_outside_unions
    debut = np.where(is_active, debut, -1)
    marriage = marriage - is_active * own.exponential(_UNION_PUT_OFF, count).astype(np.int64)
    return Lives(
        debut=debut,
        age_months=age_months,
        marriage=marriage,
        union_end=marriage - 1 - rng.exponential(3200, count).astype(np.int64),
        wanted=np.clip(np.rint(rng.normal(1.7 - 0.35 * modernity, 0.7)), 1, 7).astype(np.int64),
        uptake=1 / (1 + np.exp(0.25 - 0.35 * modernity)),
        parity=filled(0),
        method=filled(0),
        births=np.full((count, MOST_BIRTHS), -1, np.int16),
        last_birth=filled(NEVER),
        due=filled(NEVER),
        amenorrhea=filled(0),
        abstinence=filled(0),
        breastfeeding=filled(0),
        at_risk_from=np.maximum(marriage, debut),
        loss=filled(NEVER),
        loss_kind=filled(0),
        hysterectomy=operation,
    )


def _deliver(lives: Lives, mothers: Integers, month: int, modernity: Reals, rng: np.random.Generator) -> None:
    for group in (mothers, mothers[rng.random(len(mothers)) < 0.009]):
        room = group[lives.parity[group] < MOST_BIRTHS]
        lives.births[room, lives.parity[room]] = month
        lives.parity[room] += 1
    shorter = np.exp(-0.15 * modernity[mothers])
    lives.last_birth[mothers] = month
    lives.breastfeeding[mothers] = rng.gamma(4, 7 * shorter)
    lives.amenorrhea[mothers] = 1 + np.minimum(rng.gamma(1.3, 5.2 * shorter), lives.breastfeeding[mothers] + 2)
    lives.abstinence[mothers] = 1 + rng.gamma(1.2, 2.8, len(mothers))
    lives.at_risk_from[mothers] = month - np.maximum(lives.amenorrhea[mothers], lives.abstinence[mothers])


def _review_methods(lives: Lives, women: Integers, month: int, rng: np.random.Generator) -> None:
    women = women[
        lives.has_partner(women, month) & (lives.due[women] >= month) & (_PROTECTION[lives.method[women]] < 1)
    ]
    has_enough = lives.parity[women] >= lives.wanted[women]
    chance = rng.random(len(women))
    using = lives.method[women] > 0
    lives.method[women[using & (chance < np.where(has_enough, 0.09, 0.3))]] = 0
    starting = ~using & (chance < lives.uptake[women] * np.where(has_enough, 0.42, 0.3))
    for group, mix in ((women[starting & has_enough], _LIMITING_MIX), (women[starting & ~has_enough], _SPACING_MIX)):
        lives.method[group] = rng.choice(_METHODS, len(group), p=mix)


def _conceive(lives: Lives, adults: int, month: int, rng: np.random.Generator) -> None:
    # Drawing first leaves few women to look up.
    chance = rng.random(adults, np.float32)
    women = np.flatnonzero((chance < _FECUNDABILITY.max()) & (lives.at_risk_from[:adults] >= month))
    risk = _FECUNDABILITY[lives.age_months[women] - month] * (1 - _PROTECTION[lives.method[women]])
    women = women[(chance[women] < risk) & lives.has_partner(women, month) & (lives.hysterectomy[women] < month)]
    fate = rng.random(len(women))
    aborted = fate < np.where(lives.parity[women] >= lives.wanted[women], 0.55, 0.1)
    lost = aborted | (fate > 0.9)
    lives.method[women] = 0
    lives.due[women[~lost]] = month - _GESTATION
    lives.at_risk_from[women] = np.where(lost, month - 4, -NEVER)
    # Like a real survey, this one hears of few abortions.
    told = lost & (month >= 2) & (~aborted | (rng.random(len(women)) < 0.12))
    lives.loss[women[told]] = month - 2
    lives.loss_kind[women[told]] = np.where(aborted[told], ABORTION, MISCARRIAGE)


def simulate_lives(
    age_months: Integers, modernity: Reals, sex_outside_unions: float, rng: np.random.Generator
) -> Lives:
    """`age_months` must be in falling order. Higher `modernity` means later marriage and fewer children."""
    lives = _begin(age_months, modernity, sex_outside_unions, rng)
    for month in range(int(age_months[0]) - 12 * 12, -1, -1):
        adults = int(np.searchsorted(-age_months, -(month + 12 * 12), side="right"))
        _deliver(lives, np.flatnonzero(lives.due[:adults] == month), month, modernity, rng)
        _review_methods(lives, np.arange(month % _REVIEW_MONTHS, adults, _REVIEW_MONTHS), month, rng)
        _conceive(lives, adults, month, rng)
    return lives
