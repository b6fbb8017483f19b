// The Gantt chart under the map: it dims all but the choice, and marks the visit in focus with its window.
import { element } from "../text.js";
import { scrollWithin } from "./sorties.js";

export function followOnGantt(view, root, conflicts) {
  const horizon = Number(root.querySelector("#time").max);
  const bars = new Map([...root.querySelectorAll(".bar")].map((bar) => [Number(bar.dataset.sortie), bar]));
  const [visitMark, windowMark] = ["visit-mark", "window-mark"].map((className) => element("div", { className }));

  const place = (mark, track, span) => {
    if (!span) return mark.remove();
    const [from, to] = span.map((minutes) => (100 * Math.min(minutes, horizon)) / horizon);
    Object.assign(mark.style, { left: `${from}%`, width: `${to - from}%` });
    track.append(mark);
  };
  const subjectAt = ({ target, clientX }) => {
    const bar = target.closest(".bar");
    if (!bar) return target.matches("[data-lane] > span") ? { uav: target.parentElement.dataset.lane } : null;
    const { left, width } = bar.parentElement.getBoundingClientRect();
    const [sortie, time] = [Number(bar.dataset.sortie), ((clientX - left) / width) * horizon];
    const isServed = (id) => view.points.get(id).span[0] <= time && time <= view.points.get(id).span[1];
    return { sortie, point: view.routes[sortie - 1].points.find(isServed) };
  };

  for (const { sorties, span } of conflicts) {
    for (const sortie of sorties) {
      const mark = element("div", { className: "conflict-mark", title: "A conflict. Click to go to that moment." });
      mark.addEventListener("click", () => view.setTime(span[0]));
      place(mark, bars.get(sortie).parentElement, span);
    }
  }

  const lanes = root.querySelector(".lanes");
  lanes.addEventListener("mousemove", (event) => view.hover(subjectAt(event)));
  lanes.addEventListener("mouseleave", () => view.hover(null));
  lanes.addEventListener("click", (event) => view.toggle({ ...subjectAt(event), point: undefined }));
  view.addEventListener("choice", () => {
    const lit = view.sortiesOf(view.chosen);
    for (const [sortie, bar] of bars) bar.classList.toggle("dimmed", Boolean(lit && !lit.has(sortie)));
    if (lit) scrollWithin(lanes, bars.get([...lit][0]).parentElement);
  });
  view.addEventListener("focus", () => {
    for (const [sortie, bar] of bars) bar.classList.toggle("lit", sortie === view.focus?.sortie);
    const point = view.points.get(view.focus?.point);
    place(windowMark, bars.get(point?.sortie)?.parentElement, point?.window);
    place(visitMark, bars.get(point?.sortie)?.parentElement, point?.span);
  });
  view.addEventListener("time", () => {
    root.classList.add("playing");
    root.style.setProperty("--now", `${(100 * view.time) / horizon}%`);
  });
}
