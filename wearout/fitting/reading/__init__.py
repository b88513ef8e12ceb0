"""From a table of events to periods: which column is which, what the labels mean, and how time is counted.

``_log`` is the way in. It imports ``tables``, and knows nothing of the models that are fitted.
"""
