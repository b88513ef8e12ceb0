"""Simulating a model that is given as one cycle, with ``@wearout.cycle``.

The user's function is compiled in ``translation``. All that is the same for every cycle is compiled once, in
``kernel``. ``_loop`` joins the two for a batch, ``_sums`` adds batches up, and ``_summary`` and ``_events`` read them.
"""
