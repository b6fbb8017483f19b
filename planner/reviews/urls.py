from django.urls import path

from planner.reviews import views

urlpatterns = [
    path("runs/<int:run_id>/comments/", views.comment, name="run-comment"),
    path("runs/<int:run_id>/review/", views.decide, name="run-review"),
    path("runs/<int:run_id>/approve-own/", views.approve_own, name="run-approve-own"),
]
