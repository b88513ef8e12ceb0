"""Limits and conventions that both engines share."""

MAX_FAILURES = 10_000
"""The largest N, and the most stages either engine follows in a cycle with no cap on N."""

MAX_POLICIES = 10_000
"""The most policies in one grid."""

MAX_STATES = 16
"""The most states of a multistate trend."""

TIE_SLACK = 1e-12
"""Values this close, relatively, are tied: 0.1 + 0.1 + 0.1 meets a limit of 0.3, as 1 + 1 + 1 meets 3."""

MAX_VALUES = 1000
"""In the table of a discrete distribution."""
