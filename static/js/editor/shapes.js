// Rows that have corners in place of a position: a zone's polygon, and a point's line or area.
import { trace } from "./zones.js";

const KEYS = ["polygon", "area", "line"];

export const shapeKey = (row) => KEYS.find((key) => Array.isArray(row[key]));
export const cornersOf = (row) => row[shapeKey(row)];
export const isShapeTool = (tool) => KEYS.includes(tool);

export function paintShape(pen, { row, outline }, colour) {
  trace(pen, outline);
  Object.assign(pen, { fillStyle: `${colour}1c`, strokeStyle: colour, lineWidth: row.area ? 1.5 : 2.5, lineJoin: "round" });
  if (row.area) pen.closePath();
  if (row.area) pen.fill();
  pen.stroke();
}
