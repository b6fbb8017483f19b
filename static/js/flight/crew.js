// The Flight tab follows the pilots' marks, but never swaps a list away while someone is choosing from it.
const REFRESH_MS = 10_000;

setInterval(() => {
  const day = document.querySelector("#day[hx-get]");
  if (day && !document.hidden && !day.querySelector("select:focus")) htmx.trigger(day, "refresh");
}, REFRESH_MS);

document.addEventListener("change", ({ target }) => target.matches("#crew select") && target.form.requestSubmit());
