"""The web application, for a WSGI server."""

import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")
application = get_wsgi_application()
import_module(settings.ROOT_URLCONF)  # Once, before the server forks, and not in each of its processes.
