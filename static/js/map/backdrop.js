// Coastline, hills, grid lines and a scale bar, which give a map its bearings with no tiles.
import { addCanvas } from "./canvas.js";

// The coastline is good to a kilometre or two. Closer in than this, it would put places on the wrong side of the shore.
const LAST_COAST_ZOOM = 10;

function roundStep(atMost) {
  const power = 10 ** Math.floor(Math.log10(atMost));
  return power * [5, 2, 1].find((factor) => factor * power <= atMost * 1.000001);
}

function linesBetween(low, high, pixels) {
  const step = roundStep(((high - low) * 170) / pixels);
  const decimals = Math.max(0, -Math.floor(Math.log10(step)));
  const first = Math.ceil(low / step);
  const count = Math.min(Math.floor(high / step) - first + 1, 50);
  return Array.from({ length: count }, (_, index) => ({ value: (first + index) * step, decimals }));
}

function label({ value, decimals }, planar, positive, negative) {
  if (planar) return value.toFixed(decimals);
  const wrapped = L.Util.wrapNum(value, [-180, 180], true);
  return `${Math.abs(wrapped).toFixed(decimals)}°${wrapped < 0 ? negative : positive}`;
}

function paintGraticule(map, planar, pen, size) {
  const bounds = map.getBounds();
  pen.font = "11px system-ui, sans-serif";
  const rule = (box, text, x, y, hasRoom) => {
    pen.fillStyle = "#1c273314";
    pen.fillRect(...box);
    pen.fillStyle = "#5b6875";
    if (hasRoom) pen.fillText(text, x, y);
  };
  for (const line of linesBetween(bounds.getWest(), bounds.getEast(), size.x)) {
    const { x } = map.latLngToContainerPoint([bounds.getSouth(), line.value]);
    rule([x, 0, 1, size.y], label(line, planar, "E", "W"), x + 4, size.y - 5, x < size.x - 50);
  }
  for (const line of linesBetween(bounds.getSouth(), bounds.getNorth(), size.y)) {
    const { y } = map.latLngToContainerPoint([line.value, bounds.getWest()]);
    rule([0, y, size.x, 1], label(line, planar, "N", "S"), 5, y - 4, y > 14 && y < size.y - 20);
  }
}

// Each ring becomes a path in the pixels of zoom 0, so that one transform draws it at any zoom.
async function loadLand() {
  const { rings, perDegree } = await (await fetch(new URL("../../data/land.json", import.meta.url))).json();
  return rings.map((steps) => {
    const [path, bounds] = [new Path2D(), L.bounds([])];
    for (let index = 0, east = 0, north = 0; index < steps.length; index += 2) {
      [east, north] = [east + steps[index], north + steps[index + 1]];
      const point = L.CRS.EPSG3857.latLngToPoint(L.latLng(north / perDegree, east / perDegree), 0);
      path.lineTo(point.x, point.y);
      bounds.extend(point);
    }
    return { path, bounds };
  });
}

function paintLand(map, land, pen, size) {
  pen.fillStyle = "#e8f0f6";
  pen.fillRect(0, 0, size.x, size.y);
  const scale = 2 ** map.getZoom();
  const corner = map.getPixelBounds().min.divideBy(scale);
  const extent = size.divideBy(scale);
  // The world repeats every 256 pixels, which is what lets the map cross the antimeridian.
  for (let copy = Math.floor(corner.x / 256) - 1; (copy - 1) * 256 < corner.x + extent.x; copy++) {
    const origin = corner.subtract([copy * 256, 0]);
    const view = L.bounds(origin, origin.add(extent));
    const visible = new Path2D();
    for (const ring of land) if (view.intersects(ring.bounds)) visible.addPath(ring.path);
    pen.save();
    pen.transform(scale, 0, 0, scale, -origin.x * scale, -origin.y * scale);
    Object.assign(pen, { fillStyle: "#fafaf7", strokeStyle: "#b4c2cd", lineWidth: 0.8 / scale });
    pen.fill(visible, "evenodd");
    pen.stroke(visible);
    pen.restore();
  }
}

function paintRelief(map, { corners }, image, pen) {
  const [from, to] = corners.map((corner) => map.latLngToContainerPoint(corner));
  pen.drawImage(image, from.x, from.y, to.x - from.x, to.y - from.y);
}

export function addBackdrop(map, planar, relief) {
  const shading = new Image();
  let land = null;
  let isRequested = false;
  const repaint = addCanvas(map, "backdrop", (pen, size) => {
    if (!size.x || !size.y) return;
    if (!planar && map.getZoom() <= LAST_COAST_ZOOM) {
      if (land) paintLand(map, land, pen, size);
      else if (!isRequested) loadLand().then((rings) => (land = rings)).then(repaint, () => {});
      isRequested = true;
    }
    if (shading.naturalWidth) paintRelief(map, relief, shading, pen);
    paintGraticule(map, planar, pen, size);
  });
  if (relief) Object.assign(shading, { onload: repaint, src: relief.image });
}

const PlanarScale = L.Control.Scale.extend({
  _updateMetric(span) {
    const step = roundStep(span);
    this._updateScale(this._mScale, `${Number(step.toPrecision(1))} ${step === 1 ? "unit" : "units"}`, step / span);
  },
});

export function addScale(map, planar) {
  new (planar ? PlanarScale : L.Control.Scale)({ imperial: false, position: "bottomright" }).addTo(map);
}
