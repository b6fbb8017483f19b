"""The plan that a thread is changing: its sorties and days, their times, and how to undo a change."""
