"""Running any event loop: the ``Loop`` protocol, batches on threads, the stopping rules, and progress.

It imports ``estimation`` and ``variates``, and knows no model.
"""
