"""The fewest edits that give a formula the values that it should have. Knows trees and numbers, and no model."""
