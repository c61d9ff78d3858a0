"""Arithmetic as people write it. It is parsed, and never run as Python."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from typing import Any

import numpy as np

_OPERATORS = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_FUNCTIONS: dict[str, np.ufunc] = {
    "abs": np.abs,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": np.log,
    "log10": np.log10,
    "min": np.minimum,
    "max": np.maximum,
}
#: No formula is longer, and one that is could nest too deeply to be walked.
LONGEST = 500


class Expression:
    """Numbers, names, + - * / ^, brackets and a few functions. Any other text raises a `ValueError`."""

    def __init__(self, text: str) -> None:
        #: In the order in which they first occur.
        self.names: list[str] = []
        if len(text) > LONGEST:
            raise ValueError(f"it is longer than {LONGEST} characters")
        try:
            self._term = self._parsed(ast.parse(text.strip().replace("^", "**"), mode="eval").body)
        except (SyntaxError, OverflowError, RecursionError):
            raise ValueError("it is not arithmetic") from None

    def __call__(self, values: Mapping[str, Any]) -> Any:
        """Its float64 values, given an array for each name; NaN where it has none, as for 1/0."""

        def value_of(term: Any) -> Any:
            if isinstance(term, tuple):
                given = list(map(value_of, term[1:]))
                # Otherwise x^0 would fill a hole in x, and min(1/0, 5) would be 5.
                return np.where(np.isfinite(sum(given)), term[0](*given), np.nan)
            return np.asarray(values[term], np.float64) if isinstance(term, str) else term

        with np.errstate(all="ignore"):
            result = value_of(self._term)
        return np.where(np.isfinite(result), result, np.nan)

    def _parsed(self, node: ast.expr) -> Any:
        """A number, a name, or a tuple of a function and its arguments."""
        match node:
            case ast.Constant(int() | float() as number):
                return float(number)
            case ast.Name(name):
                self.names += [name] * (name not in self.names)
                return name
            case ast.UnaryOp(operator, operand) if type(operator) in _OPERATORS:
                return _OPERATORS[type(operator)], self._parsed(operand)
            case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                return _OPERATORS[type(operator)], self._parsed(left), self._parsed(right)
            case ast.Call(ast.Name(name), given, []) if name in _FUNCTIONS:
                if len(given) != _FUNCTIONS[name].nin:
                    raise ValueError(f"{name} takes {('one value', 'two values')[_FUNCTIONS[name].nin - 1]}")
                return _FUNCTIONS[name], *map(self._parsed, given)
        raise ValueError(f"{ast.unparse(node)} is none of + - * / ^ {', '.join(_FUNCTIONS)}")
