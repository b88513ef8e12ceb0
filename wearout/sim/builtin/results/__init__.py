"""What a run's sums say of each policy: its estimate, standard errors and warnings. Start at ``_summary``.

It imports ``_sums``, ``planning``, the kernel's records, ``estimation`` and ``variates``.
"""
