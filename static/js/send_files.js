// Sends large files as soon as they are chosen, end to end as one body, and reloads the page if they are taken.
import { post } from "./post.js";
import { element } from "./text.js";

function tell(text, kind = "") {
  document.getElementById("upload-state").replaceChildren(element("p", { className: `notice ${kind}` }, text));
}

// `queryFor` gives the query's pairs, or else text that says why the files are refused.
export function sendOnChoice(input, queryFor) {
  input.addEventListener("change", async () => {
    const files = [...input.files];
    if (!files.length) return;
    const query = queryFor(files);
    input.disabled = true;
    tell(`Storing ${files.map(({ name }) => name).join(", ")}. A large file takes a minute.`);
    const body = new Blob(files, { type: "application/octet-stream" });
    const { message } = typeof query === "string" ? { message: query } : await post(`${input.dataset.address}?${new URLSearchParams(query)}`, body);
    Object.assign(input, { disabled: false, value: "" });
    if (message) tell(message, "error");
    else location.reload();
  });
}
