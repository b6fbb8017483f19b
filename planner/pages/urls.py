from django.urls import path

from planner.pages import exports, flight, home, manual, pilot, run, run_progress, scenario, start

urlpatterns = [
    path("", home.home, name="home"),
    path("start/", start.receive, name="start"),
    path("start/<uuid:upload_id>/", start.questions, name="start-questions"),
    path("manual/", manual.page, name="manual"),
    path("manual/<slug:name>/", manual.page, name="manual-page"),
    path("manual/images/<slug:name>.png", manual.picture, name="manual-picture"),
    path("scenarios/<int:scenario_id>/", scenario.detail, name="scenario-detail"),
    path("scenarios/<int:scenario_id>/edit/", scenario.edit, name="scenario-edit"),
    path("scenarios/<int:scenario_id>/pilot/", pilot.page, name="pilot"),
    path("scenarios/<int:scenario_id>/pilot/state/", pilot.state, name="pilot-state"),
    path("runs/<int:run_id>/marks/", pilot.mark, name="run-mark"),
    path("runs/<int:run_id>/pilots/", flight.assign, name="run-assign"),
    path("runs/<int:run_id>/from-now/", flight.replan_from_now, name="run-from-now"),
    path("runs/<int:run_id>/tomorrow/", flight.tomorrow, name="run-tomorrow"),
    path("runs/<int:run_id>/", run.detail, name="run-detail"),
    *(path(f"runs/<int:run_id>/{tab}/", run.detail, {"tab": tab}, f"run-{tab}") for tab in run.TABS if tab != "plan"),
    path("runs/<int:run_id>/progress/", run_progress.progress, name="run-progress"),
    path("runs/<int:run_id>/best-so-far/", run_progress.best_so_far, name="run-best-so-far"),
    path("runs/<int:run_id>/follow-ups/", run_progress.follow_ups, name="run-follow-ups"),
    path("runs/<int:run_id>/export/", exports.choose, name="run-exports"),
    path("runs/<int:run_id>/export/<slug:export>/", exports.download, name="run-export"),
]
