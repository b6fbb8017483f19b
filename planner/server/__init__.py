"""What applies to every request: its size limit, error responses, template filters, and the health check."""
