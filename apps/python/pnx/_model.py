from __future__ import annotations

import json
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ._engine import Engine
from ._from_sympy import model_text


def _report(messages: str) -> None:
    if messages:
        warnings.warn(messages.rstrip(), stacklevel=3)


class Model:
    """A model, which keeps what it has computed. Make one with from_file, from_text or from_sympy."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        _report(engine.loading_messages)

    @staticmethod
    def from_file(path: str | os.PathLike[str], *, threads: int = 0, memory: int = 0) -> Model:
        """0 threads means every core. The memory is a cap in bytes for the whole process."""
        return Model(Engine(os.fspath(path), True, threads, memory))

    @staticmethod
    def from_text(text: str, *, threads: int = 0, memory: int = 0) -> Model:
        return Model(Engine(text, False, threads, memory))

    @staticmethod
    def from_sympy(metric: Any, coordinates: Sequence[Any], *, threads: int = 0, memory: int = 0) -> Model:
        """From a 4 by 4 matrix for x^0 = c t, and four symbols, time first. The symbol c is the speed of light."""
        return Model.from_text(model_text(metric, coordinates), threads=threads, memory=memory)

    def run(self, format: str = "text") -> str:
        """Does the show and assert statements. Raises AssertionError unless all assertions hold."""
        holds, output, messages = self._engine.run(format)
        if not holds:
            raise AssertionError(messages)
        _report(messages)
        return output

    def expand(self, expression: str, order: int) -> Result:
        """Through 1/c^order, inclusive."""
        return Result(self._engine, expression, order)


@dataclass(frozen=True)
class Component:
    """The sum of coefficients[k]/c^k, in the model language, plus O(c^-remainder)."""
    coefficients: dict[int, str]
    remainder: int


class Result:
    """A tensor. result[0, 1] is a component, and spatial labels count from 1."""

    def __init__(self, engine: Engine, expression: str, order: int) -> None:
        self._engine, self._expression, self._order = engine, expression, order
        _, output, messages = engine.expand(expression, order, "json", True, False, False)
        _report(messages)
        components = json.loads(output)["results"][0]["components"]
        self.indices: list[tuple[int, ...]] = [tuple(component["index"]) for component in components]
        self.terms: int = sum(sum(component["terms"].values()) for component in components)

    def format(self, format: str = "text", *, components: bool = False, fragment: bool = False) -> str:
        """In any format of the command."""
        return self._engine.expand(self._expression, self._order, format, False, components, fragment)[1]

    @cached_property
    def _components(self) -> dict[tuple[int, ...], Component]:
        return {tuple(c["index"]): Component({int(k): text for k, text in c["coefficients"].items()}, c["remainder"])
                for c in json.loads(self.format("json"))["results"][0]["components"]}

    def __getitem__(self, index: int | tuple[int, ...]) -> Component:
        try:
            return self._components[index if isinstance(index, tuple) else (index,)]
        except KeyError:
            raise IndexError(f"{self._expression} has no component {index}") from None

    def _generated(self, format: str) -> Any:
        names: dict[str, Any] = {}
        exec(self.format(format), names)
        return next(value for name, value in names.items() if name.rstrip("0") == "result")

    def to_sympy(self) -> Any:
        """An expression, a Matrix for two indices, or else an Array, without remainders. These count from 0."""
        import sympy
        table = self._generated("sympy")
        if self.indices == [()]:
            return table
        shape = [len(set(values)) for values in zip(*self.indices)]
        entries = list(table.values())
        return sympy.Matrix(*shape, entries) if len(shape) == 2 else sympy.Array(entries, shape)

    def to_numpy(self) -> Callable[[Mapping[str, Any]], Any]:
        """A function from values or arrays for "c", "U", "diff(U, x)" and so on to an array of all components."""
        function = self._generated("numpy")
        shape = tuple(len(set(values)) for values in zip(*self.indices))

        def evaluate(values: Mapping[str, Any]) -> Any:
            flat = function([values[name] for name in function.inputs])
            return flat.reshape(shape + flat.shape[1:])

        setattr(evaluate, "inputs", function.inputs)
        return evaluate

    def __str__(self) -> str:
        return self.format().rstrip()

    def __repr__(self) -> str:
        return str(self) if self.terms <= 10_000 else f"<{self._expression}: {self.terms} terms>"

    def _repr_html_(self) -> str | None:
        return self.format("html", fragment=True) if self.terms <= 10_000 else None
