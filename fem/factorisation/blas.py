"""SciPy's BLAS and LAPACK, callable from cached kernels.

A routine takes an array, whose type chooses single or double precision, and a tuple of addresses.
"""

from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic


def _routine(library: str, name: str) -> Any:
    for letter in "sd":
        address = get_cython_function_address(f"scipy.linalg.cython_{library}", letter + name)
        binding.add_symbol(f"spanlife_{letter}{name}", address)

    def typed(typing_context: Any, like: Any, addresses: Any) -> Any:
        symbol = f"spanlife_{'s' if like.dtype == types.float32 else 'd'}{name}"

        def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = cgutils.unpack_tuple(builder, arguments[1])
            kind = ir.FunctionType(ir.VoidType(), [value.type for value in values])
            builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), values)
            return context.get_dummy_value()

        return types.void(like, addresses), call

    return intrinsic(typed)


gemm = _routine("blas", "gemm")
gemv = _routine("blas", "gemv")
syrk = _routine("blas", "syrk")
trsm = _routine("blas", "trsm")
trsv = _routine("blas", "trsv")
potrf = _routine("lapack", "potrf")
sytrf = _routine("lapack", "sytrf")
sytrs = _routine("lapack", "sytrs")
