// The Mission tab: a labelled input for each of the scenario's settings.
import { count, element } from "../text.js";
import { columnsOf } from "./columns.js";

function inputFor(column) {
  const name = column.parent ? `${column.parent}.${column.field}` : column.field;
  const shared = { name, id: `setting-${name}` };
  if (column.options) return element("select", shared, ...column.options.map(([value, label]) => new Option(label, value)));
  const type = { flag: "checkbox", moment: "datetime-local" }[column.kind] ?? "text";
  return element("input", { ...shared, type, placeholder: column.placeholder, autocomplete: "off" });
}

function valuesOf({ column, input }) {
  return column.read(column.isFlag ? input.checked : input.value);
}

// A record, such as the wind, exists once something is typed into it. A choice alone does not make one.
function recordOf(parts) {
  const given = Object.entries(Object.assign({}, ...parts.map(valuesOf))).filter(([, value]) => value !== null);
  return parts.some(({ column, input }) => !column.options && input.value.trim()) ? Object.fromEntries(given) : null;
}

// A first start brings the browser's time zone. One that came with an offset and no zone keeps that offset.
function withZone(start, before) {
  if (!start || before.timezone) return { start };
  const offset = before.start?.match(/T.*(Z|[-+]\d\d(?::?\d\d)?)$/)?.[1];
  return offset ? { start: start + offset } : { start, timezone: Intl.DateTimeFormat().resolvedOptions().timeZone };
}

const windowsOf = (point) => point.windows ?? (point.window ? [point.window] : []);

// No window can open before minute 0, so keeping clock times changes these for good.
function cutWarning(points, before, start) {
  const minutesOf = (moment) => 60 * Number(moment.slice(11, 13)) + Number(moment.slice(14, 16));
  const cut = points.filter((point) => windowsOf(point).some(([opens]) => opens < minutesOf(start) - minutesOf(before)));
  if (!cut.length) return "";
  return ` If they keep their clock times, the windows of ${count(cut.length, "point")} lose what lies before the new start, and one that has closed by then falls on the next day.`;
}

// Resolves to the points as they are to be, or to null if the start is not to move after all.
async function pointsAfterMove(store, start) {
  const { document: { points }, findings: { labels, start: before } } = store;
  const windows = points.filter((point) => windowsOf(point).length);
  if (!(before && start && windows.length) || before.slice(11, 16) === start.slice(11, 16)) return points;
  const dialog = document.getElementById("moved-start");
  const inClockTime = (window) => window.map((edge) => labels.get(edge) ?? edge);
  const example = `${windows[0].name ?? windows[0].id}, from ${inClockTime(windowsOf(windows[0])[0]).join(" to ")}`;
  dialog.querySelector("p").textContent = `It was ${before.slice(11, 16)}, and is now ${start.slice(11, 16)}. There are windows on ${count(windows.length, "point")}, such as ${example}.${cutWarning(windows, before, start)}`;
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  if (dialog.returnValue !== "stay") return dialog.returnValue ? points : null;
  // The server reads these as it would typed times, against the new start.
  return points.map((point) => ({ ...point, ...(point.window && { window: inClockTime(point.window) }), ...(point.windows && { windows: point.windows.map(inClockTime) }) }));
}

async function moveStart(store, start) {
  const points = await pointsAfterMove(store, start);
  if (points) store.change({ ...withZone(start, store.document), points });
  else store.announce();
}

function show({ column, input }, store) {
  const owner = column.parent ? store.document[column.parent] : store.document;
  input.ariaInvalid = store.findings.cellProblems.has(`.${input.name}`);
  if (input === document.activeElement || (column.options && !owner)) return;
  const value = column.show(owner ?? {});
  if (column.isFlag) input.checked = Boolean(value);
  else input.value = column.kind === "moment" && value ? store.findings.start || value : value;
}

export function connectSettings(store, form) {
  const settings = columnsOf(store, "mission").map((column) => ({ column, input: inputFor(column) }));
  for (const setting of settings) {
    const { column, input } = setting;
    const label = element("label", { htmlFor: input.id }, column.title);
    form.append(element("div", { className: "field" }, label, input, element("p", { className: "hint" }, column.help)));
    // A date field reports a change with each digit that is typed.
    input.addEventListener(column.kind === "moment" ? "blur" : "change", () => {
      const values = valuesOf(setting);
      if (column.parent) store.change({ [column.parent]: recordOf(settings.filter((each) => each.column.parent === column.parent)) });
      else if (column.kind !== "moment") store.change(values);
      else if ((values.start ?? "") !== store.findings.start) store.asking = moveStart(store, values.start);
    });
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  store.addEventListener("view", () => {
    for (const setting of settings) show(setting, store);
  });
}
