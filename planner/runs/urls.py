from django.urls import path

from planner.runs.views import actions, compare, history, replanning

urlpatterns = [
    path("runs/", history.run_list, name="run-list"),
    path("runs/compare/", compare.comparison, name="run-compare"),
    path("runs/<int:run_id>/stop/", actions.stop, name="run-stop"),
    path("runs/<int:run_id>/again/", actions.again, name="run-again"),
    path("runs/<int:run_id>/replan/", replanning.replan, name="run-replan"),
    path("runs/<int:run_id>/prove/", replanning.prove, name="run-prove"),
    path("runs/<int:run_id>/require/", replanning.require, name="run-require"),
    path("runs/<int:run_id>/probe/", replanning.probe, name="run-probe"),
    path("runs/<int:run_id>/apply/", replanning.apply, name="run-apply"),
    path("runs/<int:run_id>/by-hand/", replanning.by_hand, name="run-by-hand"),
    path("runs/<int:run_id>/by-hand/edit/", replanning.edit, name="run-edit"),
    path("runs/<int:run_id>/delete/", actions.delete, name="run-delete"),
    path("runs/<int:run_id>/input/", actions.download_input, name="run-input"),
]
