"""Numba's compiler, less the work whose result would never run.

Numba optimises every function with all that it calls, and makes machine code of it. A helper that
lies five calls deep is then optimised six times, and five of those results are never run.
"""

import gc
from collections.abc import Callable
from typing import Any

from numba.core import codegen, compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from .cache import KernelCache


class _HelperCode(codegen.JITCodeLibrary):
    """It is left for the kernel that links it to optimise and to translate."""

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, *_: Any) -> None:
        """Only code that Python calls has an environment."""

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _HelperCompiler(compiler.Compiler):
    def define_pipelines(self) -> list[Any]:
        state: Any = self.state
        state.library = _HelperCode(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()


class Helper(CPUDispatcher):
    """A function that only kernels call. An entry point for Python would be slow to compile."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any]) -> None:
        super().__init__(function, {}, options | {"no_cpython_wrapper": True}, _HelperCompiler)


class Kernel(CPUDispatcher):
    """A function that Python calls. Of all processes that need it, only the first compiles it."""

    def __init__(self, py_func: Callable[..., Any], locals: Any, targetoptions: Any) -> None:
        super().__init__(py_func, locals, targetoptions)
        self._cache = KernelCache(py_func)

    def compile(self, sig: Any) -> Any:
        if sig in self.overloads:
            return super().compile(sig)
        with global_compiler_lock, self._cache.turn(sig):
            collects = gc.isenabled()
            gc.disable()  # The compiler's millions of objects live until it is done.
            try:
                return super().compile(sig)
            finally:
                if collects:
                    gc.enable()
