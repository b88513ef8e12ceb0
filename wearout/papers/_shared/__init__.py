"""Steps, readings and true formulas that several papers have in common. It imports no paper."""
