// Values that make sense for one parameter make none for the next, so each brings its own.
import { readJson } from "./text.js";

const suggested = readJson("suggested-values");
const { parameter, values } = document.querySelector(".sweep-form").elements;

parameter.addEventListener("change", () => {
  values.value = suggested[parameter.value];
});
