import { sendOnChoice } from "../send_files.js";

const input = document.getElementById("mbtiles");
const maxBytes = Number(input.dataset.maxBytes);
const tooLarge = `The map is larger than the limit of ${maxBytes / 2 ** 20} MB. Export a smaller area, or fewer zoom levels.`;

sendOnChoice(input, ([{ name, size }]) => (size > maxBytes ? tooLarge : { name }));
