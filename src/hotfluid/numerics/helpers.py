"""A shorter way through Numba for functions that only compiled code calls.

Numba optimises each such function and makes machine code of it, and then does both again in every caller, at each
level. Only the entry point's code ever runs. This compiler stops at unoptimised LLVM code, which the entry point links.
It also leaves out work that such functions do not need.
It overrides Numba's private methods, so it serves only on the versions that it was tested with.
"""

from typing import Any

import llvmlite.binding as llvm
import numba
from numba import extending, types
from numba.core import codegen, compiler

#: The releases of Numba on which the tests have passed with the shortcut.
TESTED = [(0, minor) for minor in range(61, 69)]
#: Numba's passes for closures, `with`, `raise` and array expressions, which helpers do not use; and the last, which
#: marks where variables die, as they count no references.
_SKIPPED = {
    "with_lifting",
    "inline_closure_likes",
    "Rewrite_dynamic_raises",
    "make_function_op_code_to_jit_function",
    "inline_inlinables",
    "find_literally",
    "literal_unroll",
    "LiteralPropagation",
    "inline_overloads",
    "nopython_rewrites",
    "ir_legalization",
}


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    attributes: tuple[str, ...] = ()

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                set.update(function.attributes, self.attributes)
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        """Numba sets a variable for each function's environment, so the engine must have those."""
        self._finalize_dynamic_globals()
        names = [own.name for own in self._final_module.global_variables if "NumbaEnv" in own.name]
        engine = self._codegen._engine
        stub = "".join(f'@"{name}" = common global i8* null\n' for name in names if not engine.is_symbol_defined(name))
        module = llvm.parse_assembly(str(self._codegen._create_empty_module(self.name)) + stub)
        self._codegen._add_module(module)
        engine.finalize_object()
        self._finalized = True


class _Remembering:
    """A typing context for one function. Numba types each of its calls again in every round, until no type changes."""

    def __init__(self, context: Any):
        self._context, self._known = context, dict[Any, Any]()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, args: Any, kws: Any) -> Any:
        key = function, tuple(args), tuple(dict(kws).items())
        if self._known.get(key) is None:
            self._known[key] = self._context.resolve_function_type(function, args, kws)
        return self._known[key]


class _Compiler(compiler.Compiler):  # type: ignore[misc]
    attributes: tuple[str, ...] = ()

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.attributes = self.attributes
        self.state.typingctx = _Remembering(self.state.typingctx)
        return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        (manager,) = super().define_pipelines()
        manager.passes[:] = [own for own in manager.passes if own[0].name() not in _SKIPPED]
        manager.finalize()
        return [manager]


class _ApartCompiler(_Compiler):
    attributes = ("noinline", "optsize")


#: Options for `jit`. The second also keeps LLVM from copying the function into its callers, and from unrolling it.
HELPER, APART = (
    {"pipeline_class": own, "no_cfunc_wrapper": True} if tuple(numba.version_info.short) in TESTED else {}
    for own in (_Compiler, _ApartCompiler)
)


class _WholeTuple(types.NamedTuple):  # type: ignore[misc]
    pass


@extending.register_model(_WholeTuple)
class _WholeModel(extending.models.TupleModel):  # type: ignore[misc]
    def get_argument_type(self) -> Any:
        return self.get_value_type()

    def as_argument(self, builder: Any, value: Any) -> Any:
        return value

    from_argument = as_argument


def pass_whole(kind: type) -> None:
    """For a NamedTuple of many arrays. Numba would take it apart, and put it together again, at every call."""
    extending.typeof_impl.register(kind)(lambda own, c: _WholeTuple([extending.typeof_impl(a, c) for a in own], kind))
