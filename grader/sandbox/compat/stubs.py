"""Plotting, notebook and progress packages that do nothing, whether or not the real ones are installed."""

import dis
import inspect
import math
import sys
from collections.abc import Iterable, Iterator
from types import FrameType
from typing import Any, Self

import numpy as np

from grader.sandbox.compat.numba_types import numba_names
from grader.sandbox.plain import Opaque

PLOTTING = ("matplotlib", "mpl_toolkits", "pylab", "seaborn", "plotly", "bokeh", "altair", "IPython")
ALWAYS = (
    *PLOTTING,
    *("matplotlib_inline", "scienceplots", "celluloid", "ipywidgets", "google", "tqdm", "numba", "otter"),
)
WHEN_MISSING = ("tabulate", "prettytable", "texttable", "termcolor", "colorama", "rich", "imageio", "PIL")

_PYPLOT = """figure subplot subplots plot scatter contour contourf clabel quiver arrow semilogx semilogy
    loglog bar hist imshow colorbar fill_between axhline axvline annotate text title suptitle xlabel ylabel
    xlim ylim xscale yscale xticks yticks axis axes grid legend tight_layout gca gcf clf cla close draw ion
    ioff pause show savefig rc rcParams style cm plt display clear_output HTML Markdown Math Latex"""


class Inert(Opaque):
    """Accepts any use, and answers with more of itself."""

    # NumPy then leaves arithmetic with an array to the methods below.
    __array_ufunc__ = None

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        """A student's class may derive from a stand-in."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return _WORKING.get(name, self)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        # As a decorator it must leave the function alone.
        is_decorating = len(arguments) == 1 and callable(arguments[0]) and not keywords
        if is_decorating:
            return arguments[0]
        # A colour map gives one colour for each number, and a loop may be zipped with them.
        is_mapping = len(arguments) == 1 and isinstance(arguments[0], np.ndarray) and arguments[0].ndim == 1
        return _Many(len(arguments[0])) if is_mapping else Inert()

    def __iter__(self) -> Iterator[Any]:
        return iter([Inert() for _ in range(unpacking_count(sys._getframe(1), len(self)))])

    def __len__(self) -> int:
        return 2

    def __mro_entries__(self, bases: object) -> tuple[type, ...]:
        return (Inert,)

    def __exit__(self, *error: object) -> None:
        """Errors pass through."""

    def __float__(self) -> float:
        return 1.0

    def __index__(self) -> int:
        return 1

    def __format__(self, specification: str = "") -> str:
        return ""

    def _itself(self, *arguments: Any) -> Self:
        return self

    __repr__ = __format__
    __enter__ = __getitem__ = __setitem__ = __delitem__ = __neg__ = __abs__ = __round__ = _itself
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _itself
    __or__ = __ror__ = __pow__ = __lt__ = __le__ = __gt__ = __ge__ = _itself


class _Many(Inert):
    def __init__(self, count: int) -> None:
        self._count = count

    def __len__(self) -> int:
        return self._count


class _Progress(Inert):
    def __init__(self, iterable: Iterable[Any] = (), *arguments: Any, **keywords: Any) -> None:
        self._iterable, self.n = iterable, 0

    def __iter__(self) -> Iterator[Any]:
        return iter(self._iterable)


class _ProgressFactory(Inert):
    """`tqdm` is a package, a class, and the owner of `write`."""

    def __call__(self, *arguments: Any, **keywords: Any) -> _Progress:
        return _Progress(*arguments, **keywords)


class _Subplots(Inert):
    def __call__(self, nrows: Any = 1, ncols: Any = 1, *arguments: Any, **keywords: Any) -> Any:
        shape = (int(nrows), int(ncols))
        if math.prod(shape) == 1:
            return _Figure(), Inert()
        axes = np.empty(shape, dtype=object)
        axes.fill(Inert())
        return _Figure(), axes.squeeze() if keywords.get("squeeze", True) else axes


class _Figure(Inert):
    def subplots(self, *arguments: Any, **keywords: Any) -> Any:
        return _Subplots()(*arguments, **keywords)[1]


def _figure(*arguments: Any, **keywords: Any) -> _Figure:
    return _Figure()


def _trange(*bounds: int, **keywords: Any) -> _Progress:
    return _Progress(range(*bounds))


def _vectorize(*arguments: Any, **keywords: Any) -> Any:
    return np.vectorize(arguments[0]) if arguments and inspect.isfunction(arguments[0]) else np.vectorize


def _jit(function: Any = None, *arguments: Any, **keywords: Any) -> Any:
    return function if callable(function) and not isinstance(function, Inert) else _jit


_WORKING: dict[str, Any] = {
    **dict.fromkeys(("tqdm", "tqdm_notebook"), _ProgressFactory()),
    **dict.fromkeys(("trange", "tnrange"), _trange),
    **dict.fromkeys(("jit", "njit"), _jit),
    **{"track": _Progress, "prange": range, "vectorize": _vectorize},
    **{"subplots": _Subplots(), "figure": _figure},
}


def module(name: str) -> Inert:
    stand_in, exported = Inert(), ["tqdm", "trange", *_PYPLOT.split()]
    if name.partition(".")[0] == "numba":
        vars(stand_in).update(numba_names(), types=stand_in, typed=stand_in, core=stand_in)
        exported = ["jit", "njit", "prange", "vectorize", "void"]
    if name in ("pylab", "matplotlib.pylab"):
        numerics = {key: vars(m)[key] for m in (np, np.linalg) for key in m.__all__ if key in vars(m)}
        for built_in in ("max", "min", "abs", "round", "pow", "bool"):
            numerics.pop(built_in, None)
        vars(stand_in).update(numerics, np=np, rand=np.random.rand, randn=np.random.randn)
    vars(stand_in)["__all__"] = [*vars(stand_in), *exported]
    return stand_in


def unpacking_count(frame: FrameType, otherwise: int) -> int:
    """As many items as the assignment under way has targets."""
    operation, argument = frame.f_code.co_code[frame.f_lasti : frame.f_lasti + 2]
    if dis.opname[operation] == "UNPACK_SEQUENCE":
        return argument
    return argument + 2 if dis.opname[operation] == "UNPACK_EX" else otherwise
