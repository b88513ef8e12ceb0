"""A model and its policies, checked and laid out as the plan that the kernel reads. Start at ``_plan``.

It imports the kernel's records, and ``variates``.
"""
