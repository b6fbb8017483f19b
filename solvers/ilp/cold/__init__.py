"""Plans for a cold run, from the model's own relaxation and from small parts of it. No ant colony takes part."""
