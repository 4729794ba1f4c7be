"""What every layer stands on: the `results`, the `parts` of a measure, and `running` things."""
