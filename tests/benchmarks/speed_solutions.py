"""Right solutions in many styles, and the slips that students make in them.

A solution is put together from parts, each of which has several forms. A form is its text, followed by the
slips that it allows, as (old, new). Most forms round differently, so few solutions agree to the last bit.
"""

import textwrap

_NORMS = [
    ("np.linalg.norm({g})", ""),
    ("np.sqrt({g} @ {g})", ""),
    ("np.sqrt(np.sum({g} ** 2))", ""),
    (
        "length_{name}({g})",
        "def length_{name}(v):\n    total = 0.0\n    for entry in v:\n        total += entry * entry\n"
        "    return total ** 0.5\n\n\n",
    ),
]
_STARTS = ["np.array(x0, dtype=float)", "x0.copy()", "np.asarray(x0, float).copy()", "1.0 * x0"]
_LOOPS = [
    "for {k} in range(max_iter):\n    if {norm} <= tol:\n        break\n{body}",
    "{k} = 0\nwhile {k} < max_iter and {norm} > tol:\n{body}\n    {k} += 1",
    "while True:\n    size = {norm}\n    if size <= tol or len({path}) > max_iter:\n        break\n{body}",
    "for {k} in range(1, max_iter + 1):\n    if {norm} < tol:\n        print('converged in', {k} - 1)\n"
    "        return {path}\n{body}",
]
_RECORDS = [
    "{path}.append({x}.copy())",
    "{path}.append({x})  # keep it",
    "{path} += [np.array({x})]",
    "{path}.append({x})\nprint(f'step {{len({path}) - 1}}: f = {{f({x}):.6e}}')",
]
_NEW_GRADIENT = ("{g} = grad({x})", ("grad({x})", "grad(x0)"), ("{g} = ", "{g} += "))

_STEPS = {
    "gradient_descent": [
        [
            ("{x} = {x} - step * {g}", ("- step", "+ step"), ("step * {g}", "step * {g} / 2")),
            ("d = -{g}\n{x} = {x} + step * d", ("-{g}", "{g}"), ("{x} + step", "x0 + step")),
            ("{x} = step * ({x} / step - {g})", ("({x} / step - {g})", "{x} / step - {g}")),
            ("size = np.linalg.norm({g})\n{x} = {x} - (step * size) * ({g} / size)", ("step * size", "step")),
            ("{x} = np.array([{x}[j] - step * {g}[j] for j in range(len({x}))])", ("{g}[j]", "{g}[0]")),
        ],
        [_NEW_GRADIENT],
    ],
    "newton": [
        [
            ("{H} = hess({x})", ("hess({x})", "hess(x0)")),
            ("{H} = np.array(hess({x}), dtype=float)", ("hess({x})", "hess({path}[0])")),
        ],
        [
            ("d = np.linalg.solve({H}, -{g})", ("-{g}", "{g}")),
            ("d = -np.linalg.inv({H}) @ {g}", (" @ ", " * "), ("np.linalg.inv({H})", "{H}")),
            ("d = -np.dot({g}, np.linalg.inv({H}))", ("np.linalg.inv({H})", "1 / {H}")),
            ("Q, R = np.linalg.qr({H})\nd = -np.linalg.solve(R, Q.T @ {g})", ("Q.T", "Q")),
            ("w, V = np.linalg.eigh({H})\nd = -V @ ((V.T @ {g}) / w)", ("/ w", "* w")),
            ("d = np.linalg.lstsq({H}, -{g}, rcond=None)[0]", ("-{g}", "-{x}")),
        ],
        [("{x} = {x} + d", ("+ d", "- d")), ("new = {x} + d\n{x} = new", ("{x} + d", "{x} + 0.5 * d"))],
        [_NEW_GRADIENT],
    ],
    "bfgs": [
        [("d = -{H} @ {g}", ("-{H}", "{H}")), ("d = -np.dot({H}, {g})", ("np.dot({H}, {g})", "{g}"))],
        [
            ("s = line_search({x}, d) * d\n{x} = {x} + s", ("{x} + s", "{x} + d")),
            ("t = line_search({x}, d)\nnew = {x} + t * d\ns = new - {x}\n{x} = new", ("new - {x}", "d")),
        ],
        [
            ("old, {g} = {g}, grad({x})\ny = {g} - old", ("{g} - old", "old - {g}")),
            ("y = grad({x}) - {g}\n{g} = grad({x})", ("grad({x}) - {g}", "grad({x})")),
        ],
        [("{H} = update_{tag}({H}, s, y)", ("s, y", "y, s"))],
    ],
}
_UPDATES = [
    (
        "rho, I = 1 / (y @ s), np.eye(len(s))\n"
        "return (I - rho * np.outer(s, y)) @ H @ (I - rho * np.outer(y, s)) + rho * np.outer(s, s)",
        ("np.outer(y, s)", "np.outer(s, y)"),
        ("+ rho", "- rho"),
    ),
    (
        "V = np.identity(len(s)) - np.outer(s, y) / np.dot(s, y)\nfirst = V @ H @ V.T\n"
        "second = np.outer(s, s) / np.dot(s, y)\nreturn first + second",
        ("V.T", "V"),
        ("np.outer(s, s)", "np.dot(s, s)"),
    ),
    (
        "Hy, sy = H @ y, s @ y\n"
        "return H + (sy + y @ Hy) * np.outer(s, s) / sy**2 - (np.outer(Hy, s) + np.outer(s, Hy)) / sy",
        ("sy**2", "sy"),
        ("(sy + y @ Hy)", "(1 + y @ Hy)"),
    ),
    (
        "s, y = s.reshape(-1, 1), y.reshape(-1, 1)\nrho = 1.0 / (y.T @ s)[0, 0]\n"
        "A = np.eye(len(s)) - rho * (s @ y.T)\nreturn A @ (H @ A.T) + rho * (s @ s.T)",
        ("s @ s.T", "s.T @ s"),
        ("s @ y.T", "y @ s.T"),
    ),
]
_SIGNATURES = {"gradient_descent": "f, grad, x0, step", "newton": "f, grad, hess, x0"}
_SIGNATURES |= {"bfgs": "f, grad, x0, line_search"}
_NAMES = {
    "x": ["x", "xk", "point", "punto", "z", "current"],
    "g": ["g", "gk", "slope", "gradiente", "df"],
    "k": ["k", "it", "i", "count"],
    "H": ["H", "Hk", "matriz", "D", "M"],
    "path": ["xs", "history", "iterados", "path", "trail", "points"],
}

EXERCISES = tuple(_STEPS)


def solution(name, rng, has_slip=False):
    names = {role: rng.choice(options) for role, options in _NAMES.items()}
    names |= {"name": name, "tag": rng.randrange(1000)}
    parts = [rng.choice(forms) for forms in (*_STEPS[name], *[_UPDATES] * (name == "bfgs"))]
    texts = [part[0] for part in parts]
    if has_slip:
        place = rng.randrange(len(parts))
        texts[place] = texts[place].replace(*rng.choice(parts[place][1:]), 1)
    norm, helpers = rng.choice(_NORMS)
    lines = [f'"""Version {rng.random():.9f}."""', f"{{x}} = {rng.choice(_STARTS)}"]
    lines += ["{g} = grad({x})", "{path} = [{x}.copy()]"]
    if name == "bfgs":
        helpers += f"def update_{{tag}}(H, s, y):\n{_indented(texts.pop())}\n\n\n"
        lines.append("{H} = np.eye(len({x}))")
    body = _indented("\n".join([*texts, rng.choice(_RECORDS)]))
    lines += [rng.choice(_LOOPS).replace("{body}", body).replace("{norm}", norm), "return {path}"]
    code = f"{helpers}def {name}({_SIGNATURES[name]}, tol, max_iter):\n" + _indented("\n".join(lines))
    return code.format(**names)


def _indented(text):
    return textwrap.indent(text, "    ")
