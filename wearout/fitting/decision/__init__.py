"""From fitted models and costs to a policy, its uncertainty and a forecast. ``_decide`` is the way in."""
