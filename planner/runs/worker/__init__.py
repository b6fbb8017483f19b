"""What runs in a Celery worker, and in the process that supervises it."""
