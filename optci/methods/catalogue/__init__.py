"""Every method and test, and which of them serves a study."""
