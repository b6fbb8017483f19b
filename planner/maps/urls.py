from django.urls import path

from planner.maps import views

urlpatterns = [
    path("maps/", views.map_list, name="map-list"),
    path("maps/<int:map_id>/remove/", views.remove, name="map-remove"),
    path("maps/<int:map_id>/<int:zoom>/<int:x>/<int:y>", views.tile, name="map-tile"),
    path("teams/<int:team_id>/maps/", views.upload, name="map-upload"),
    path("teams/<int:team_id>/background/", views.choose, name="map-background"),
]
