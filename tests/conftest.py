import gc
import signal

# A shell starts a background job with Ctrl-C ignored, and the tests of Ctrl-C would then wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The libraries, the tests and Numba's compiler make millions of lasting objects, which by default are searched for
# cycles again and again.
gc.set_threshold(100_000)
