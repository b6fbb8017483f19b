// Sends an offline map as soon as it is chosen.
import { post } from "../post.js";
import { element } from "../text.js";

const input = document.getElementById("mbtiles");
const { address, maxBytes } = input.dataset;

function tell(text, kind = "") {
  document.getElementById("upload-state").replaceChildren(element("p", { className: `notice ${kind}` }, text));
}

async function send(file) {
  if (file.size > Number(maxBytes)) return { message: `The map is larger than the limit of ${maxBytes / 2 ** 20} MB. Export a smaller area, or fewer zoom levels.` };
  tell(`Storing ${file.name}. A large map takes a minute.`);
  return post(`${address}?${new URLSearchParams({ name: file.name })}`, new Blob([file], { type: "application/octet-stream" }));
}

input.addEventListener("change", async () => {
  if (!input.files.length) return;
  input.disabled = true;
  const { message } = await send(input.files[0]);
  Object.assign(input, { disabled: false, value: "" });
  if (message) tell(message, "error");
  else location.reload();
});
