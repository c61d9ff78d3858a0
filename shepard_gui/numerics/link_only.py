"""Compiles a routine only far enough to be linked into its callers.

numba optimises each function and makes machine code for it, and then does both again inside every caller,
at every depth. Routines never run on their own, so leaving that to the outermost kernel takes about a fifth
off a first run. This reaches into numba, so it is used only with the release that it was tested on.
"""

from __future__ import annotations

from typing import Any

import numba
from llvmlite import binding
from numba.core import codegen, compiler

TESTED_RELEASES = ((0, 68),)


class _Library(codegen.JITCodeLibrary):
    _final_module: Any

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Left to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # Keeps a copy for the callers.
        # numba stores the function's environment in a global, so that much has to exist.
        names = [
            variable.name for variable in self._final_module.global_variables if "NumbaEnv" in variable.name
        ]
        self._final_module = binding.parse_assembly(
            "\n".join(f'@"{name}" = common global ptr null' for name in names)
        )
        super()._finalize_final_module()


class _Pipeline(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


#: Options for `numba.njit`.
LINK_ONLY = {"pipeline_class": _Pipeline} if numba.version_info.short in TESTED_RELEASES else {}
