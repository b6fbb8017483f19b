// The Mission tab: a labelled input for each of the scenario's settings.
import { element } from "../text.js";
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
    input.addEventListener("change", () => {
      const values = valuesOf(setting);
      if (column.parent) store.change({ [column.parent]: recordOf(settings.filter((each) => each.column.parent === column.parent)) });
      else store.change(column.kind === "moment" ? withZone(values.start, store.document) : values);
    });
  }
  form.addEventListener("submit", (event) => event.preventDefault());
  store.addEventListener("view", () => {
    for (const setting of settings) show(setting, store);
  });
}
