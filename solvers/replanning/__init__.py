"""New plans from an earlier one."""
