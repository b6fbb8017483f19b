from django.urls import include, path

from planner.server.health import healthz

urlpatterns = [
    path("", include("planner.pages.urls")),
    path("", include("planner.teams.urls")),
    path("", include("planner.maps.urls")),
    path("", include("planner.scenarios.urls")),
    path("", include("planner.runs.urls")),
    path("", include("planner.reviews.urls")),
    path("", include("planner.experiments.urls")),
    path("api/v1/", include("planner.api.urls")),
    path("healthz", healthz, name="healthz"),
]

handler400 = "planner.server.error_responses.bad_request"
handler500 = "planner.server.error_responses.server_error"
