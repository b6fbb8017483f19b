// A plan's map, Gantt chart and list of sorties all show one choice, which the address keeps.
import { FIT } from "../map/base.js";
import { drawMap, positionsIn } from "../map/layers.js";
import { followOnGantt } from "./gantt.js";
import { followOnMap } from "./overlay.js";
import { connectPlayer } from "./player.js";
import { followInList } from "./sorties.js";
import { View } from "./view.js";

function keepInAddress(view) {
  const read = () => {
    const { uav, sortie, point, time } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    view.choose({ uav, point, sortie: Number(sortie) || undefined });
    if (Number(time) >= 0) view.setTime(Number(time));
  };
  const discussion = document.getElementById("to-discussion");
  view.addEventListener("choice", () => {
    const key = ["point", "sortie", "uav"].find((each) => view.chosen?.[each] !== undefined);
    history.replaceState(null, "", key ? `#${new URLSearchParams({ [key]: view.chosen[key] })}` : location.pathname);
    // A comment is most likely about what was last chosen.
    discussion.search = key && key !== "uav" ? new URLSearchParams({ about: `${key}:${(key === "point" && view.points.get(view.chosen.point).partOf) || view.chosen[key]}` }) : "";
  });
  window.addEventListener("hashchange", read);
  if (location.hash) read();
}

function fitToChoice(view, { map, data, scene }) {
  let shown = "";
  view.addEventListener("choice", () => {
    const lit = view.sortiesOf(view.chosen);
    if (shown === String([...(lit ?? [])])) return;
    shown = String([...(lit ?? [])]);
    scene.show({ lit });
    const positions = lit ? [...lit].flatMap((sortie) => data.routes[sortie - 1].path) : positionsIn(data);
    map.fitBounds(positions, { ...FIT, padding: lit ? [110, 50] : FIT.padding, maxZoom: data.planar ? 7 : 18 });
  });
}

const drawn = drawMap((subject, isClick) => (isClick ? view.toggle(subject) : view.hover(subject)));
const view = new View(drawn.data);
fitToChoice(view, drawn);
followOnMap(view, drawn.map, drawn.data);
followInList(view, document.getElementById("sorties"));
followOnGantt(view, document.getElementById("gantt"), drawn.data.conflicts);
connectPlayer(view, drawn.data.clock);
keepInAddress(view);
document.addEventListener("keydown", ({ key }) => key === "Escape" && view.choose(null));
