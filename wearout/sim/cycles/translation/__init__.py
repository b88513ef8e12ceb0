"""From a user's function to machine code, with checks that can name the line of a mistake."""
