"""Python's door: thin functions over `workflow` and `exports`. The package's top level exports them."""

from .volumes import interpolate

__all__ = ["interpolate"]
