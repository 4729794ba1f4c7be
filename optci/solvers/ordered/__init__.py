"""The shortest tables for one parameter with ordered outcomes, which need no MILP."""
