"""Reading a table with parameters down its side or across its top.

Each file imports only those after it: ``_rows``, ``_meanings``, ``_mapping``, ``_layout``, ``_header``, ``_text``.
"""
