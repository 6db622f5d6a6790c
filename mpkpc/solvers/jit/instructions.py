"""What the plain functions of this package compile to."""

import operator
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from mpkpc.solvers import jit
from mpkpc.solvers.jit import vectors, wide

_BITS = ir.IntType(128)


class _Wide(types.Type):
    def __init__(self) -> None:
        super().__init__("mpkpc_wide")


_WIDE = _Wide()


@register_model(_Wide)
class _WideModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _BITS)


def _instruction(result: Any, operands: tuple, emit: Callable[..., Any]) -> tuple:
    """What an intrinsic returns, where `emit` takes LLVM's builder and the operands."""
    return result(*operands), lambda context, builder, signature, values: emit(builder, *values)


def _extended(builder: Any, value: Any) -> Any:
    return value if value.type == _BITS else builder.sext(value, _BITS)


def _define_operator(function: Callable, result: Any, emit: Callable[..., Any]) -> None:
    @type_callable(function)
    def _(context: Any) -> Callable:
        def result_type(left: Any, right: Any) -> Any:
            return result if left == _WIDE and isinstance(right, _Wide | types.IntegerLiteral) else None

        return result_type

    @lower_builtin(function, _Wide, _Wide)
    @lower_builtin(function, _Wide, types.IntegerLiteral)
    def _(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, values[0], _extended(builder, values[1]))


for _name, _method in dict(add="add", sub="sub", mul="mul", and_="and_", lshift="shl", rshift="ashr").items():
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name.rstrip('_')}")):
        _define_operator(_function, _WIDE, getattr(ir.IRBuilder, _method))
for _name, _sign in dict(lt="<", le="<=", eq="==", ne="!=", ge=">=", gt=">").items():
    _define_operator(
        getattr(operator, _name),
        types.boolean,
        lambda builder, left, right, sign=_sign: builder.icmp_signed(sign, left, right),
    )


@intrinsic
def _widen(typing: Any, value: Any) -> Any:
    return _instruction(_WIDE, (types.int64,), _extended)


@intrinsic
def _product(typing: Any, left: Any, right: Any) -> Any:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return builder.mul(_extended(builder, left), _extended(builder, right))

    return _instruction(_WIDE, (types.int64, types.int64), emit)


@intrinsic
def _narrow(typing: Any, value: Any) -> Any:
    return _instruction(types.int64, (_WIDE,), lambda builder, value: builder.trunc(value, ir.IntType(64)))


@intrinsic
def _choose(typing: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    def emit(builder: Any, *operands: Any) -> Any:
        chosen = builder.select(*operands)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return _instruction(types.int64, (types.boolean, types.int64, types.int64), emit)


@intrinsic
def _trailing_zeros(typing: Any, word: Any) -> Any:
    return _instruction(word, (word,), lambda builder, word: builder.cttz(word, ir.IntType(1)(1)))


@intrinsic
def _atomic_load(typing: Any, array: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.load_atomic(data, "monotonic", 8)

    return numba.int64(array), generate


@intrinsic
def _prefetch(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        flag = ir.IntType(32)
        function_type = ir.FunctionType(ir.VoidType(), [address.type, flag, flag, flag])
        prefetch = builder.module.declare_intrinsic("llvm.prefetch", fnty=function_type)
        builder.call(prefetch, [address, flag(0), flag(3), flag(1)])  # to read, into every cache, as data

    return types.void(array, types.int64), generate


def _extreme(sign: str) -> Any:
    """`min` or `max` of two numbers. Numba's own compile a function for each pair of types."""

    @intrinsic
    def extreme(typing: Any, left: Any, right: Any) -> Any:
        common = typing.unify_types(types.unliteral(left), types.unliteral(right))

        def emit(builder: Any, left: Any, right: Any) -> Any:
            if isinstance(common, types.Float):
                compare = builder.fcmp_ordered
            else:
                compare = builder.icmp_signed if getattr(common, "signed", True) else builder.icmp_unsigned
            return builder.select(compare(sign, right, left), right, left)

        return _instruction(common, (common, common), emit)

    return extreme


REPLACEMENTS: dict[jit.Function, Any] = {
    jit.uint64: numba.uint64,
    jit.choose: _choose,
    jit.trailing_zeros: _trailing_zeros,
    jit.read_first_afresh: _atomic_load,
    jit.prefetch: _prefetch,
    vectors.best_of_shifts: vectors.best_of_shifts_in_vectors(),
    wide.wide: _widen,
    wide.product: _product,
    wide.narrow: _narrow,
}
BUILTINS = {"min": _extreme("<"), "max": _extreme(">")}
