"""The parts of a measure: its quantity and scale, its sample space, and its parameter."""
