"""What is reported of a fitted stock, for each set of parameters."""

import numpy as np
from numpy.typing import ArrayLike

from fishformulas import bridges, fletcher1978
from fishproof.fit.methods import Course
from fishproof.fit.series import Array

BAND = 0.05  # a stock has recovered when it is within this share of its new level


def quantities(course: Course, recovery_f: float | None = None) -> dict[str, dict[str, Array]]:
    K, r, n, B = course.K, course.r, course.n, course.end
    msy = bridges.msy_from_r(r, K, n)
    bmsy, fmsy = fletcher1978.bmsy(K, n), fletcher1978.fmsy(msy, K, n)
    chosen = fmsy if recovery_f is None else np.full_like(K, recovery_f)
    # t_lag starts from an equilibrium, so it is given the F that would hold the stock where it is.
    holding = np.where(B <= K, np.abs(fletcher1978.production(B, msy, K, n)) / B, np.nan)
    groups: dict[str, dict[str, ArrayLike]] = {
        "parameters": {"r": r, "K": K, "n": n, "B1_over_K": course.start},
        "reference_points": {"MSY": msy, "Bmsy": bmsy, "Fmsy": fmsy},
        "status": {
            "B": B,
            "F": course.F[:, -1],
            "B_over_K": B / K,
            "B_over_Bmsy": B / bmsy,
            "F_over_Fmsy": course.F[:, -1] / fmsy,
        },
        "recovery": {
            "F": chosen,
            "B": fletcher1978.equilibrium_biomass(chosen, msy, K, n),
            "t_lag": fletcher1978.t_lag(holding, chosen, BAND, msy, K, n),
        },
    }
    return {
        name: {key: np.asarray(x) for key, x in group.items()} for name, group in groups.items()
    }


def conventions(r: float, K: float, n: float) -> dict[str, dict[str, float]]:
    """The parameters as each source and package has them."""
    msy, p = bridges.msy_from_r(r, K, n), bridges.p_from_n(n)
    rates = {"r": r, "rc": bridges.spict_rc(msy, K, n)}
    found: dict[str, dict[str, float | Array]] = {
        "fletcher": {"m": msy, "B_inf": K, "n": n},
        "spict": {"m": msy, "K": K, "n": n, **rates},
        "jabba": {"r": r, "K": K, "m": n},
        "cadima": {"r": r, "K": K, "p": p},
        "mqmf": {"r": r, "K": K, "p": p},
        "aspic": {"MSY": msy, "Fmsy": bridges.fmsy_from_r(r, n), "phi": bridges.phi_from_n(n)},
    }
    if n != 1:
        found["spict"]["rold"] = bridges.spict_rold(msy, K, n)
    if n == 2:
        found["schaefer"] = {"k1": bridges.schaefer_from_r(r, K), "L": K}
    return {name: {key: float(x) for key, x in group.items()} for name, group in found.items()}
