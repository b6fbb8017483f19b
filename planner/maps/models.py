from django.contrib.postgres.fields import ArrayField
from django.db import models

from planner.teams.models import Membership, Team

MAX_NAME_LENGTH = 60


class OfflineMap(models.Model):
    team = models.ForeignKey(Team, models.CASCADE, related_name="maps")
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    attribution = models.CharField(max_length=300, blank=True)
    min_zoom = models.PositiveSmallIntegerField(default=0)
    max_zoom = models.PositiveSmallIntegerField(default=0)
    bounds = ArrayField(models.FloatField(), size=4, default=list)  # South, west, north and east.
    size = models.BigIntegerField(default=0)  # Of all its tiles, in bytes.

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name


class Tile(models.Model):
    offline_map = models.ForeignKey(OfflineMap, models.CASCADE, related_name="tiles", db_index=False)
    zoom = models.PositiveSmallIntegerField()
    x = models.PositiveIntegerField()
    y = models.PositiveIntegerField()  # From the north, as web maps count.
    image = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(name="tile_unique", fields=["offline_map", "zoom", "x", "y"])]

    def __str__(self) -> str:
        return f"{self.zoom}/{self.x}/{self.y}"


class ChosenBackground(models.Model):
    membership = models.OneToOneField(Membership, models.CASCADE, primary_key=True, related_name="+")
    key = models.CharField(max_length=20)  # "plain", "online", or the id of an offline map.

    def __str__(self) -> str:
        return self.key
