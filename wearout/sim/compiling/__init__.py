"""What kernels are built with: Numba's options and disk cache, vectors and their functions, and calls back to Python.

It imports no other folder of ``sim``.
"""
