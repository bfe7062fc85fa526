"""Problems such as courses set, for each exercise that can take a formula."""

HIMMELBLAU = "(x1^2 + x2 - 11)^2 + (x1 + x2^2 - 7)^2"
ROSENBROCK = "100(y - x^2)^2 + (1 - x)^2"
BOWL = "x1^2 + 2x2^2 + 3x3^2 + x1 x2 - x3 + 4"
POWELL = "(x1 + 10x2)^2 + 5(x3 - x4)^2 + (x2 - 2x3)^4 + 10(x1 - x4)^4"
EXPONENTIAL = "exp(x1 + 3x2 - 0.1) + exp(x1 - 3x2 - 0.1) + exp(-x1 - 0.1)"


def problems_for(exercise):
    """None for an exercise that takes no function."""
    model, method = exercise.public[0], exercise.completed_method
    start = method.name_of("x0")
    if "problem" in model:
        constraints = {"g": ["x1^2 + x2^2 - 1", "exp(x1) - x2 - 3"]} if model["problem"].inequalities else {}
        constraints |= {"h": "x1 - 2x2"} if model["problem"].equalities else {}
        return [{"f": "(x1 - 2)^2 + (x2 - 1)^4", "x0": [0, 0], **constraints}]
    if "objective" not in model or {"lam", "batches"} & set(exercise.parameters):
        return None
    if "residual" in exercise.parameters:
        return [
            {"residual": ["10(y - x^2)", "1 - x"], "x0": [-1.2, 1]},
            {"residual": ["x1 exp(x2) - 2", "x1 exp(2x2) - 3.9", "x1 - 1.1"]},
        ]
    if method.has("g"):
        where = {name: end for name, end in {"x0": 2, "x1": 3, "a": 1, "b": 3}.items() if name in model}
        return [{"g": "x^3 - 2x - 5", **where}, {"g": "ln(x) - 1/x", "tol": 1e-6, **where}]
    if getattr(model["objective"], "is_scalar", False):
        limit = {"tol": 1e-3} if "tol" in model else {}
        return [{"f": "x^2/10 - 2sin(x)", "a": 0, "b": 4, **limit}, {"f": "(t - 1)^2"}]
    if method.has("matrix"):
        return [{"f": BOWL}, {"f": "x^2 + 10y^2", "x0": [10, 1], **({"tol": 1e-4} if "tol" in model else {})}]
    if method.has("project", "lmo"):
        return [
            {"f": BOWL, "set": "simplex"},
            {"f": EXPONENTIAL, "center": [1, 0.5], "radius": 1},
            {"f": HIMMELBLAU, "lower": 0, "upper": 2.5},
        ]
    if "x0" not in model and not start:
        return [{"f": HIMMELBLAU}]
    return [
        {"f": HIMMELBLAU, "x0": [0, 0]},
        {"f": ROSENBROCK, "x0": [-1.2, 1]},
        {"f": EXPONENTIAL},
        {"f": POWELL, "x0": [3, -1, 0, 1]},
        {"f": BOWL},
    ]
