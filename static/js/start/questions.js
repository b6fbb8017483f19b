// Keeps the map and the remarks in step with the answers. A click on the map is one more answer: a station.
import { drawMap } from "../map/layers.js";
import { offerView } from "../map/view_choice.js";
import { element, readJson } from "../text.js";

const form = document.getElementById("questions");
const { map, scene } = drawMap();
offerView(map);

// So that a reload asks for the kept answers. It would else post again the older ones that made this page.
history.replaceState(null, "", location.href);

// These change which questions there are, and so need the whole page.
function isStructural(input) {
  return input.type === "file" || input.closest("[data-reading]");
}

form.addEventListener("change", ({ target }) => {
  if (isStructural(target)) form.submit();
  else if (!target.matches("[data-consent]")) htmx.trigger(form, "answered");
});

map.on("click", ({ latlng }) => {
  const { lat, lng } = scene.data.planar ? latlng : latlng.wrap();
  const value = [lat, lng].map((each) => Number(each.toPrecision(7))).join(" ");
  document.getElementById("clicks").append(element("input", { type: "hidden", name: "click", value }));
  htmx.trigger(form, "answered");
});

document.addEventListener("htmx:afterSettle", () => scene.show({ data: readJson("map-data") }));
document.querySelector(".notice.error, .errorlist")?.scrollIntoView({ block: "nearest" });
