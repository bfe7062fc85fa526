"""Stand-ins for what graded notebooks import to test themselves: nose's assertions, and the self-check."""

import functools
import re
import sys
from types import ModuleType
from typing import Any

from grader.sandbox.compat.stubs import Inert

TOOLS = ("nose", "check")


def install_testing_tools() -> None:
    """nose no longer runs on today's Python, and a self-check has nothing to do while grading."""
    nose, tools = ModuleType("nose"), _NoseTools("nose.tools")
    vars(nose).update(tools=tools, __path__=[])
    check = ModuleType("check")
    vars(check)["__getattr__"] = lambda name: getattr(Inert(), name)
    sys.modules.update({"nose": nose, "nose.tools": tools, "check": check})


class _NoseTools(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return list(_assertions())
        if name.startswith("__") or name not in _assertions():
            raise AttributeError(name)
        return _assertions()[name]


@functools.cache
def _assertions() -> dict[str, Any]:
    """They are unittest's, spelt with underscores."""
    import unittest

    case = unittest.TestCase()
    names = (name for name in dir(case) if re.fullmatch("assert[A-Za-z]+", name))
    found = {re.sub("([A-Z])", r"_\1", name).lower(): getattr(case, name) for name in names}
    found |= {f"{name}s": method for name, method in found.items() if name.endswith("equal")}
    return found | {"ok_": case.assertTrue, "eq_": case.assertEqual}
