from __future__ import annotations

import copy
import json
import numbers
import operator
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ._engine import Engine, InputError
from ._from_sympy import Translation
from ._messages import report
from ._to_sympy import evaluate_sympy

Index = tuple[int, ...]

_MOST_TERMS_SHOWN = 10_000


class Result:
    """A tensor from Model.expand. result[0, 1] is one component, and a Result too. Spatial labels count from 1."""

    _engine: Engine
    _translation: Translation | None
    _expression: str
    _order: int
    _summaries: dict[Index, Any]
    _chosen: Index = ()

    @classmethod
    def _expand(cls, engine: Engine, translation: Translation | None, expression: str, order: int) -> Result:
        result = cls()
        result._engine, result._translation, result._expression, result._order = engine, translation, expression, order
        _, output, messages = engine.expand(expression, order, (), "json", True, False, False, "result")
        report(messages, translation)
        result._summaries = {tuple(each["index"]): each for each in json.loads(output)["results"][0]["components"]}
        return result

    @property
    def indices(self) -> list[Index]:
        return list(self._summaries)

    @property
    def term_count(self) -> int:
        return sum(sum(summary["terms"].values()) for summary in self._summaries.values())

    @property
    def is_zero(self) -> bool:
        """Whether there is no term before the remainder."""
        return self.term_count == 0

    @property
    def remainder(self) -> int:
        """The k in + O(c^-k). Of a tensor, the lowest."""
        return min(int(summary["remainder"]) for summary in self._summaries.values())

    @property
    def coefficients(self) -> dict[int, str]:
        """Of a scalar or a component: what multiplies each 1/c^k, in the model language."""
        if self._shape:
            raise TypeError(f"{self._expression} has several components; choose one, as in result{[*self.indices[0]]}")
        component = json.loads(self.format("json"))["results"][0]["components"][0]
        return {int(order): text for order, text in component["coefficients"].items()}

    @property
    def _shape(self) -> Index:
        return () if self._chosen else tuple(len(set(values)) for values in zip(*self._summaries))

    def __getitem__(self, index: int | Index) -> Result:
        key = tuple(map(operator.index, index if isinstance(index, tuple) else (index,)))
        if key not in self._summaries:
            raise IndexError(f"{self._expression} has no component {index}; they run from {self.indices[0]}"
                             f" to {self.indices[-1]}")
        component = copy.copy(self)
        component._chosen, component._summaries = key, {key: self._summaries[key]}
        return component

    def __iter__(self) -> Iterator[Result]:
        """The components, in the order of `indices`."""
        return iter([self[index] for index in self.indices[:len(self)]])

    def __len__(self) -> int:
        if not self._shape:
            raise TypeError("a scalar or a component has no components")
        return len(self._summaries)

    def __bool__(self) -> bool:
        raise TypeError("a series is neither true nor false; use is_zero")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, (numbers.Number, Result)) and other is not self:
            raise TypeError("results do not compare; use is_zero on the expansion of a difference")
        return other is self

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def format(self, format: str = "text", *, components: bool = False, fragment: bool = False,
               name: str = "result") -> str:
        """In any format of the command."""
        _, output, messages = self._engine.expand(self._expression, self._order, self._chosen, format, False,
                                                  components, fragment, name)
        # The summary has given all other warnings.
        report([each for each in messages if "cannot decide" in each or "pnx assumes" in each], self._translation)
        return output

    def to_sympy(self) -> Any:
        """An expression, a Matrix for two indices, or else an Array, without remainders. These count from 0."""
        import sympy

        entries = evaluate_sympy(self.format("sympy"), self._translation)
        if not self._shape:
            return entries[0]
        return sympy.Matrix(*self._shape, entries) if len(self._shape) == 2 else sympy.Array(entries, self._shape)

    def to_numpy(self) -> Callable[[Mapping[Any, Any]], Any]:
        """A function from values or arrays for "c", "U", "diff(U, x)" and so on to an array of all components.

        Its attribute `inputs` lists the names. With from_sympy, the keys may be SymPy's symbols and derivatives.
        """
        names: dict[str, Any] = {}
        exec(self.format("numpy"), names)
        function = names["result"]

        def evaluate(values: Mapping[Any, Any]) -> Any:
            given = {self._input_name(key): value for key, value in values.items()}
            if missing := [name for name in function.inputs if self._input_name(name) not in given]:
                raise InputError(f"there is no value for {', '.join(map(repr, missing))}")
            flat = function([given[self._input_name(name)] for name in function.inputs])
            return flat.reshape(self._shape + flat.shape[1:])

        setattr(evaluate, "inputs", function.inputs)
        return evaluate

    def _input_name(self, key: Any) -> str:
        text = str(key) if isinstance(key, str) or self._translation is None else self._translation.spell(key)
        return text.replace(" ", "")

    def __str__(self) -> str:
        return self.format().rstrip()

    def __repr__(self) -> str:
        return str(self) if self.term_count <= _MOST_TERMS_SHOWN else f"<{self._expression}: {self.term_count} terms>"

    def _repr_html_(self) -> str | None:
        return self.format("html", fragment=True) if self.term_count <= _MOST_TERMS_SHOWN else None
