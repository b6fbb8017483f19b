import { drawMap } from "./layers.js";
import { offerView } from "./view_choice.js";

offerView(drawMap().map);
