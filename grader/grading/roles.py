"""The role of each of a student's parameters: by its name, or by its use where the name is ambiguous."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import product

from grader.analysis.code import Code
from grader.analysis.usage import Use, use_of
from grader.authoring.lexicon import words_of
from grader.authoring.method import ROLES, Method, Role
from grader.sandbox.protocol import Parameter

_F = "(f|fx|fn|fun|func|funcion|funcao|function|obj)"
_FIRST = "(0|o|k|i|ini|init|inic|inicial|initial|inicio|start|starting|guess)"

# Over a name's words, joined by underscores. The first pattern that fits decides.
_BY_NAME = {
    "flag": r"(.*_)?(verbose|verbosity|debug|disp|display|print|show|plot"
    r"|imprim|mostrar|grafic|guardar|save).*",
    "tol": r"(.*_)?([xfgra]?tol|toler\w*)(_.*)?|precisi?[oa][no]|prec|(max_)?err(or)?(_max)?"
    r"|umbral|threshold|accuracy|e(ps(ilon)?)?_[123]",
    "label": r"nombre|name|titulo|title|label|etiqueta",
    "period": r"period[oe]?|cada|every|refresh|frecuencia|freq",
    "max_iter": r"(.*_)?(n|num|max|k)?(it|its|itr|ite|iters?|iterac\w+|iterat\w+)(max)?(_.*)?"
    r"|(n|num)_(points|puntos)|[nki]_?max|max_?[nki]|(n|num|max)_?(steps|pasos)|steps|pasos|(\w+_)?(epochs|epocas)",
    "H0": r"[hb]k|[hb]_(0|k|ini\w*|inv|app?rox)(_.*)?|"
    r"(inv_)?(h|hess\w*)_(0|ini\w*)|initial_(h|hess\w*)|hinv(_0)?",
    "hess": rf"(.*_)?(hess?(ian[oa]?)?f?|hesian[oa])(_.*)?|d_2_?{_F}|dd_?[fg]|h_?{_F}|{_F}_?(h|pp|dd|2)"
    r"|dd_?f_.*"
    r"|d(_2_?)?[fg]_?dx_2"
    r"|(f_)?(segunda|second|double|biprima).*|.*_segunda|f_double_prime|(f_prim[ae]|df|deriv\w*)_2",
    "project": r"(.*_)?pro[jy]\w*",
    "lmo": r"(.*_)?(lmo|oracle|oraculo)(_.*)?|linear_min\w*|subproblema?",
    "line_search": r"line_?search\w*|ls|busqueda\w*|search|buscar_paso|step_rule|regla_paso",
    "grad": rf"(.*_)?(sub)?(grad\w*|jac\w*|nabla\w*|deriv\w*)"
    rf"|[dg]_?{_F}|{_F}_?(g|p|d|1|der|prim[ae])|dg|g_?prim[ae]"
    r"|d[fgjlu]_?d[xwt]|d_?phi|der_?phi|phi_?(p|prim[ae]|der)",
    "f": rf"(my|mi)?{_F}(_.*)?|(.*_)?(objective|objetivo|costo?|loss|fobj|fo)(_.*)?|\w+_{_F}",
    "previous": r"x_?(prev\w*|ant\w*|old|m_1|menos_1)",
    "x1": r"x_1",
    "x0": rf"x|weights|pesos|params|(x|w|z|theta|punto|ponto|point|vector|valor|pos)_?{_FIRST}"
    rf"|p_0|{_FIRST}_(x|point|punto|guess|state|values?|vector|sol\w*)"
    r"|x_(vals?|values|curr\w*|actual)|first_(point|x)|position|posicion|start|ini|init|initial|inicio|inicial|guess|punto|point|semilla|chute",
    "interval": r"interval[oe]?|bounds|bracket|limites|rango",
    "lower": r"lo|low|lower|left|izq\w*|inf|lb|(x|cota|lim\w*)_?(l|min|inf\w*|low\w*)|a_0",
    "upper": r"hi|high|upper|right|der|derech[ao]|sup|ub|(x|cota|lim\w*)_?(u|r|max|sup\w*|up\w*)",
    "momentum": r"(.*_)?(moment\w*|inercia|inertia)",
    "shrink": r"shrink\w*|contrac\w*|reduc\w*|factor\w*|backtrack\w*",
    "c2": r"(c|sigma)_2",
    "c1": r"c|(c|sigma)_1|sigma|(c_)?armijo(_c)?",
    "step": r"lr|eta|(.*_)?(learning|aprendizaje|tasa|rate|step|stepsize|paso)(_.*)?"
    r"|(al(ph|f)a|t|s)_\w+|(al(ph|f)a|a|t)(m|max)|a_(0|ini\w*|max)|\w+_al(ph|f)a",
    "direction": r"d|[dp]_?k|dir|direcc?t?(ion|ao)|(search|descent)_dir\w*",
    "size": r"dim\w*|n_?(dim|vars?)",
    "matrix": r"mat|matri[xz](_\w)?",
    "rhs": r"rhs|vec(tor)?_b|b_vec",
    "xi": r"xi",
    "lipschitz": r"(.*_)?lip\w*(_.*)?",
}
_GREEK = (
    "alpha",
    "alfa",
    "α",
    "beta",
    "β",
    "gamma",
    "γ",
    "mu",
    "rho",
    "ro",
    "tau",
    "t",
    "s",
    "p",
    "r",
    "lam",
)
_SMALL = ("eps", "epsilon", "ε", "e", "delta", "dx", "h")
_ORACLES = ("f", "grad", "hess")
_PARTS = {"g": "grad", "h": "hess", "n": "size"} | dict.fromkeys(
    ("value", "eval", "evaluate", "evaluar"), "f"
)
_SYMBOLS = re.compile(r"vars?|variab\w+|variaveis|s[iy]mb\w*|syms")
_DIRECTION = re.compile(r"d(elta)?_?x|[vz]_?k?|s_?k")
_ENDS = re.compile(r"(?P<lower>a|(a|t|al(ph|f)a)_(min|lo|low))|b|(a|t|al(ph|f)a)_(max|hi|high)")
_LETTERS = ("n", "m", "k", "n_0")
AT_X = {
    "value": r"(f|phi)_?(x?_?[0k]|[xz]|val\w*|old)?",
    "slope": r"(der|d)_?phi_?0?|slope|pendiente|gtd",
    "gradient": r"(g|gf|df|grad\w*?)_?f?_?(x?_?[0k]|[xz]|val\w*)?",
}
"""What a step rule may be handed ready-made."""


def roles_of(declared: Sequence[Parameter], code: Code, method: Method) -> dict[str, str]:
    """The role of each parameter, or an empty one where it cannot be told."""
    statement = method.roles
    uses = {parameter.name: use_of(code, parameter.name) for parameter in declared}
    roles = {parameter.name: _by_name(parameter, uses[parameter.name]) for parameter in declared}
    roles |= _values_at_x(declared, uses) if {"f", "x", "d"} <= set(statement) else {}
    roles |= _symbolic(uses, roles)
    if method.has("direction") and method.has("f"):
        roles |= _of_a_ray(uses, roles, method)
    roles |= _own(declared, uses, method) | _numbered_starts(roles, method)
    # `alpha` is the step unless something surer is, and only then can `gamma` be told.
    for parameter in sorted(declared, key=lambda p: words_of(p.name)[:1] not in (["alpha"], ["alfa"], ["α"])):
        if not roles[parameter.name]:
            roles[parameter.name] = _by_use(parameter, uses[parameter.name], set(roles.values()), method)
    unnamed = [name for name, role in roles.items() if not role and uses[name].arity == 1]
    for oracle in {"project", "lmo"} & set(statement) - set(roles.values()) if len(unnamed) == 1 else ():
        roles[unnamed[0]] = oracle
    for name, own in method.own.items():
        alike = [other for other, role in roles.items() if own.like and role == own.like]
        if statement[name] not in roles.values() and len(alike) > method.has(own.like):
            roles[alike[-1] if method.has(own.like) else alike[0]] = statement[name]
    return roles


def _own(declared: Sequence[Parameter], uses: Mapping[str, Use], method: Method) -> dict[str, str]:
    """The parameters named as those that the exercise declares: by its names first, then in its order."""
    found = {p.name: method.roles[p.name] for p in declared if p.name in method.own}
    for name, own in method.own.items():
        for pattern, p in product((name.lower(), *own.names), declared):
            is_free = p.name not in (*found, *method.roles) and method.roles[name] not in found.values()
            if is_free and _suits(own, p, uses[p.name]) and is_called(p.name, pattern):
                found[p.name] = method.roles[name]
    return found


def is_called(name: str, pattern: str) -> bool:
    """Whether a pattern fits a name's words in lower case, with or without underscores between them."""
    return any(re.fullmatch(pattern, joint.join(words_of(name))) for joint in ("_", ""))


def _suits(role: Role, parameter: Parameter, use: Use) -> bool:
    if role.kind == "oracle":
        return use.arity is not None or not (use.is_operand or isinstance(parameter.default, float | str))
    return use.arity is None and not isinstance(parameter.default, bool | str)


def _numbered_starts(roles: Mapping[str, str], method: Method) -> dict[str, str]:
    """Several starts, in the order of their numbers, whether those count from 0 or from 1."""
    starts = [method.roles[name] for name, own in method.own.items() if own.kind == "start"]
    numbered = [name for name, role in roles.items() if name[-1].isdigit() and role in ("", "x0", "x1")]
    is_series = len(numbered) == len(starts) > 1 and len({name[:-1] for name in numbered}) == 1
    return dict(zip(sorted(numbered), starts, strict=True)) if is_series else {}


@lru_cache(maxsize=4096)
def role_by_name(name: str) -> str:
    """The role that a name suggests by itself, or an empty one."""
    words = "_".join(words_of(name))
    return next((role for role, pattern in _BY_NAME.items() if re.fullmatch(pattern, words)), "")


def role_of_part(name: str, method: Method) -> str:
    """The role of an attribute, a key or a global, by its name alone."""
    name = re.sub("^(get|obtener|compute|calc(ular?)?|eval(uate|uar)?)_", "", name)
    [role] = roles_of([Parameter(name, required=True)], Code(), method).values()
    return "hess" if name in ("H", "G") and method.has("hess") else role or _PARTS.get(name.lower(), "")


def _symbolic(uses: Mapping[str, Use], roles: Mapping[str, str]) -> dict[str, str]:
    """The variables of a formula, and the formulas whose names say nothing: f, and then its derivatives."""
    formulas = [name for name, use in uses.items() if use.is_formula]
    unnamed = [name for name in formulas if roles[name] not in _ORACLES]
    symbols = {
        name: use.symbols or "symbols"
        for name, use in uses.items()
        if formulas and not use.is_formula and (use.symbols or _SYMBOLS.fullmatch(name))
    }
    return symbols | dict(zip(unnamed, (r for r in _ORACLES if r not in roles.values()), strict=False))


def _of_a_ray(uses: Mapping[str, Use], roles: Mapping[str, str], method: Method) -> dict[str, str]:
    """The direction of a step rule, and the ends of the interval that it searches."""
    found = {
        name: "direction"
        for name in uses
        if _DIRECTION.fullmatch(name) and "x0" in roles.values() and "direction" not in roles.values()
    }
    for name in () if method.has("c1", "c2") else uses:
        if end := _ENDS.fullmatch("_".join(words_of(name))):
            found[name] = "lower" if end["lower"] else "upper"
    return found


def _values_at_x(declared: Sequence[Parameter], uses: Mapping[str, Use]) -> dict[str, str]:
    """The parameters of a step rule that take f(x), its slope or its gradient ready-made."""
    called = {role_by_name(name) for name, use in uses.items() if use.arity is not None}
    vectors = [
        name for name, use in uses.items() if use.arity is None and (use.is_operand or "T" in use.parts)
    ]
    return {name: "gradient" for name in vectors if role_by_name(name) == "grad"} | {
        p.name: role
        for p in declared
        for role, pattern in AT_X.items()
        if p.required and uses[p.name].arity is None and re.fullmatch(pattern, "_".join(words_of(p.name)))
        if uses[p.name].is_operand or ("f" if role == "value" else "grad") in called
    }


def _by_name(parameter: Parameter, use: Use) -> str:
    if isinstance(parameter.default, bool | str):
        return "flag"
    role = role_by_name(parameter.name)
    if role == "step" and use.arity is not None:
        return "line_search"
    if role == "step" and use.is_operand and not use.outside_tests:
        return "c1"
    if role == "c1" and use.shrinks:
        return "shrink"
    if parameter.name in ("D0", "D_0"):
        return "H0"
    if role == "grad" and use.gives == 2 and re.search("(^|_)(f|val|loss|cost)(?!$)", parameter.name):
        # `value, gradient = fg(x)`
        return ""
    is_number = isinstance(parameter.default, float)
    return "" if (is_number if ROLES.get(role) == "oracle" else use.arity is not None) else role


def _by_use(parameter: Parameter, use: Use, taken: set[str], method: Method) -> str:
    name, default = "_".join(words_of(parameter.name)), parameter.default
    is_number, statement = isinstance(default, float), method.roles
    if parameter.name == "G" and "hess" in statement and use.arity is not None and "grad" in taken:
        return "hess"
    if name == "g" and not is_number:
        if "f" in statement and "f" not in taken and not method.has("grad"):
            return "f"
        return "grad" if "g" not in statement or ("f" in taken and "grad" not in taken) else "f"
    if use.arity is not None:
        return {"h": "hess", "phi": "f", "p": "project" if "project" in statement else ""}.get(name, "")
    if use.is_pair and "a" in statement and "interval" not in taken:
        return "interval"
    if (
        {"a", "project", "lmo"} & set(statement)
        and name in ("a", "b", "b_0")
        and ("a" in statement or parameter.name != "A")
    ):
        return "lower" if name == "a" else "upper"
    if method.has("matrix") and name in ("a", "q", "h", "b", "c") and not is_number:
        return "rhs" if name in ("b", "c") or (parameter.name == "q" and "matrix" in taken) else "matrix"
    if name == "p" and method.has("direction") and not is_number:
        return "direction"
    if parameter.name in ("H", "B"):
        return "H0"
    if name in _LETTERS:
        if method.has("period") and name == "m" and not use.counts:
            return "period"
        if (use.counts or use.bounds) and "max_iter" not in taken and not (use.is_dimension and name == "n"):
            return "max_iter"
        if name == "n" and not is_number and (use.sizes or use.counts):
            return "size"
        return "inner_cap" if use.counts and not use.sizes else ""
    if name == "delta" and method.has("floor"):
        return "floor"
    if name in _SMALL:
        if use.divides and not use.bounds:
            return "difference"
        if name != "h":
            is_open = "tol" not in taken or (parameter.required and use.bounds)
            return "tol" if is_open and (use.bounds or name not in ("e", "dx")) else ""
    if name in ("phi", "theta") and method.has("xi") and not use.is_point:
        return "xi"
    if name in ("w", "theta", "z") and "x0" not in taken and not is_number:
        return "x0"
    if name in (*_GREEK, "h") and not use.counts and not use.is_point:
        return _coefficient(name, use, taken, method)
    return _by_use_alone(parameter, use, taken) or _of_a_search(use, taken, method)


def _by_use_alone(parameter: Parameter, use: Use, taken: set[str]) -> str:
    if use.is_point and "x0" not in taken:
        return "x0"
    if use.counts and not use.is_dimension:
        return "max_iter" if "max_iter" not in taken else "inner_cap"
    if use.bounds_a_size and not use.outside_tests and parameter.required and "tol" not in taken:
        return "tol"
    if use.is_dimension and not use.is_operand:
        return "size"
    return "lipschitz" if parameter.name == "L" and use.divides else ""


def _of_a_search(use: Use, taken: set[str], method: Method) -> str:
    """A search's constant by its use: `b` in `t *= b`, and `a` in `f(x + t * d) > f(x) + a * t * slope`."""
    if not method.searches or use.is_point or use.counts:
        return ""
    if use.shrinks:
        return "shrink" if "shrink" not in taken else ""
    return "c1" if use.is_operand and not use.outside_tests and not use.bounds and "c1" not in taken else ""


def _coefficient(name: str, use: Use, taken: set[str], method: Method) -> str:
    if use.shrinks:
        return "shrink"
    if use.read and not use.outside_tests:
        return "tol" if use.bounds and "tol" not in taken else "c1"
    if name == "beta" and method.has("shift"):
        return "shift"
    if name in ("rho", "ro", "p", "r", "tau") and not (
        method.has("momentum", "relaxation") or method.looks_ahead
    ):
        return ""
    if "step" not in taken and name not in ("beta", "β", "mu", "rho", "ro", "p", "r"):
        return "step"
    if method.has("relaxation"):
        return ""
    return "momentum" if "momentum" not in taken else ""
