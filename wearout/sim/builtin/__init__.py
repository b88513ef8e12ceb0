"""All that is particular to ``Model`` and ``Policy``.

A run is laid out in ``planning``, played by ``_loop`` on the ``kernel``, added up in ``_sums``, and read in
``results``. Each of these imports only those after it: ``results``, ``_loop``, ``_sums``, ``planning``, ``kernel``.
"""
