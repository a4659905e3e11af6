"""Numbers and 3-vectors that stand for eight neighbours along the sweep axis at once.

A kernel written with them reads like scalar code and always compiles to packed instructions, of whatever width the
processor has. Arrays are laid out as [column, field, station], so the eight are contiguous and nothing is gathered.
The precision is that of the array a value was loaded from.

`Lanes` and `Vector` mix with each other and with plain numbers in + - * /. A vector has `.x`, `.y` and `.z`.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import intrinsic, lower_builtin, lower_getattr_generic, models, register_model

WIDTH = 8

# These exist only inside compiled code.
type Lanes = Any
type Vector = Any

_FUSE = ("contract", "nsz")  # Fused multiply-add, but none of the liberties that would hide a NaN.
_INDEX = ir.IntType(32)


class _Pack(types.Type):
    def __init__(self, dtype: Any, size: int) -> None:
        self.dtype, self.size = dtype, size
        super().__init__(f"Pack({dtype}, {size})")


@register_model(_Pack)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pack: _Pack) -> None:
        lanes = ir.VectorType(manager.lookup(pack.dtype).get_value_type(), WIDTH)
        super().__init__(manager, pack, ir.ArrayType(lanes, pack.size))


def _widest(kinds: Any) -> Any:
    packs = [kind for kind in kinds if isinstance(kind, _Pack)]
    if packs and all(isinstance(kind, _Pack | types.Integer | types.Float) for kind in kinds):
        return max(packs, key=lambda pack: pack.size)
    return None


def _parts(context: Any, builder: Any, value: Any, kind: Any, like: _Pack) -> list[Any]:
    """The value as one machine vector for each component of `like`."""
    if isinstance(kind, _Pack):
        return [builder.extract_value(value, i % kind.size) for i in range(like.size)]
    scalar = context.cast(builder, value, kind, like.dtype)
    empty = ir.Constant(ir.VectorType(scalar.type, WIDTH), ir.Undefined)
    first = builder.insert_element(empty, scalar, _INDEX(0))
    return [builder.shuffle_vector(first, empty, ir.Constant(ir.VectorType(_INDEX, WIDTH), None))] * like.size


def _by_component(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        result = signature.return_type
        operands = [_parts(context, builder, v, k, result) for v, k in zip(values, signature.args, strict=True)]
        return cgutils.pack_array(builder, [emit(builder, *parts) for parts in zip(*operands, strict=True)])

    return lower


def _define(function: Any, arity: int, emit: Callable[..., Any]) -> None:
    @infer_global(function)
    class Typing(AbstractTemplate):
        def generic(self, args: Any, kws: Any) -> Any:
            result = _widest(args)
            return result(*args) if result is not None and len(args) == arity else None

    mixed = [(_Pack, _Pack), (_Pack, types.Number), (types.Number, _Pack)]
    for kinds in [(_Pack,)] if arity == 1 else mixed:
        lower_builtin(function, *kinds)(_by_component(emit))


def _call(name: str) -> Callable[..., Any]:
    def emit(builder: Any, a: Any) -> Any:
        suffix = f"v{WIDTH}{a.type.element.intrinsic_name}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(a.type, [a.type]), f"{name}.{suffix}")
        return builder.call(function, [a])

    return emit


def _arithmetic(name: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=_FUSE)


def _pick(comparison: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), 2, _arithmetic(_instruction))
    _define(getattr(operator, "i" + _name), 2, _arithmetic(_instruction))
_define(operator.neg, 1, lambda builder, a: builder.fneg(a, flags=_FUSE))
_define(abs, 1, _call("llvm.fabs"))


@infer_getattr
class _Components(AttributeTemplate):
    key = _Pack

    def generic_resolve(self, pack: _Pack, name: str) -> Any:
        return _Pack(pack.dtype, 1) if pack.size == 3 and name in ("x", "y", "z") else None


@lower_getattr_generic(_Pack)
def _component(context: Any, builder: Any, pack: _Pack, value: Any, name: str) -> Any:
    return cgutils.pack_array(builder, [builder.extract_value(value, "xyz".index(name))])


@intrinsic
def sqrt(typing: Any, a: Any) -> Any:
    return a(a), _by_component(_call("llvm.sqrt"))


@intrinsic
def maximum(typing: Any, a: Any, b: Any) -> Any:
    """The larger in each lane; `b` where either is NaN."""
    return _widest((a, b))(a, b), _by_component(_pick(">"))


@intrinsic
def minimum(typing: Any, a: Any, b: Any) -> Any:
    """The smaller in each lane; `b` where either is NaN."""
    return _widest((a, b))(a, b), _by_component(_pick("<"))


@intrinsic
def where_positive(typing: Any, test: Any, value: Any) -> Any:
    """`value` in the lanes where `test` is above zero, and zero in the others."""

    def emit(builder: Any, condition: Any, kept: Any) -> Any:
        zero = ir.Constant(kept.type, None)
        return builder.select(builder.fcmp_ordered(">", condition, zero), kept, zero)

    return _widest((test, value))(test, value), _by_component(emit)


@intrinsic
def shifted(typing: Any, before: Any, now: Any) -> Any:
    """Each lane's lower neighbour: the last lane of `before`, then all but the last of `now`."""
    order = ir.Constant(ir.VectorType(_INDEX, WIDTH), list(range(WIDTH - 1, 2 * WIDTH - 1)))
    return _widest((before, now))(before, now), _by_component(lambda builder, a, b: builder.shuffle_vector(a, b, order))


@intrinsic
def vector(typing: Any, x: Any, y: Any, z: Any) -> Any:
    lanes = _widest((x, y, z))

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return cgutils.pack_array(builder, [_parts(context, builder, v, k, lanes)[0] for v, k in pairs])

    return _Pack(lanes.dtype, 3)(x, y, z), lower


@intrinsic
def spread(typing: Any, number: Any, array: Any) -> Any:
    """A number in every lane, in the precision of an array."""
    lanes = _Pack(array.dtype, 1)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return cgutils.pack_array(builder, _parts(context, builder, values[0], number, lanes))

    return lanes(number, array), lower


def _reduction(combine: Callable[..., Any]) -> Any:
    @intrinsic
    def reduce(typing: Any, a: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            lanes, width = builder.extract_value(values[0], 0), WIDTH
            while width := width // 2:
                turned = ir.Constant(ir.VectorType(_INDEX, WIDTH), [(i + width) % WIDTH for i in range(WIDTH)])
                lanes = combine(builder, lanes, builder.shuffle_vector(lanes, lanes, turned))
            return context.cast(builder, builder.extract_element(lanes, _INDEX(0)), a.dtype, types.float64)

        return types.float64(a), lower

    return reduce


total = _reduction(lambda builder, a, b: builder.fadd(a, b))
largest = _reduction(_pick(">"))


def _addresses(context: Any, builder: Any, signature: Any, values: Any, count: int) -> list[Any]:
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, values[0])
    column, field, station = (context.cast(builder, values[i], signature.args[i], types.intp) for i in (1, 2, 3))
    pointer = ir.VectorType(context.get_value_type(kind.dtype), WIDTH).as_pointer()
    places = ([column, builder.add(field, field.type(i)), station] for i in range(count))
    return [builder.bitcast(cgutils.get_item_pointer(context, builder, kind, array, at), pointer) for at in places]


def _is_table(array: Any) -> bool:
    return isinstance(array, types.Array) and array.ndim == 3 and array.layout == "C"


def _loader(size: int) -> Any:
    @intrinsic
    def read(typing: Any, array: Any, column: Any, field: Any, station: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            addresses = _addresses(context, builder, signature, values, size)
            return cgutils.pack_array(builder, [builder.load(address, align=4) for address in addresses])

        return (_Pack(array.dtype, size)(array, column, field, station), lower) if _is_table(array) else None

    return read


load = _loader(1)
load_vector = _loader(3)  # Three consecutive fields.


@intrinsic
def store(typing: Any, array: Any, column: Any, field: Any, station: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for i, address in enumerate(_addresses(context, builder, signature, values, value.size)):
            builder.store(builder.extract_value(values[4], i), address, align=4)
        return context.get_dummy_value()

    return (types.none(array, column, field, station, value), lower) if _is_table(array) else None
