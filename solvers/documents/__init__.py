"""The scenario and the plan as people write them, and the words for what is wrong with one."""
