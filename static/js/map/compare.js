// The map of a comparison, on which one plan at a time can stand out.
import { drawMap } from "./layers.js";

const { data, scene } = drawMap();

document.getElementById("shown").addEventListener("change", ({ target }) => {
  const sorties = data.routes.flatMap(({ run }, index) => (run === target.value ? [index + 1] : []));
  scene.show({ lit: target.value ? new Set(sorties) : null });
});
