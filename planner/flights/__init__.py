"""The day of the flight: who flies which UAV, what they report, and the plans that follow from it."""
