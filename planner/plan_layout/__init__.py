"""A plan as table rows and map layers, with its colours. Pages, charts and exports all start from these."""
