// Shows the best plan so far on the map, while the search runs.
import { drawMap } from "../map/layers.js";

const PAUSE = 500;

const { scene } = drawMap();
const address = document.querySelector("[data-best-so-far]").dataset.bestSoFar;

async function look(seen = "") {
  const began = performance.now();
  // The page's other poll says so if the server has gone.
  const answer = await fetch(`${address}?seen=${encodeURIComponent(seen)}`).then((response) => response.json()).catch(() => ({}));
  if (answer.map) scene.show({ data: answer.map });
  // A large map takes the server's time, which the search needs more.
  setTimeout(look, PAUSE + 4 * (performance.now() - began), answer.seen ?? seen);
}

look();
