"""From syntax to meaning: which symbol is which, what is a function, and how far a sum reaches."""
