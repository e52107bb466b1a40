"""The methods written out a second time, woman by woman and month by month, with nothing taken from proxdet.

It is slow and plain on purpose. test_model_survey.py holds it to the expected results of the DHS model survey.
"""

from collections import Counter, defaultdict
from functools import cache
from math import exp, log, prod, sqrt

AGES = ["15-19", "20-24", "25-29", "30-34", "35-39", "40-44", "45-49"]
DETERMINANTS = {"marriage": "cm", "contraception": "cc", "abortion": "ca", "infecundability": "ci"}
R = [0.62, 0.81, 0.99, 1.08, 1.14, 1.26, 1.62]
FF = [0.484, 0.540, 0.531, 0.448, 0.290, 0.167, 0.109]
VISARIA = {1: 0.90, 2: 0.95, 6: 1.0, 7: 1.0}
WHO = {1: 0.92, 2: 0.99, 3: 0.97, 4: 0.84, 5: 0.85, 6: 0.99, 7: 0.99, 8: 0.75, 9: 0.73, 11: 0.99, 13: 0.98}
WHO |= {14: 0.79, 15: 0.71, "standard days": 0.88}
DHS = WHO | {1: 0.945, 2: 0.986, 3: 0.983, 5: 0.946, 6: 0.995, 7: 0.9985, 8: 0.861, 9: 0.866, 11: 0.994}
METHODS = {
    "bongaarts_classic": ("ratio", True, "classic", WHO, "mean", "rate", 15.3),
    "visaria_1999": ("ratio", False, "classic", VISARIA, "median", "reported", 15.3),
    "dash_nagdeve_2020": ("current_age", False, "classic", WHO, "breastfeeding", "residual", 15.3),
    "tiwari_2025": ("ratio", True, "classic", WHO, "incidence", "reported", 11.67),
    "jayachandran_stover_2018": ("ratio", True, "fecundity", DHS, "median", "rate", 10.9),
    "singh_2022": ("married_women", True, "natural", DHS, "longest", "rate", 10.9),
}


def _group(months):
    return (months // 12 - 15) // 5


class Woman:
    def __init__(self, row, standard_days=True):
        self.row, self.weight, self.cluster = row, row["v005"] / 1e6, row["v021"]
        now, born, get = row["v008"], row["v011"], row.get
        self.group, self.married = _group(12 * row["v012"]), row["v502"] == 1
        self.method = get("v312") if self.married and get("v312") not in (None, 0, 99) else None
        self.method = "standard days" if self.method == 18 and standard_days else self.method
        self.in_need = self.married and get("v626a") in (1, 2)
        self.months = Counter(_group(now - ago - born) for ago in range(1, 37))
        children = [(get(f"b3_{n:02}"), get(f"b19_{n:02}")) for n in range(1, 21) if get(f"b3_{n:02}")]
        self.births = Counter(_group(date - born) for date, _ in children if 1 <= now - date <= 36)
        self.recent_births = sum(self.births[group] for group in range(7))
        ages = sorted({date: now - date if age is None else age for date, age in children}.values())
        self.deliveries = [age for age in ages if age < 36]
        self.states = {"amenorrhea": get("v405") == 1, "abstinence": get("v406") == 1}
        self.states |= {"insusceptible": any(self.states.values()), "breastfeeding": get("m4_1") == 95}
        fed = any(value == 1 for name, value in row.items() if name[:4] in ("v411", "v412", "v414"))
        full = bool(ages) and ages[0] < 6 and get("m4_1") == 95 and not fed
        operated = get("s253") == 1 and get("s254") < 3
        self.overlaps = self.states["insusceptible"] or full or operated
        known = [get(name) for name in ("m7_1", "m9_1") if get(name) is not None and get(name) < 93]
        known += (ages[:1] if full else []) + ([12 * row["s254"] + 6] if operated else [])
        self.longest = max(known) if known and (self.deliveries or operated) else None
        self.aborted = get("s234") == 2 and 1 <= now - row["v231"] <= 36

    def factor(self, name):
        return (self.row.get(name) or 100) / 100


def total(women, value=lambda woman: 1):
    return sum(woman.weight * value(woman) for woman in women)


def ratio(top, bottom):
    return top / bottom if bottom else 0


def fertility(women, groups, factor=None):
    births = total(women, lambda woman: sum(woman.births[group] for group in groups))
    return ratio(births, total(women, lambda woman: woman.factor(factor) * sum(woman.months[g] for g in groups) / 12))


def _by_months(women, state):
    still, born = [0] * 18, [0] * 18
    for woman in women:
        for order, age in enumerate(woman.deliveries):
            born[age // 2] += woman.weight
            still[age // 2] += woman.weight * (order == 0 and woman.states[state])
    return still, born, "b19_01" in women[0].row


def smoothed(women, state):
    """The share still in a state, by the midpoint of each group that holds a delivery."""
    still, born, exact = _by_months(women, state)
    curve = {}
    for group in range(18):
        near = slice(group, group + 1) if group in (0, 17) else slice(group - 1, group + 2)
        if sum(born[near]):
            curve[2 * group + 1 if exact else 2 * group + 0.5 if group else 0.75] = sum(still[near]) / sum(born[near])
    return curve


def crossing(curve):
    last_month, last_share = 0, 1
    for month, share in curve.items():
        if round(share, 12) < 0.5:
            return last_month + (month - last_month) * (last_share - 0.5) / (last_share - share)
        last_month, last_share = month, share
    return 36


def duration(women, state, kind):
    if kind == "median":
        return crossing(smoothed(women, state))
    still, born, exact = _by_months(women, state)
    if kind == "incidence":
        return 36 * sum(still) / sum(born)
    p = list(map(ratio, still, born))
    return 1 + 2 * sum(p) if exact else 0.75 + 1.5 * p[0] + 2 * sum(p[1:])


def mean_longest(women):
    known = [woman for woman in women if woman.longest is not None]
    return total(known, lambda woman: woman.longest) / total(known)


def need_per_woman(women, factor=None):
    return ratio(total(women, lambda woman: woman.in_need), total(women, lambda woman: woman.factor(factor)))


def wealth_thirds(women):
    weights = defaultdict(float)
    for woman in women:
        weights[woman.row["v191"]] += woman.weight
    thirds, below, everyone = {}, 0, total(women)
    for score in sorted(weights):
        thirds[score] = ("low", "middle", "high")[int(3 * below / everyone)]
        below += weights[score]
    return thirds


def reliability(women):
    married = min(sum(w.married and w.group in pool for w in women) for pool in ((0, 1), (2, 3), (4, 5, 6)))
    mothers = sum(bool(woman.deliveries) for woman in women)
    return "suppress" if married < 50 or mothers < 25 else "caution" if married <= 100 or mothers <= 50 else "ok"


@cache
def _pattern(nation):
    at_all_ages = need_per_woman(nation, "awfactt")
    return [need_per_woman([w for w in nation if w.group == a], "awfactt") / at_all_ages for a in range(7)]


class Population:
    """`rate` is its abortion rate per 1,000 women, and `nation` gives the pattern of abortions by age."""

    def __init__(self, women, nation, rate, is_subgroup=False, factor=None):
        self.women, self.rate, self.is_subgroup, self.factor = women, rate, is_subgroup, factor
        self.clusters = sorted({woman.cluster for woman in women})
        self.pattern = _pattern(tuple(nation))

    def _months(self, women, kind):
        if kind == "breastfeeding":
            median = duration(women, "breastfeeding", "median")
            return 1.753 * exp(0.1396 * median - 0.001872 * median**2)
        if kind == "longest":
            return mean_longest(women)
        return duration(women, "amenorrhea" if kind == "incidence" else "insusceptible", kind)

    def _at_age(self, women, pool, method, months):
        marital, _, contraception, table, postpartum, _, _ = METHODS[method]
        aged = [woman for woman in women if woman.group in pool]
        married = [woman for woman in aged if woman.married]
        users = [woman for woman in married if woman.method]
        m, f = ratio(total(married), total(aged, lambda w: w.factor(self.factor))), fertility(women, pool, self.factor)
        if marital == "married_women":
            g = fertility([woman for woman in women if woman.married], pool)
        else:
            g = ratio(f, m) if marital == "ratio" else ratio(total(aged, lambda w: w.recent_births) / 3, total(married))
        if postpartum == "longest" and sum(w.group in pool and w.longest is not None for w in self.women) >= 25:
            months = mean_longest(aged)
        r, ff, pattern = (sum(values[a] for a in pool) / len(pool) for values in (R, FF, self.pattern))
        at_risk = [woman for woman in users if not (contraception == "natural" and woman.overlaps)]
        e = ratio(total(users, lambda woman: table.get(woman.method, 0.7)), total(users))
        averted = 14 / (18.5 + months) * (self.rate or 0) / 1000 * pattern
        age = {"cm": m, "cc": max(0.1, 1 - r * ratio(total(at_risk), total(married)) * e)}
        age |= {"ca": f / (f + averted) if averted else 1, "ci": min(1, 20 / (18.5 + months))}
        weight = len(pool) * ff * (age["ca"] * age["ci"] if contraception == "natural" else 1)
        return age | {
            "g": g * len(pool),
            "weight": weight,
            "asfr_observed": f,
            "asfr_predicted": prod(age.values()) * ff,
        }

    def estimate(self, method, without=None):
        _, teen_rule, contraception, table, postpartum, abortion, fecundity = METHODS[method]
        women = [woman for woman in self.women if woman.cluster != without]
        tfr = 5 * sum(fertility(women, [group], self.factor) for group in range(7))
        months = self._months(women, postpartum)
        pooled = self.is_subgroup and method == "singh_2022"
        pools = [(0, 1), (2, 3), (4, 5, 6)] if pooled else [(group,) for group in range(7)]
        ages = [self._at_age(women, pool, method, months) for pool in pools]
        if teen_rule and not pooled:
            ages[0]["g"] = 0.75 * ages[1]["g"]
        cm = sum(age["cm"] * age["g"] for age in ages) / sum(age["g"] for age in ages)
        married = [woman for woman in women if woman.married]
        u = total(married, lambda woman: bool(woman.method)) / total(married)
        ue = total(married, lambda woman: table.get(woman.method, 0.7) if woman.method else 0) / total(married)
        if contraception == "classic":
            cc, b = max(0.1, 1 - 1.08 * ue), 0.4 * (1 + u)
        else:
            cc, b = sum(a["cc"] * a["weight"] for a in ages) / sum(a["weight"] for a in ages), 14 / (18.5 + months)
        ci = min(1, 20 / (18.5 + months))
        if abortion == "residual":
            ca = min(1, tfr / (cm * cc * ci * fecundity))
        elif abortion == "reported":
            ca = 1 / (1 + b * total(women, lambda w: w.aborted) / total(women, lambda w: w.recent_births))
        else:
            ca = tfr / (tfr + b * 35 * (self.rate or 0) / 1000)
        indices = {"cm": cm, "cc": cc, "ca": ca, "ci": ci}
        product = prod(indices.values())
        figures = {"tfr_predicted": product * fecundity, "implied_fecundity": tfr / product}
        shares = {f"share_{name}": 100 * log(indices[index]) / log(product) for name, index in DETERMINANTS.items()}
        return indices | figures | shares | {"tfr_observed": tfr, "infecundable_months": months, "ages": ages}

    def replicates(self, method):
        return [self.estimate(method, cluster) for cluster in self.clusters]


def jackknife(estimate, replicates):
    return sqrt((len(replicates) - 1) / len(replicates) * sum((value - estimate) ** 2 for value in replicates))


def births_from(index, before, after):
    """An index's part of the change in TFR."""
    early, late = before["tfr_observed"], after["tfr_observed"]
    mean = early if early == late else (late - early) / log(late / early)
    return mean * log(after[index] / before[index])
