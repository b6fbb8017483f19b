// Draws a scenario, and its plan if there is one. The data comes from planner/plan_layout/route_map.py.
import { element, readJson } from "../text.js";
import { ZONE_COLOUR, createMap, reachRing } from "./base.js";

const MAX_ARROWS = 400;

// Leaflet reads a string as HTML, so text goes in as elements.
function withTooltip(layer, lines, options = {}) {
  return layer.bindTooltip(() => element("div", {}, ...lines.map((line) => element("div", {}, line))), options);
}

function arrow(map, from, to, colour) {
  const [start, end] = [map.project(from), map.project(to)];
  if (start.distanceTo(end) < 36) return null;
  const head = document.createElement("span");
  head.style.background = colour;
  head.style.transform = `rotate(${Math.atan2(end.y - start.y, end.x - start.x)}rad)`;
  const icon = L.divIcon({ className: "arrow-marker", html: head, iconSize: [11, 11] });
  return L.marker(map.unproject(start.add(end).divideBy(2)), { icon, interactive: false, keyboard: false });
}

function addRoutes(map, group, routes, follow) {
  for (const [index, route] of routes.entries()) {
    const line = L.polyline(route.path, { color: route.colour, weight: 2, opacity: 0.85 });
    follow(withTooltip(line, route.lines, { sticky: true }), { sortie: index + 1 }).addTo(group);
  }
  const arrows = L.layerGroup().addTo(group);
  const redraw = () => {
    const view = map.getBounds();
    const markers = routes
      .flatMap(({ path, colour }) => path.slice(1).map((to, leg) => arrow(map, path[leg], to, colour)))
      .filter((marker) => marker && view.contains(marker.getLatLng()));
    arrows.clearLayers();
    markers.slice(0, MAX_ARROWS).forEach((marker) => arrows.addLayer(marker));
  };
  map.on("moveend", redraw);
  arrows.on("remove", () => map.off("moveend", redraw));
  redraw();
}

function addPoints(group, data, follow) {
  const size = Math.min(1, Math.max(0.4, Math.sqrt(200 / data.points.length)));
  const theme = getComputedStyle(document.documentElement);
  const [accent, bad] = ["--accent", "--bad"].map((name) => theme.getPropertyValue(name));
  for (const point of [...data.points].sort((a, b) => Boolean(a.colour) - Boolean(b.colour))) {
    const fill = point.colour ?? (data.planned ? null : point.warned ? bad : accent);
    const style = { color: fill ? "#fff" : "#8a97a4", fillColor: fill ?? "#fff", fillOpacity: 1, weight: 1 };
    const radius = size * (3 + 4.5 * Math.sqrt(point.weight));
    const marker = withTooltip(L.circleMarker(point.at, { radius, ...style }), point.lines);
    follow(marker, { sortie: point.sortie, point: point.id }).addTo(group);
  }
}

function addStations(group, stations) {
  for (const station of stations) {
    const html = element("span", {}, station.active || stations.length <= 20 ? station.label : "");
    const icon = L.divIcon({ className: `station-marker${station.active ? " active" : ""}`, html, iconSize: [13, 13] });
    const marker = L.marker(station.at, { icon, keyboard: false, zIndexOffset: station.active ? 2000 : 1000 });
    withTooltip(marker, station.lines).addTo(group);
  }
}

function addZones(map, zones) {
  for (const { ring, margin, lines } of zones) {
    if (margin) L.polygon(margin, { stroke: false, fillColor: ZONE_COLOUR, fillOpacity: 0.08, interactive: false }).addTo(map);
    withTooltip(L.polygon(ring, { color: ZONE_COLOUR, weight: 1, fillOpacity: 0.14 }), lines, { sticky: true }).addTo(map);
  }
}

function addWind(map, wind) {
  const pointer = element("span", { ariaHidden: true }, "↓");
  pointer.style.rotate = `${wind.from}deg`;
  const label = element("div", { className: "map-wind" }, pointer, `Wind ${wind.text}`);
  Object.assign(L.control({ position: "topleft" }), { onAdd: () => label }).addTo(map);
}

function addReach(map, { stations, reach, planar }) {
  const style = { color: "#5b6875", weight: 1, opacity: 0.5, dashArray: "4 5", interactive: false };
  for (const station of stations) L.polyline(reachRing(station.at, reach, planar), style).addTo(map);
}

// `onPointer` hears which sortie and point the pointer is over, or null, and whether it was clicked.
export function drawMap(onPointer = () => {}) {
  const data = readJson("map-data");
  const places = [...data.stations, ...data.points].map((place) => place.at);
  const turns = places.length ? data.routes.flatMap(({ path }) => path) : data.zones.flatMap(({ ring }) => ring);
  const map = createMap({ ...data, positions: [...places, ...turns] });
  const follow = (layer, subject) =>
    layer.on({ mouseover: () => onPointer(subject), mouseout: () => onPointer(null), click: () => onPointer(subject, true) });
  if (data.reach) addReach(map, data);
  if (data.wind) addWind(map, data.wind);
  addZones(map, data.zones);
  const group = L.layerGroup().addTo(map);
  const redraw = (newer) => {
    group.clearLayers();
    addRoutes(map, group, newer.routes, follow);
    addPoints(group, newer, follow);
    addStations(group, newer.stations);
  };
  redraw(data);
  return { map, data, redraw };
}
