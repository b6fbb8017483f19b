// Paints the focus, and the UAVs at the chosen moment, over the map.
import { addCanvas } from "../map/canvas.js";

const FOCUS = "#e08a00";

// Null while the sortie is not in the air.
function positionAt({ path, times }, time) {
  if (time < times[0][0] || time > times.at(-1)[0]) return null;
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

export function followOnMap(view, map, { routes, points }) {
  const positions = new Map(points.map(({ id, at }) => [id, at]));
  const pixel = (position) => map.latLngToContainerPoint(position);
  const repaint = addCanvas(map, "places", (pen) => {
    const route = view.hovered?.sortie === view.chosen?.sortie ? null : routes[view.hovered?.sortie - 1];
    if (route) {
      Object.assign(pen, { strokeStyle: `${route.colour}59`, lineWidth: 9, lineJoin: "round" }).beginPath();
      for (const { x, y } of route.path.map(pixel)) pen.lineTo(x, y);
      pen.stroke();
    }
    const position = positions.get(view.focus?.point);
    if (position) circle(pen, pixel(position), 12, { strokeStyle: FOCUS, lineWidth: 3 });
    for (const each of view.time === null ? [] : routes) {
      const at = positionAt(each, view.time);
      if (!at) continue;
      const centre = pixel(at);
      circle(pen, centre, 9, { fillStyle: "#fff", strokeStyle: each.colour, lineWidth: 5 });
      if (routes.length > 30) continue;
      Object.assign(pen, { font: "600 12px system-ui, sans-serif", fillStyle: each.colour, strokeStyle: "#fff", lineWidth: 3 });
      for (const write of ["strokeText", "fillText"]) pen[write](each.uav.slice(0, 20), centre.x + 14, centre.y - 8);
    }
  });
  for (const type of ["focus", "time"]) view.addEventListener(type, repaint);
}
