"""The public functions as SQL macros in schema `calc`, for clients without Python. A test holds them equal to the UDFs.

They must load in DuckDB 1.1 and in a renamed file: so no typed parameters, no lambdas, no if(), no database name.
"""

import re
from math import inf

from proxdet.constants import with_constants
from proxdet.model.determinants import INDICES

# The top of each argument's range, by its name. Those not listed may be any number.
HIGHEST = dict.fromkeys(("married", "prevalence", "overlap", "effectiveness", "index", *INDICES), 1.0)
HIGHEST |= dict.fromkeys(("indices", "share"), 1.0)
HIGHEST |= dict.fromkeys(("marital_fertility", "months", "total_abortion_rate", "births_averted_per_abortion"), inf)
HIGHEST |= dict.fromkeys(("fecundity_adjustment", "before", "after", "tfr", "tfr_before", "tfr_after"), inf)
HIGHEST |= dict.fromkeys(("weights", "target_tfr", "tfr_predicted", "total_fecundity"), inf)
# A ratio of two float sums can pass a bound by this much. It is not a tolerance for bad input.
ROUNDING = 1e-9
_LISTS = ("married", "marital_fertility", "indices", "weights")


def _weighted_mean(values: str, weights: str) -> str:
    # Appending makes copies. Without them, a null in any other row's list stops list_dot_product.
    return f"""
        when len({values}) != len({weights}) then error('{values} and {weights} must have the same length')
        when list_count({values}) + list_count({weights}) = 2 * len({values}) and list_sum({weights}) != 0
            then least(list_dot_product(list_append({values}, 0), list_append({weights}, 0)) / list_sum({weights}), 1)
    """


def _share(index: str) -> str:
    return f"""
        when {index} > 0 and cm * cc * ca * ci > 0 and cm * cc * ca * ci < 1
            then 100 * abs(ln({index}) / ln(cm * cc * ca * ci))
    """


# The branches of each function's `case`. They name their constants in braces.
_BRANCHES = {
    "index_marriage(married, marital_fertility)": _weighted_mean("married", "marital_fertility"),
    "weighted_index(indices, weights)": _weighted_mean("indices", "weights"),
    "index_contraception(prevalence, effectiveness)": """
        when prevalence + effectiveness is not null
            then greatest(1 - {sterility_correction} * prevalence * effectiveness, {cc_floor})
    """,
    "index_contraception_at_age(prevalence, overlap, effectiveness, fecundity_adjustment)": """
        when prevalence + overlap + effectiveness + fecundity_adjustment is not null
            then greatest(1 - fecundity_adjustment * greatest(prevalence - overlap, 0) * effectiveness, {cc_floor})
    """,
    "effectiveness_from_index(cc, prevalence)": """
        when prevalence > 0 and (1 - cc) / ({sterility_correction} * prevalence) <= 1
            then (1 - cc) / ({sterility_correction} * prevalence)
    """,
    "prevalence_for_target(cc, effectiveness, tfr, target_tfr)": """
        when tfr > 0 and effectiveness > 0 then (1 - cc * target_tfr / tfr) / ({sterility_correction} * effectiveness)
    """,
    "index_infecundability(months)": """
        when months is not null then least({shortest_birth_interval} / ({interval_without_infecundability} + months), 1)
    """,
    "months_from_index(ci)": """
        when ci > 0 then {shortest_birth_interval} / ci - {interval_without_infecundability}
    """,
    "index_abortion(tfr, total_abortion_rate, births_averted_per_abortion)": """
        when tfr + births_averted_per_abortion * total_abortion_rate = 0 then 1
        else tfr / (tfr + births_averted_per_abortion * total_abortion_rate)
    """,
    "log_share(index, cm, cc, ca, ci)": _share("index"),
    "log_shares(cm, cc, ca, ci)": f"""
        when cm * cc * ca * ci > 0 and cm * cc * ca * ci < 1
            then [{", ".join(f"case {_share(index)} end" for index in INDICES)}]
    """,
    "index_from_share(share, tfr_predicted, total_fecundity)": """
        when share is not null and tfr_predicted > 0 and total_fecundity > 0
            then least(pow(tfr_predicted / total_fecundity, share), 1)
    """,
    # Near a ratio of 1 the logarithmic mean loses its digits, and equals this mix of the geometric and plain means.
    "births_from_change(before, after, tfr_before, tfr_after)": """
        when before > 0 and after > 0 and tfr_before > 0 and tfr_after > 0
            then case when abs(ln(after / before)) < 1e-12 then 0 else ln(after / before) end * case
                when abs(tfr_after / tfr_before - 1) < 1e-3
                    then (4 * sqrt(tfr_before * tfr_after) + tfr_before + tfr_after) / 6
                else (tfr_after - tfr_before) / ln(tfr_after / tfr_before)
            end
    """,
}


def _range_check(name: str) -> str:
    low, high = (f"list_min({name})", f"list_max({name})") if name in _LISTS else (name, name)
    bounds, top = ("0 or more", 1e308) if HIGHEST[name] == inf else ("from 0 to 1", 1 + ROUNDING)
    return f"""
        when {low} < 0 then error('{name} must be {bounds}, not ' || {low})
        when {high} > {top} then error('{name} must be {bounds}, not ' || {high})
    """


def _macro(schema: str, signature: str, branches: str) -> str:
    _, *parameters = re.findall(r"\w+", signature)

    def cast(word: re.Match[str]) -> str:
        return word[0] + ("::double[]" if word[0] in _LISTS else "::double") if word[0] in parameters else word[0]

    checks = "".join(_range_check(name) for name in parameters if name in HIGHEST)
    body = re.sub(r"'[^']*'|\w+", cast, checks + with_constants(branches))
    return f"create or replace macro {schema}.{signature} as case {body} end"


def calc_macros(schema: str = "calc") -> str:
    """The statements that make the schema and its macros."""
    macros = (_macro(schema, signature, branches) for signature, branches in _BRANCHES.items())
    return ";\n".join([f"create schema if not exists {schema}", *macros])
