// The map of a page: its scene, with tooltips.
import { element, readJson } from "../text.js";
import { createMap } from "./base.js";
import { Scene } from "./scene.js";

function addWind(map, wind) {
  const pointer = element("span", { ariaHidden: true }, "↓");
  pointer.style.rotate = `${wind.from}deg`;
  const label = element("div", { className: "map-wind" }, pointer, `Wind ${wind.text}`);
  Object.assign(L.control({ position: "topleft" }), { onAdd: () => label }).addTo(map);
}

function addTooltip(map) {
  const tooltip = element("div", { className: "map-tooltip", hidden: true });
  map.getContainer().append(tooltip);
  return (lines, pixel) => {
    tooltip.hidden = !lines;
    if (!lines) return;
    tooltip.replaceChildren(...lines.map((line) => element("div", {}, line)));
    const [size, { offsetWidth: width, offsetHeight: height }] = [map.getSize(), tooltip];
    const left = pixel.x + 14 + width < size.x ? pixel.x + 14 : Math.max(0, pixel.x - 14 - width);
    tooltip.style.translate = `${left}px ${Math.max(0, Math.min(pixel.y + 8, size.y - height))}px`;
  };
}

// What the map must hold. Zones count only while there is nothing else, since one may be far larger than the mission.
export function positionsIn({ stations, points, shapes, routes, zones }) {
  const places = [...stations, ...points].map((place) => place.at).concat(shapes.flatMap(({ outline }) => outline));
  return places.length ? [...places, ...routes.flatMap(({ path }) => path)] : zones.flatMap(({ ring }) => ring);
}

// `onPointer` hears which sortie and point the pointer is over, or null, and whether it was clicked.
export function drawMap(onPointer = () => {}) {
  const data = readJson("map-data");
  const container = document.getElementById("map");
  const map = createMap({ ...data, positions: positionsIn(data) }, { scrollWheelZoom: Boolean(container.closest(".workspace")) });
  const [scene, showTooltip] = [new Scene(map, data), addTooltip(map)];
  if (data.wind) addWind(map, data.wind);
  let hovered = null;
  const point = (found, pixel, isClick = false) => {
    showTooltip(found?.lines, pixel);
    container.classList.toggle("pointing", Boolean(found?.subject));
    if (isClick || found?.lines !== hovered) onPointer(found?.subject ?? null, isClick);
    hovered = found?.lines;
  };
  map.on("mousemove click", ({ containerPoint, type }) => point(scene.find(containerPoint), containerPoint, type === "click"));
  map.on("mouseout movestart", () => point(null));
  container.scene = scene; // A canvas has no elements for a test or a benchmark to look at.
  return { map, data, scene };
}
