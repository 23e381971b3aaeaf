"""How the functions that plain and compiled rules share are compiled."""

from numba.extending import register_jitable

JIT_OPTIONS = {"forceinline": True, "error_model": "numpy"}

# Python calls such a function as it stands, and compiled code inlines it. With `package.compiled.inlined`, a call from
# Python would compile it too.
jitable = register_jitable(**JIT_OPTIONS)
