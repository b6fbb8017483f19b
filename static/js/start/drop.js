// Sends the files that are chosen on Home, or dropped anywhere on it.
const form = document.getElementById("drop");
const { file: input, timezone } = form.elements;

function send() {
  timezone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (input.files.length) form.requestSubmit();
}

input.addEventListener("change", send);
// After Back, the same file must count as a change.
window.addEventListener("pageshow", () => form.reset());
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    form.classList.toggle("over", type === "dragover");
    if (type !== "drop") return;
    input.files = event.dataTransfer.files;
    send();
  });
}
