"""Runs the output of the format "sympy"."""
from __future__ import annotations

import functools
import re
from collections.abc import Callable
from typing import Any

from ._from_sympy import Translation


class _SymPy:
    """Stands in for the module: it gives back the user's own objects, and makes each derivative once."""

    def __init__(self, translation: Translation | None) -> None:
        import sympy

        self._sympy = sympy
        self._originals = translation.originals if translation else {}
        self.diff = functools.cache(sympy.diff)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._sympy, name)

    def Symbol(self, name: str) -> Any:
        original = self._originals.get(name)
        return original if isinstance(original, self._sympy.Symbol) else self._sympy.Symbol(name)

    def Function(self, name: str) -> Callable[..., Any]:
        original = self._originals.get(name)
        if isinstance(original, self._sympy.core.function.AppliedUndef):
            return lambda *coordinates: original
        return functools.cache(original if isinstance(original, type) else self._sympy.Function(name))


def evaluate_sympy(code: str, translation: Translation | None) -> list[Any]:
    """The components, in order."""
    names: dict[str, Any] = {"sp": _SymPy(translation)}
    exec(code.removeprefix("import sympy as sp"), names)
    table = names[re.findall(r"^(\w+)(?:\[[\d,]+\])? = sp\.Add", code, re.M)[-1]]
    return list(table.values()) if isinstance(table, dict) else [table]
