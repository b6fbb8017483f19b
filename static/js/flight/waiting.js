// With no flight to show, earlier taps still go out, and an approval reloads the page.
import { Outbox } from "./outbox.js";

new Outbox(document.getElementById("pilot"));
