"""From what an assessment found of each weld to its verdict."""
