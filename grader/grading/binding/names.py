"""The method that a function's name speaks of, in English or Spanish and however it is spelt."""

import difflib
import functools
import re
import unicodedata

_GRADIENT = "grad|gd|sgd"
_DESCENT = f"{_GRADIENT}|descen|steepest"
_CONJUGATE = "conjug|congug|conj|cg|gc"
_SEARCHED = "armijo|backtrack|retroceso"
_UPDATE = "update|actualiz"
_FRANK_WOLFE = "frank|fw|condicional|conditional"
_PROJECTED = "projected|proyectado|proyectada|pgd"
_PROJECTION = "proj|proy"
_COORDINATES = "coord|seidel"

# The first entry whose words all appear decides, so the specific come before the general.
_NAMES = (
    ("bfgs_update", f"bfgs {_UPDATE}"),
    ("dfp_update", f"dfp {_UPDATE}"),
    ("broyden_update", f"broyden {_UPDATE}"),
    ("bfgs", "bfgs|goldfarb|shanno"),
    ("dfp", "dfp|davidon"),
    ("broyden", "broyden"),
    ("quasi_newton", "quasi|cuasi|casi newton"),
    ("fletcher_reeves", "fletcher|reeves|fr|cgfr|gcfr"),
    ("polak_ribiere", "polak|ribiere|pr|prp|cgpr|gcpr"),
    ("frank_wolfe_armijo", f"{_FRANK_WOLFE} {_SEARCHED}"),
    ("frank_wolfe", _FRANK_WOLFE),
    ("accelerated_projected_gradient", f"{_PROJECTED}|{_PROJECTION} acceler|aceler|nesterov|fista"),
    ("accelerated_projected_gradient", "fista"),
    ("projected_gradient", _PROJECTED),
    ("projected_gradient", f"{_PROJECTION} {_GRADIENT}"),
    ("nesterov", "nesterov|nag|acceler|aceler"),
    ("heavy_ball", "heavy|pesada|polyak|momentum|momento|inercia|impulso"),
    ("conjugate_directions", "conjug direc"),
    ("nonlinear_cg", f"{_CONJUGATE} nonlinear|nolineal|no|nl"),
    ("nonlinear_cg", "ncg|nlcg|gcnl"),
    ("conjugate_gradient", _CONJUGATE),
    ("modified_newton", "newton modif|mod|cholesky|regulariz"),
    ("lazy_newton", "newton lazy|perezoso|frozen|congelad|shamanskii"),
    ("damped_newton", f"newton damped|amortigua|{_SEARCHED}|wolfe|search|busqueda|global"),
    ("newton_1d", "newton 1d|unidim|univar|escalar|scalar|raiz|root"),
    ("newton", "newton|raphson"),
    ("golden_section", "golden|dorad|aurea|aureo|oro|gss"),
    ("wolfe_bisection", "wolfe bisec"),
    ("bisection", "bisec|bissec|bisez|bolzano|dicotom|dichotom"),
    ("grid_search", "grid|malla|rejilla|exhaustiv|uniform"),
    ("subgradient_descent", "subgrad"),
    ("lasso_coordinate_descent", "lasso"),
    ("block_coordinate_descent", f"{_COORDINATES} block|bloque"),
    ("random_coordinate_descent", f"{_COORDINATES} random|aleatori"),
    ("coordinate_descent", _COORDINATES),
    ("diagonal_scaling", "diagonal|escalad|scaled"),
    ("finite_difference_gradient", "finit|numeri|aprox|approx grad|diferencia|difference"),
    ("gradient_descent_armijo", f"{_DESCENT} {_SEARCHED}"),
    ("gradient_descent_diminishing", f"{_DESCENT} diminish|decreci|decreas|decay|disminu"),
    ("steepest_descent_quadratic", f"{_DESCENT} quadratic|cuadratic"),
    ("gradient_descent", f"{_DESCENT} fixed|fijo|constant"),
    ("steepest_descent", "steepest|cauchy|pronunciado|empinado|sd"),
    ("steepest_descent", "maxim|max|rapido descen|pendiente"),
    ("steepest_descent", f"{_DESCENT} wolfe|exact|search|busqueda"),
    ("gradient_descent", _DESCENT),
    ("strong_wolfe", "wolfe strong|fuerte"),
    ("wolfe", "wolfe"),
    ("goldstein", "goldstein"),
    ("armijo", _SEARCHED),
    ("exact_step_quadratic", "exact step|paso"),
    ("exact_line_search", "exact search|busqueda"),
    ("project_box", f"{_PROJECTION} box|caja"),
    ("project_ball", f"{_PROJECTION} ball|bola"),
    ("project_halfspace", f"{_PROJECTION} half|semiespacio"),
    ("project_affine", f"{_PROJECTION} affine|afin"),
    ("project_simplex", f"{_PROJECTION} simplex|simplejo"),
    ("project_psd", f"{_PROJECTION} psd|semidefin"),
    ("nelder_mead", "nelder"),
    ("particle_swarm", "swarm|enjambre|pso"),
    ("log_barrier", "barrier|barrera"),
    ("augmented_lagrangian", "augmented|aumentado"),
    ("interior_point", "interior"),
    ("least_squares", "least|minimos squares|cuadrados"),
    ("economic_dispatch", "dispatch|despacho"),
)

_DESCENTS = ("gradient_descent", "steepest_descent")
LOOSER_NAMES = {
    **dict.fromkeys(("bfgs", "dfp", "broyden"), ("quasi_newton",)),
    **dict.fromkeys(("fletcher_reeves", "polak_ribiere"), ("nonlinear_cg", "conjugate_gradient")),
    **dict.fromkeys(("damped_newton", "modified_newton", "lazy_newton", "newton_1d"), ("newton",)),
    **dict.fromkeys(("gradient_descent_armijo", "gradient_descent_diminishing"), _DESCENTS),
    **dict.fromkeys(("gradient_descent", "steepest_descent_quadratic"), _DESCENTS),
    "steepest_descent": ("gradient_descent", "gradient_descent_armijo"),
    "projected_gradient": ("gradient_descent",),
    "wolfe": ("strong_wolfe",),
    "strong_wolfe": ("wolfe",),
    "frank_wolfe": ("frank_wolfe_armijo",),
    "frank_wolfe_armijo": ("frank_wolfe",),
}
"""What else a solver of each exercise is often called."""

OFTEN_CONFUSED = (("bfgs", "dfp", "broyden"), ("fletcher_reeves", "polak_ribiere"))

_INITIALS = ("cgfr", "gcfr", "cgpr", "gcpr", "nlcg", "gcnl")
"""They count only as whole words: `cg_from_scratch` is not Fletcher–Reeves."""
_FILLERS = re.compile("metodo|method|algoritmo|algorithm|alg|mi|my|de|del|el|la|the|of|con|with")


def words_of(name: str) -> list[str]:
    """In lower case and without accents. `gradF_0` gives grad, f and 0."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name[:100]) if not unicodedata.combining(c))
    return [word.lower() for word in re.findall(r"1[dD]|[A-Z]{2,}(?![a-z])|[^\W\d_][a-z]*|\d+", bare)]


@functools.lru_cache(maxsize=4096)
def method_named(name: str) -> str | None:
    """An exercise's id, or a family's."""
    words = words_of(name)
    for method, phrase in _NAMES:
        if all(any(_appears(stem, words) for stem in slot.split("|")) for slot in phrase.split()):
            return method
    return None


def is_spelling_of(name: str, exercise_id: str, likeness: float = 1.0) -> bool:
    letters = "".join(word for word in words_of(name) if not _FILLERS.fullmatch(word))
    return difflib.SequenceMatcher(None, letters, exercise_id.replace("_", "")).ratio() >= likeness


def _appears(stem: str, words: list[str]) -> bool:
    if stem in words or (len(stem) > 3 and stem not in _INITIALS and stem in "".join(words)):
        return True
    if stem in ("bfgs", "dfp"):
        return any(sorted(word) == sorted(stem) and word != "pdf" for word in words)
    return len(stem) > 5 and any(
        word[0] == stem[0] and difflib.SequenceMatcher(None, stem, word[: len(stem) + 1]).ratio() > 0.82
        for word in words
    )
