"""Derivatives of a tree. At a kink of `abs`, `max` or `min`, it is the mean of the two sides."""

from collections.abc import Callable

from grader.formulas.tree import ONE, TWO, ZERO, Node, apply, number


def derivative(tree: Node, variable: str) -> Node:
    """Branches are shared, not copied, so the result is only a few times larger than the tree."""
    known: dict[int, Node] = {}

    def slope(node: Node) -> Node:
        if id(node) not in known:
            if node.args:
                known[id(node)] = _chain_rule(node, [slope(arg) for arg in node.args])
            else:
                known[id(node)] = ONE if node.op == "variable" and node.text == variable else ZERO
        return known[id(node)]

    return tree.each(slope)


def _chain_rule(node: Node, slopes: list[Node]) -> Node:
    if all(slope is ZERO for slope in slopes):
        return ZERO
    args, u, du = node.args, node.args[0], slopes[0]
    match node.op:
        case "add":
            return _plus(*slopes)
        case "neg":
            return _minus(du)
        case "mul":
            return _product_rule(args, slopes)[1]
        case "div":
            return _plus(_over(du, args[1]), _minus(_over(_times(u, slopes[1]), _squared(args[1]))))
        case "pow":
            by_exponent = _times(slopes[1], node, ONE if u.text == "e" and u.op == "constant" else _log(u))
            return _plus(_times(args[1], _lowered(u, args[1]), du), by_exponent)
        case "max" | "min":
            return _extreme_rule(node.op, args, slopes)[1]
    return _times(_OUTER[node.op](u), du)


def _product_rule(factors: tuple[Node, ...], slopes: list[Node]) -> tuple[Node, Node]:
    """The product and its slope, by halves: a long one stays shallow and small."""
    if len(factors) == 1:
        return factors[0], slopes[0]
    half = len(factors) // 2
    u, du = _product_rule(factors[:half], slopes[:half])
    v, dv = _product_rule(factors[half:], slopes[half:])
    return _times(u, v), _plus(_times(du, v), _times(u, dv))


def _extreme_rule(op: str, args: tuple[Node, ...], slopes: list[Node]) -> tuple[Node, Node]:
    if len(args) == 1:
        return args[0], slopes[0]
    half = len(args) // 2
    u, du = _extreme_rule(op, args[:half], slopes[:half])
    v, dv = _extreme_rule(op, args[half:], slopes[half:])
    lead = apply("sign", _plus(u, _minus(v)) if op == "max" else _plus(v, _minus(u)))
    both = _plus(_times(_plus(ONE, lead), du), _times(_plus(ONE, _minus(lead)), dv))
    return apply(op, u, v), _over(both, TWO)


def _lowered(base: Node, exponent: Node) -> Node:
    """The base to the exponent less one."""
    if exponent.op != "number":
        return apply("pow", base, _plus(exponent, _minus(ONE)))
    less = float(exponent.text) - 1
    return (
        ZERO if less == -1 else ONE if less == 0 else base if less == 1 else apply("pow", base, number(less))
    )


def _plus(*terms: Node) -> Node:
    kept = [term for term in terms if term is not ZERO]
    return apply("add", *kept) if kept[1:] else kept[0] if kept else ZERO


def _times(*factors: Node) -> Node:
    kept = [factor for factor in factors if factor is not ONE]
    if any(factor is ZERO for factor in kept):
        return ZERO
    return apply("mul", *kept) if kept[1:] else kept[0] if kept else ONE


def _minus(node: Node) -> Node:
    return ZERO if node is ZERO else apply("neg", node)


def _over(above: Node, below: Node) -> Node:
    return ZERO if above is ZERO else apply("div", above, below)


def _squared(node: Node) -> Node:
    return apply("pow", node, TWO)


def _log(node: Node) -> Node:
    return apply("log", node)


def _arcsine_slope(u: Node) -> Node:
    return _over(ONE, apply("sqrt", _plus(ONE, _minus(_squared(u)))))


_OUTER: dict[str, Callable[[Node], Node]] = {
    "sqrt": lambda u: _over(ONE, _times(TWO, apply("sqrt", u))),
    "cbrt": lambda u: _over(ONE, _times(number(3), _squared(apply("cbrt", u)))),
    "exp": lambda u: apply("exp", u),
    "log": lambda u: _over(ONE, u),
    "abs": lambda u: apply("sign", u),
    **dict.fromkeys(("sign", "floor", "ceiling"), lambda u: ZERO),
    "sin": lambda u: apply("cos", u),
    "cos": lambda u: _minus(apply("sin", u)),
    "tan": lambda u: _over(ONE, _squared(apply("cos", u))),
    "asin": _arcsine_slope,
    "acos": lambda u: _minus(_arcsine_slope(u)),
    "atan": lambda u: _over(ONE, _plus(ONE, _squared(u))),
    "sinh": lambda u: apply("cosh", u),
    "cosh": lambda u: apply("sinh", u),
    "tanh": lambda u: _plus(ONE, _minus(_squared(apply("tanh", u)))),
}
