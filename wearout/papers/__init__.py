"""The five built-in papers, each a data file in the paper's own order and notation."""
