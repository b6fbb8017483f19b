// Paints over the map: the focus, the conflicts, and the UAVs at the chosen moment.
import { ZONE_COLOUR } from "../map/base.js";
import { addCanvas } from "../map/canvas.js";

const FOCUS = "#e08a00";
const MAX_NAMED = 30;

// Null while the sortie is not in the air.
function positionAt({ path, times }, time) {
  if (time < times[0][0] || time > times.at(-1)[1]) return null;
  const next = times.findIndex(([, leave]) => leave >= time);
  if (time >= times[next][0]) return path[next];
  const share = (time - times[next - 1][1]) / (times[next][0] - times[next - 1][1]);
  return path[next].map((end, axis) => path[next - 1][axis] + share * (end - path[next - 1][axis]));
}

function circle(pen, { x, y }, radius, style) {
  Object.assign(pen, style).beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  if (style.fillStyle) pen.fill();
  pen.stroke();
}

function paintConflicts(pen, pixel, { routes, conflicts }, time) {
  const end = Math.max(...routes.map(({ times }) => times.at(-1)[1]));
  for (const { sorties, span } of conflicts) {
    // Played back, a conflict of seconds would pass between two frames.
    const isNow = time !== null && span[0] - end / 200 <= time && time <= span[1] + end / 200;
    const at = positionAt(routes[sorties[0] - 1], isNow ? Math.min(Math.max(time, span[0]), span[1]) : (span[0] + span[1]) / 2);
    if (at) circle(pen, pixel(at), isNow ? 22 : 11, { strokeStyle: ZONE_COLOUR, lineWidth: 2, ...(isNow && { fillStyle: `${ZONE_COLOUR}40` }) });
  }
}

function paintUavs(pen, pixel, routes, time) {
  const flying = routes.map((route) => ({ ...route, at: positionAt(route, time) })).filter(({ at }) => at);
  for (const { at, colour, uav } of flying) {
    const centre = pixel(at);
    circle(pen, centre, 9, { fillStyle: "#fff", strokeStyle: colour, lineWidth: 5 });
    if (flying.length > MAX_NAMED) continue;
    Object.assign(pen, { font: "600 12px system-ui, sans-serif", fillStyle: colour, strokeStyle: "#fff", lineWidth: 3 });
    for (const write of ["strokeText", "fillText"]) pen[write](uav.slice(0, 20), centre.x + 14, centre.y - 8);
  }
}

export function followOnMap(view, map, data) {
  const pixel = (position) => map.latLngToContainerPoint(position);
  const repaint = addCanvas(map, "places", (pen) => {
    const route = view.hovered?.sortie === view.chosen?.sortie ? null : data.routes[view.hovered?.sortie - 1];
    if (route) {
      Object.assign(pen, { strokeStyle: `${route.colour}59`, lineWidth: 9, lineJoin: "round" }).beginPath();
      for (const { x, y } of route.path.map(pixel)) pen.lineTo(x, y);
      pen.stroke();
    }
    const point = view.points.get(view.focus?.point);
    if (point) circle(pen, pixel(point.at), 12, { strokeStyle: FOCUS, lineWidth: 3 });
    paintConflicts(pen, pixel, data, view.time);
    if (view.time !== null) paintUavs(pen, pixel, data.routes, view.time);
  });
  for (const type of ["focus", "time"]) view.addEventListener(type, repaint);
}
