"""From text to clauses of nested groups, scripts and operators. No symbol has a meaning yet."""
