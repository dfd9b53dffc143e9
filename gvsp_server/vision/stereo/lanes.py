"""Vectors of 32 numbers for kernels.

Numba widens 8-bit arithmetic to 64 bits and vectorises a loop only when it can prove much about it. `Lanes` keep
their element type and are always vectors. They are plain LLVM vectors, which become AVX2, AVX-512, NEON or SSE code.

They have `+ - * / & | ^ >>`, comparisons and the functions below, lane by lane; integers wrap. A scalar operand is
converted to the lanes' type and repeated. All of it works inside kernels only, and no index is checked.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from gvsp_server.vision.kernel import inlined

LANES = 32

Lanes: TypeAlias = Any
"""In annotations: a vector, which exists only in compiled code."""

_Emitter: TypeAlias = Callable[..., Any]
"""Takes Numba's context, the IR builder, the call's signature and its arguments, and returns the result's IR."""


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


def _model(manager: Any, lanes: _LanesType) -> Any:
    return models.PrimitiveModel(manager, lanes, ir.VectorType(manager[lanes.dtype].get_value_type(), LANES))


register_model(_LanesType)(_model)
_MASK = _LanesType(types.boolean)


def _intrinsic(typer: Callable[..., tuple[Any, _Emitter]]) -> Callable[..., Any]:
    """`typer` takes the typing context and the argument types, and returns the signature and its emitter."""
    function: Callable[..., Any] = intrinsic(typer)
    return function


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Calls an LLVM intrinsic that is overloaded on its first argument."""
    element = arguments[0].type.element
    declared = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, declared, f"llvm.{name}.v{LANES}{element.intrinsic_name}")
    return builder.call(function, arguments)


def _shuffle(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), LANES)(order))


def _as_lanes(context: Any, builder: Any, value: Any, given: Any, wanted: _LanesType) -> Any:
    if isinstance(given, _LanesType):
        return value
    scalar = context.cast(builder, value, given, wanted.dtype)
    first = builder.insert_element(context.get_value_type(wanted)(ir.Undefined), scalar, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * LANES)


def _common_type(*operands: Any) -> _LanesType | None:
    """The one type of the vectors among the operands; None, which Numba reports as a typing error, otherwise."""
    vectors = {operand for operand in operands if isinstance(operand, _LanesType)}
    return vectors.pop() if len(vectors) == 1 else None


def _for_element(lanes: Any, instructions: str) -> str:
    """Picks from "unsigned signed float"."""
    if isinstance(lanes.dtype, types.Float):
        return instructions.split()[2]
    return instructions.split()[1 if getattr(lanes.dtype, "signed", False) else 0]


# Memory


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    parts = zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True)
    index = [context.cast(builder, part, given, types.intp) for part, given in parts]
    pointer = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(pointer, context.get_value_type(_LanesType(array_type.dtype)).as_pointer())


@_intrinsic
def load(_: Any, array: Any, index: Any) -> tuple[Any, _Emitter]:
    """`load(array, (y, x))` is `array[y, x : x + LANES]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return _LanesType(array.dtype)(array, index), emit


@_intrinsic
def store(_: Any, array: Any, index: Any, lanes: Any) -> tuple[Any, _Emitter]:
    """`store(array, (y, x), lanes)` is `array[y, x : x + LANES] = lanes`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)

    return types.none(array, index, _LanesType(array.dtype)), emit


# Making and converting


@_intrinsic
def repeat(_: Any, value: Any, dtype: Any) -> tuple[Any, _Emitter]:
    """`repeat(0, np.int16)` has that value in every lane."""
    result = _LanesType(dtype.instance_type)
    return result(value, dtype), lambda context, builder, _, args: _as_lanes(context, builder, args[0], value, result)


@_intrinsic
def lane_numbers(_: Any, dtype: Any) -> tuple[Any, _Emitter]:
    """0, 1, 2 and so on."""
    result = _LanesType(dtype.instance_type)
    return result(dtype), lambda context, *_: context.get_value_type(result)(list(range(LANES)))


@_intrinsic
def convert(_: Any, lanes: Any, dtype: Any) -> tuple[Any, _Emitter]:
    """Between integers of different widths, or integers and floats, towards zero. The values must fit."""
    source, target = lanes.dtype, dtype.instance_type
    if isinstance(source, types.Float):
        instruction = "fptosi" if target.signed else "fptoui"
    elif isinstance(target, types.Float):
        instruction = _for_element(lanes, "uitofp sitofp")
    else:
        instruction = "trunc" if target.bitwidth < source.bitwidth else _for_element(lanes, "zext sext")

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(arguments[0], context.get_value_type(signature.return_type))

    return _LanesType(target)(lanes, dtype), emit


@_intrinsic
def reverse(_: Any, lanes: Any) -> tuple[Any, _Emitter]:
    """The last lane first."""
    return lanes(lanes), lambda _, builder, __, args: _shuffle(builder, args[0], list(range(LANES))[::-1])


@_intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> tuple[Any, _Emitter]:
    """As in NumPy. One of the two choices may be a scalar."""
    result: Any = _common_type(chosen, otherwise)

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.select(
            arguments[0],
            _as_lanes(context, builder, arguments[1], chosen, result),
            _as_lanes(context, builder, arguments[2], otherwise, result),
        )

    return result(mask, chosen, otherwise), emit


# Arithmetic


def _unary(instructions: str) -> Callable[..., Any]:
    def typer(_: Any, lanes: Any) -> tuple[Any, _Emitter]:
        name = _for_element(lanes, instructions)
        return lanes(lanes), lambda _, builder, __, args: _call(builder, name, args[0].type, args[0])

    return _intrinsic(typer)


def _binary_emitter(instructions: str) -> _Emitter:
    """An instruction is a method of the IR builder, with a comparison after a colon, or else an LLVM intrinsic."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes: Any = _common_type(*signature.args)
        a, b = (_as_lanes(context, builder, *operand, lanes) for operand in zip(arguments, signature.args, strict=True))
        name, *comparison = _for_element(lanes, instructions).split(":")
        if hasattr(builder, name):
            return getattr(builder, name)(*comparison, a, b)
        return _call(builder, name, a.type, a, b)

    return emit


def _binary(instructions: str) -> Callable[..., Any]:
    def typer(_: Any, a: Any, b: Any) -> tuple[Any, _Emitter]:
        result: Any = _common_type(a, b)
        return result(a, b), _binary_emitter(instructions)

    return _intrinsic(typer)


def _define_operator(function: Any, instructions: str, result: _LanesType | None = None) -> None:
    def typer(a: Any, b: Any) -> _LanesType | None:
        lanes = _common_type(a, b)
        return lanes and (result or lanes)

    type_callable(function)(lambda _: typer)
    for operands in (_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType):
        lower_builtin(function, *operands)(_binary_emitter(instructions))


for _name, _instructions in {
    "add": "add add fadd",
    "sub": "sub sub fsub",
    "mul": "mul mul fmul",
    "truediv": "udiv sdiv fdiv",
    "rshift": "lshr ashr",
    "and_": "and_ and_",
    "or_": "or_ or_",
    "xor": "xor xor",
}.items():
    _define_operator(getattr(operator, _name), _instructions)
    _define_operator(getattr(operator, "i" + _name.rstrip("_")), _instructions)

for _name, _sign in {"lt": "<", "le": "<=", "eq": "==", "ge": ">=", "gt": ">"}.items():
    _define_operator(getattr(operator, _name), f"icmp_unsigned:{_sign} icmp_signed:{_sign} fcmp_ordered:{_sign}", _MASK)

minimum = _binary("umin smin minnum")
maximum = _binary("umax smax maxnum")
saturating_add = _binary("uadd.sat sadd.sat")
count_bits = _unary("ctpop ctpop")
square_root = _unary("- - sqrt")


@inlined
def distance(a: Lanes, b: Lanes) -> Lanes:
    """The absolute difference, right for unsigned lanes too."""
    return maximum(a, b) - minimum(a, b)


# Across the lanes


@_intrinsic
def least(_: Any, lanes: Any) -> tuple[Any, _Emitter]:
    """The smallest of integer lanes, as a scalar."""
    name = _for_element(lanes, "vector.reduce.umin vector.reduce.smin")
    return lanes.dtype(lanes), lambda _, builder, __, args: _call(builder, name, args[0].type.element, args[0])


@_intrinsic
def first_true(_: Any, mask: Any) -> tuple[Any, _Emitter]:
    """The number of the first lane in which a comparison holds, or LANES if it holds in none."""

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        lane = builder.cttz(builder.bitcast(arguments[0], ir.IntType(LANES)), cgutils.false_bit)
        return builder.zext(lane, context.get_value_type(types.int64))

    return types.int64(mask), emit
