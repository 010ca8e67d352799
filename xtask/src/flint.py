"""Prints the CPU seconds that FLINT takes for the roots of a square-free integer polynomial.

The arguments are a file with one coefficient on each line, `real` or `all`, and the bits.
"""

import ctypes
import sys
import time
from pathlib import Path

import flint


def seconds(coefficients: list[str], real: bool, bits: int) -> float:
    """python-flint ships the search for real roots without a wrapper, so its library is called directly."""
    folder = Path(flint.__file__).parent.parent
    library = ctypes.CDLL(str(min(folder.glob("python_flint.libs/libflint*"))))
    kind, search = ("arb", "real") if real else ("acb", "complex")
    allocate = getattr(library, f"_{kind}_vec_init")
    allocate.restype = ctypes.c_void_p
    found = ctypes.c_void_p(allocate(ctypes.c_long(len(coefficients))))
    polynomial = ctypes.create_string_buffer(3 * ctypes.sizeof(ctypes.c_void_p))
    if library.fmpz_poly_set_str(
        polynomial, " ".join([f"{len(coefficients)} ", *coefficients]).encode()
    ):
        raise ValueError("the coefficients are not integers")
    started = time.process_time()
    getattr(library, f"arb_fmpz_poly_{search}_roots")(
        found, polynomial, 0, ctypes.c_long(bits)
    )
    return time.process_time() - started


words = Path(sys.argv[1]).read_text().split()
print(min(seconds(words, sys.argv[2] == "real", int(sys.argv[3])) for _ in range(3)))
