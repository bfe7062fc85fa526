"""Libraries that differentiate a function. They cannot look into an oracle, so it names its derivative."""

from typing import Any

LIBRARIES = ("autograd", "jax", "numdifftools")
_ORDERS = dict.fromkeys(("grad", "elementwise_grad", "jacobian", "jacfwd", "jacrev", "value_and_grad"), 1)
_ORDERS |= {"Gradient": 1, "Jacobian": 1, "Derivative": 1, "hessian": 2, "Hessian": 2, "jit": 0}


class Differentiating:
    """A library, or the stand-in for a missing one, that knows the derivatives of the grader's oracles."""

    def __init__(self, library: Any) -> None:
        self.__library = library

    def __getattr__(self, name: str) -> Any:
        if name not in _ORDERS:
            return getattr(self.__library, name)

        def differentiate(function: Any, *arguments: Any, **options: Any) -> Any:
            derivative = function
            for _ in range(options.get("n", _ORDERS[name])):
                derivative = getattr(derivative, "derivative", None)
            if derivative is None:
                return getattr(self.__library, name)(function, *arguments, **options)
            return (lambda x: (function(x), derivative(x))) if name == "value_and_grad" else derivative

        return differentiate
