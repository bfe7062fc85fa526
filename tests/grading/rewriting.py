"""Rewrites a student's file in ways that mean nothing: local names, indentation, comments and prints."""

import ast
import re

# Names and words that mean something elsewhere, so that a grader which reads text would be misled.
NAMES = [
    "H",
    "B",
    "I",
    "hessian",
    "tol2",
    "eps_",
    "err",
    "search",
    "armijo",
    "log",
    "axs",
    "det",
    "outer",
    "close",
]
NAMES += [
    "step_",
    "lr",
    "gradient_",
    "solve_",
    "inv_",
    "matrix_",
    "fig",
    "x_0",
    "u",
    "v",
    "w_",
    "resto",
    "paso_",
]
COMMENTS = [
    "H = 0.5 * np.eye(n)",
    "backtracking, Armijo, Wolfe search: t *= beta",
    "while r != 0: raise RuntimeError",
    "x = np.matrix(x).reshape(-1, 1); f(*x)",
    "d = -g / H, not solve(H, g); s @ s.T, s * s.T; det(Q); A @ A.T",
    "np.outer, eig, x[1], range(2), err < tol, 1e-8",
    "global except random 1000000 open(",
]


def with_other_locals(source, rng):
    """Every variable that a function binds gets another name. Parameters, its interface, keep theirs."""
    tree = ast.parse(source)
    taken = set(re.findall(r"\w+", source))
    for function in _outermost_functions(tree):
        nodes = list(ast.walk(function))
        kept = {node.arg for node in nodes if isinstance(node, ast.arg)}
        kept |= {name for node in nodes if isinstance(node, ast.Global | ast.Nonlocal) for name in node.names}
        kept |= {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
        stored = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        fresh = [name for name in rng.sample(NAMES, len(NAMES)) if name not in taken]
        fresh += [f"local_{number}" for number in range(len(stored))]
        renamed = dict(zip(sorted(stored - kept), fresh, strict=False))
        for node in nodes:
            if isinstance(node, ast.Name):
                node.id = renamed.get(node.id, node.id)
    return ast.unparse(tree) + "\n"


def with_comments(source, rng):
    lines = []
    for line in ast.unparse(ast.parse(source)).split("\n"):
        indent = line[: len(line) - len(line.lstrip())]
        lines += [f"{indent}# {rng.choice(COMMENTS)}"] * (rng.random() < 0.3)
        lines.append(line + f"  # {rng.choice(COMMENTS)}" * (rng.random() < 0.3 and '"""' not in line))
    return "\n".join(lines) + "\n"


def with_prints(source, rng):
    """A function that returns nothing is left alone, since what it prints is its answer."""
    tree = ast.parse(source)
    for function in _outermost_functions(tree):
        if any(isinstance(node, ast.Return) and node.value for node in ast.walk(function)):
            parameters = [parameter.arg for parameter in function.args.args]
            function.body.insert(0, _print(f"'armijo search', {', '.join(parameters)}"))
            for loop in [node for node in ast.walk(function) if isinstance(node, ast.For | ast.While)]:
                shown = rng.choice(
                    ["'step', 0.37 + 1e-3", "'H = 2 * np.eye(n)'", "*[1, 2]", "'while r != 0'"]
                )
                loop.body.insert(rng.randrange(len(loop.body)), _print(shown))
    return ast.unparse(tree) + "\n"


def with_other_indentation(source, rng):
    unit = rng.choice(["\t", " ", "  ", " " * 8])
    return re.sub(r"(?m)^(    )+", lambda run: unit * (len(run[0]) // 4), source)


def rewritten(source, rng):
    """All four, in an order in which none undoes another. A tag is the one comment that means something."""
    tags = re.findall(r"def (\w+).*(# optgrade: \w+)", source)
    for rewrite in (with_other_locals, with_prints, with_comments, with_other_indentation):
        source = rewrite(source, rng)
    for function, tag in tags:
        source = source.replace(f"def {function}(", f"{tag}\ndef {function}(")
    return source


def _print(arguments):
    return ast.parse(f"print({arguments})").body[0]


def _outermost_functions(tree):
    owners = [tree, *(node for node in tree.body if isinstance(node, ast.ClassDef))]
    return [node for owner in owners for node in owner.body if isinstance(node, ast.FunctionDef)]
