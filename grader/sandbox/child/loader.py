"""Runs a program's statements, one by one, in modules with their own built-ins."""

import __future__

import builtins
import functools
import importlib
import importlib.util
import itertools
import sys
from collections.abc import Callable, Sequence
from types import CodeType, FrameType, ModuleType
from typing import Any

from grader.sandbox import places
from grader.sandbox.child.on_demand import Numbered, OnDemand
from grader.sandbox.child.outside_modules import OutsideModules
from grader.sandbox.compat.output_suppression import set_aside
from grader.sandbox.protocol import Program, Snippet

MAIN = "submission"

_import_module = importlib.import_module
# The student's file of such a name stays out of sys.modules, where the harness and libraries look.
_NEEDED_BY_OTHERS = sys.stdlib_module_names | {"numpy", "scipy", "grader", "pandas", "sympy"}

OnFailure = Callable[[BaseException, places.Position], None]


class Loader:
    def __init__(
        self, program: Program, outside: OutsideModules, own_builtins: dict[str, Any], on_failure: OnFailure
    ) -> None:
        self.modules: dict[str, ModuleType] = {}
        self._program = program
        self._outside = outside
        self._on_failure = on_failure
        starts = itertools.accumulate(map(len, program.modules.values()), initial=len(program.main))
        self._first_numbers = dict(zip(program.modules, starts, strict=False))
        self._packages = {
            name.rsplit(".", n)[0] for name in program.modules for n in range(1, name.count(".") + 1)
        }
        self._builtins = own_builtins
        self._builtins["__import__"] = self._import

    def load_main(self) -> ModuleType:
        main = self.empty_main()
        self._run(main, self._program.main, 0)
        return main

    def empty_main(self) -> ModuleType:
        importlib.import_module = self._import_by_name
        main = self._new_module(MAIN if MAIN not in self._program.modules else f"{MAIN}_main")
        vars(main)["__file__"] = self._program.main[0].location.file if self._program.main else f"{MAIN}.py"
        return main

    def _new_module(self, name: str) -> ModuleType:
        module = self.modules[name] = ModuleType(name)
        vars(module).update(__builtins__=self._builtins, __file__=name.replace(".", "/") + ".py")
        module.__package__ = name if name in self._packages else name.rpartition(".")[0]
        if name.partition(".")[0] not in _NEEDED_BY_OTHERS:
            sys.modules[name] = module
        else:
            # A file that happens to be called numpy.py does not take NumPy away.
            vars(module)["__getattr__"] = lambda attribute: _from_namesake(name, attribute)
        return module

    def _run(self, module: ModuleType, statements: Sequence[Snippet], first_number: int) -> None:
        numbered = list(enumerate(statements, first_number))
        if any(statement.on_demand for statement in statements):
            vars(module)["__builtins__"] = OnDemand(self._builtins, vars(module), numbered, self._execute)
        self._execute(vars(module), [(n, statement) for n, statement in numbered if not statement.on_demand])

    def _execute(self, namespace: dict[str, Any], statements: Numbered) -> None:
        flags = 0
        for number, statement in statements:
            try:
                code = _compiled(statement.source, places.file_name(number), flags)
                flags |= code.co_flags & __future__.annotations.compiler_flag
                exec(code, namespace)
            except BaseException as error:
                line = error.lineno if isinstance(error, SyntaxError) else None
                self._on_failure(error, (number, line or 1))

    def _is_own(self, name: str) -> bool:
        return name in self._program.modules or name in self._packages

    def _own(self, name: str) -> ModuleType:
        if name not in self.modules:
            package, _, last = name.rpartition(".")
            parent = self._own(package) if package else None
            if name not in self.modules:
                module = self._new_module(name)
                self._run(module, self._program.modules.get(name, ()), self._first_numbers.get(name, 0))
                if parent:
                    setattr(parent, last, module)
        return self.modules[name]

    def _import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        importer = sys._getframe(1)
        if not places.is_students(importer):
            return builtins.__import__(name, globals, locals, fromlist, level)
        return self._find(name, tuple(fromlist or ()), level, importer)

    def _import_by_name(self, name: str, package: str | None = None) -> Any:
        importer = sys._getframe(1)
        if not places.is_students(importer):
            return _import_module(name, package)
        return self._find(importlib.util.resolve_name(name, package), ("__name__",), 0, importer)

    def _find(self, name: str, wanted: tuple[str, ...], level: int, importer: FrameType) -> Any:
        name = self._absolute(name, level, importer.f_globals)
        is_namesake = name == importer.f_globals.get("__name__") and name in _NEEDED_BY_OTHERS
        if name and (is_namesake or not self._is_own(name)):
            return self._outside.get(name, wanted, importer)
        # `from . import helper` beside the main file names no package.
        module = self._own(name) if name else ModuleType("")
        for item in wanted:
            if item not in vars(module) and self._is_own(inner := f"{name}.{item}".lstrip(".")):
                setattr(module, item, self._own(inner))
        return module if wanted else self._own(name.partition(".")[0])

    def _absolute(self, name: str, level: int, importer: dict[str, Any]) -> str:
        if not level:
            return name
        parts = str(importer.get("__package__") or "").split(".")
        return ".".join([*parts[: max(len(parts) - level + 1, 0)], name]).strip(".")


@functools.cache
def _compiled(source: str, name: str, flags: int) -> CodeType:
    """A process that serves several jobs loads each twice."""
    code: CodeType = compile(set_aside(source, name), name, "exec", flags, dont_inherit=True)
    return code


def _from_namesake(name: str, attribute: str) -> Any:
    if attribute.startswith("__") or name == "grader":
        raise AttributeError(attribute)
    return getattr(_import_module(name), attribute)
