"""The compiled event loop, which plays a block of cycles side by side. Start at ``_event_loop``.

It sees a model only through the plan in ``_records``, and imports ``variates`` and ``compiling``.
"""
