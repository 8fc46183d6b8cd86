"""A SymPy matrix as the text of a model."""
import re
from collections.abc import Sequence
from typing import Any

from ._engine import InputError

FUNCTIONS = {"exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"}


def model_text(metric: Any, coordinates: Sequence[Any]) -> str:
    import sympy
    declared: dict[str, str] = {}

    def name(symbol: Any) -> str:
        text: str = symbol.name
        if not re.fullmatch(r"[^\W\d_]\w*", text):
            raise InputError(f"'{text}' cannot be a name in a model: use letters, digits and _")
        return text

    def declare(symbol: Any, declaration: str) -> str:
        if declared.setdefault(name(symbol), declaration) != declaration:
            raise InputError(f"'{symbol.name}' is used in two ways")
        return name(symbol)

    def spell(e: Any) -> str:
        if e.is_Rational or e is sympy.pi:
            return f"({e})"
        if e is sympy.E:
            return "exp(1)"
        if e.is_Symbol:
            return name(e) if e.name in ["c", *map(name, coordinates)] else declare(e, f"constant {name(e)}")
        if e.is_Add or e.is_Mul:
            return "(" + ("+" if e.is_Add else "*").join(map(spell, e.args)) + ")"
        if e.is_Pow:
            base, exponent = spell(e.base), spell(e.exp)
            return f"({base}^{exponent})" if e.exp.is_Rational else f"exp({exponent}*log({base}))"
        if isinstance(e, sympy.Derivative) and set(e.variables) <= set(coordinates):
            return f"diff({spell(e.expr)}, {', '.join(map(name, e.variables))})"
        if isinstance(e, sympy.core.function.AppliedUndef):
            if set(e.args) <= set(coordinates):
                return declare(e, f"field {name(e)}({', '.join(map(name, e.args))})")
            if len(e.args) == 1:
                return f"{declare(e, f'function {name(e)}')}({spell(e.args[0])})"
        elif type(e).__name__ in FUNCTIONS:
            return f"{type(e).__name__}({spell(e.args[0])})"
        raise InputError(f"a metric cannot have {e}" + (": write it as a Rational" if e.is_Float else ""))

    matrix = sympy.Matrix(metric)
    if matrix.shape != (4, 4) or len(coordinates) != 4:
        raise InputError("a metric is a 4 by 4 matrix, in four coordinates")
    entries = [f"g[{a},{b}] = {spell(matrix[a, b])}" for a in range(4) for b in range(4)]
    return "\n".join([f"coordinates {', '.join(map(name, coordinates))}", *declared.values(), *entries])
