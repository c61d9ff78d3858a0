"""Work that numba can be spared, at a first run and at every start.

numba optimises each function and makes machine code for it, and then does both again inside every caller,
at every depth. Routines never run on their own, so they are compiled only far enough to be linked. It works
out the type of each sum of two numbers anew, thousands of times. And it imports its whole compiler, and
SciPy, before it loads finished code from its cache.

This reaches into numba, so `numba_shortcuts` imports it only with the release that it was tested on.
"""

from __future__ import annotations

import pickle
import zlib
from typing import Any

from llvmlite import binding
from numba.core import caching, codegen, compiler
from numba.core.runtime import rtsys
from numba.core.types.functions import BaseFunction

#: Routines have no closures, comprehensions, array expressions, `with` or `raise`, and need no literals.
NEEDLESS_PASSES = {
    "WithLifting",
    "InlineClosureLikes",
    "RewriteDynamicRaises",
    "MakeFunctionToJitFunction",
    "FindLiterallyCalls",
    "LiteralUnroll",
    "LiteralPropagationSubPipelinePass",
    "InlineOverloads",
    "NopythonRewrites",
    "DumpParforDiagnostics",
}
_compiled: dict[tuple[Any, Any], Any] = {}
_signatures: dict[tuple[Any, Any], Any] = {}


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


_resolve_call = BaseFunction.get_call_type


def _resolve_call_once(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
    key = function, tuple(arguments)
    if keywords or key not in _signatures:
        signature = _resolve_call(function, context, arguments, keywords)
        # What an overload resolves to depends on its caller's options, so only built-in operations are kept.
        if keywords or function.get_impl_key(signature) is not function.typing_key:
            return signature
        _signatures[key] = signature
    return _signatures[key]


class KernelPipeline(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        # numba compiles under a lock, so no one else's code sees this.
        before, BaseFunction.get_call_type = BaseFunction.get_call_type, _resolve_call_once
        try:
            return super().compile_extra(function)
        finally:
            BaseFunction.get_call_type = before


class RoutinePipeline(compiler.Compiler):
    def compile_extra(self, function: Any) -> Any:
        # numba asks again for each kind of caller, although a routine's own options settle its code.
        key = function, self.state.args
        if key not in _compiled:
            self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
            _compiled[key] = super().compile_extra(function)
        return _compiled[key]._replace(metadata={})

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in NEEDLESS_PASSES]
        return [pipeline]


class _CheckedFiles(caching.IndexDataCacheFile):
    """Each file has its key and a checksum: damaged code would crash, and two runs can mix up the index."""

    def save(self, key: Any, data: Any) -> None:
        pickled = self._dump((key, data))
        super().save(key, (zlib.crc32(pickled), pickled))

    def load(self, key: Any) -> Any:
        if (stored := super().load(key)) is None or stored[0] != zlib.crc32(stored[1]):
            return None
        stored_key, data = pickle.loads(stored[1])
        return data if stored_key == key else None


class QuickCache(caching.FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        return self._load_overload(signature, context)
