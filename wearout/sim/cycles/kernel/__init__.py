"""What every cycle needs, compiled once: supplies of variates, the criteria, and the sums over cycles.

A user's cycle calls these by address, so compiling it does not compile them again.
"""
