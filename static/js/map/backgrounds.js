// The choice of what lies under a map: nothing, one of the team's own maps, or a tile server's.
import { post } from "../post.js";
import { element, readJson } from "../text.js";

function layerOf({ url, bounds, minZoom = 0, maxZoom = 19 }) {
  // Further out than this, shrinking its coarsest tiles would take thousands of them.
  const zooms = { minNativeZoom: minZoom, maxNativeZoom: maxZoom, minZoom: Math.max(0, minZoom - 2), maxZoom: 20 };
  return L.tileLayer(url, { ...zooms, bounds, referrerPolicy: "origin" });
}

export function addBackgrounds(map) {
  const { backgrounds, chosen, address } = readJson("map-backgrounds");
  if (!backgrounds.length) return;
  const options = [{ key: "plain", name: "Plain" }, ...backgrounds].map(({ key, name }) => new Option(name, key, false, key === chosen));
  const select = element("select", { className: "map-switch", ariaLabel: "Map background" }, ...options);
  const credit = element("span", { className: "map-credit" });
  let layer = null;
  const show = () => {
    const background = backgrounds.find(({ key }) => key === select.value);
    const { attribution = "", link } = background ?? {};
    layer?.remove();
    layer = background && layerOf(background).addTo(map);
    credit.replaceChildren(link ? element("a", { href: link, target: "_blank", rel: "noopener" }, attribution) : attribution);
    map.getContainer().classList.toggle("tiled", Boolean(background));
  };
  select.addEventListener("change", () => {
    show();
    post(address, { background: select.value });
  });
  L.DomEvent.disableClickPropagation(select);
  Object.assign(L.control({ position: "topright" }), { onAdd: () => select }).addTo(map);
  Object.assign(L.control({ position: "bottomright" }), { onAdd: () => credit }).addTo(map);
  show();
}
