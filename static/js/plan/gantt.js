// Marks the focus and the chosen moment on a Gantt chart. Plain elements do it: redrawing a large chart takes too long.
import { element } from "../text.js";

// The box round the bars of the focus, in the chart's own units. A point's box leaves out the flight to it.
function extentOf(chart, { sortie, point }) {
  const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const trace of chart.data.filter(({ customdata, name }) => customdata && !(point && name === "Flight"))) {
    trace.customdata.forEach(([ownSortie, ownPoint], bar) => {
      if (point ? ownPoint !== point : ownSortie !== sortie) return;
      [box.left, box.right] = [Math.min(box.left, trace.base[bar]), Math.max(box.right, trace.base[bar] + trace.x[bar])];
      [box.top, box.bottom] = [Math.min(box.top, trace.y[bar] - trace.width / 2), Math.max(box.bottom, trace.y[bar] + trace.width / 2)];
    });
  }
  return box.left <= box.right ? box : null;
}

function place(chart, mark, box, margin) {
  const [area, origin] = [chart.querySelector(".nsewdrag"), chart].map((part) => part.getBoundingClientRect());
  const [[start, end], [bottom, top]] = [chart.layout.xaxis.range, chart.layout.yaxis.range];
  mark.hidden = !box || box.right < start || box.left > end;
  if (mark.hidden) return;
  const x = (time) => area.left - origin.left + ((Math.min(Math.max(time, start), end) - start) / (end - start)) * area.width;
  const y = (value) => area.top - origin.top + ((value - top) / (bottom - top)) * area.height;
  const [upper, lower] = [y(box.top ?? top), y(box.bottom ?? bottom)];
  Object.assign(mark.style, { left: `${x(box.left) - margin}px`, top: `${upper - margin}px`, height: `${lower - upper + 2 * margin}px` });
  if (margin) mark.style.width = `${x(box.right) - x(box.left) + 2 * margin}px`;
}

export function followOnChart(view, chart) {
  const [mark, now] = ["chart-mark", "chart-now"].map((className) => element("div", { className, hidden: true }));
  const showFocus = () => {
    // By point, a sortie's rows lie among the others', so no one box holds them.
    const focus = chart.id === "gantt" || view.focus?.point ? view.focus : null;
    place(chart, mark, focus && extentOf(chart, focus), 3);
  };
  const showTime = () => place(chart, now, view.time === null ? null : { left: view.time, right: view.time }, 0);
  const subjectOf = ({ points: [{ customdata }] }) => (customdata ? { sortie: customdata[0], point: customdata[1] || undefined } : null);
  const connect = () => {
    chart.append(mark, now);
    chart.on("plotly_hover", (event) => view.point(subjectOf(event)));
    chart.on("plotly_unhover", () => view.point(null));
    chart.on("plotly_click", (event) => view.point(subjectOf(event), true));
    for (const show of [showFocus, showTime]) {
      chart.on("plotly_afterplot", show);
      show();
    }
    view.addEventListener("focus", showFocus);
    view.addEventListener("time", showTime);
  };
  chart.addEventListener("drawn", connect, { once: true });
}
