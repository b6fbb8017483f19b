// Places labels so that none covers another, or a marker. One that finds no room is left out.
const CELL = 48;
const HEIGHT = 14;
const MAX_CHARACTERS = 28;

function* cellsOf({ left, top, right, bottom }) {
  for (let x = Math.floor(left / CELL); x <= right / CELL; x++) {
    for (let y = Math.floor(top / CELL); y <= bottom / CELL; y++) yield `${x} ${y}`;
  }
}

function overlap(one, other) {
  return one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;
}

export class Labels {
  written = [];
  #taken = new Map();

  constructor(pen, size) {
    Object.assign(this, { pen, size });
  }

  reserve(box) {
    for (const cell of cellsOf(box)) {
      if (!this.#taken.has(cell)) this.#taken.set(cell, []);
      this.#taken.get(cell).push(box);
    }
  }

  reserveRound({ x, y }, radius) {
    this.reserve({ left: x - radius, right: x + radius, top: y - radius, bottom: y + radius });
  }

  write(name, { x, y }, radius, { colour, weight = 400 }) {
    const { pen } = this;
    const letters = [...name];
    const text = letters.length > MAX_CHARACTERS ? `${letters.slice(0, MAX_CHARACTERS - 1).join("")}…` : name;
    pen.font = `${weight} 12px system-ui, sans-serif`;
    const [width, gap] = [pen.measureText(text).width, radius + 3];
    const corners = [
      [x + gap, y - HEIGHT / 2],
      [x - gap - width, y - HEIGHT / 2],
      [x - width / 2, y - gap - HEIGHT],
      [x - width / 2, y + gap],
    ];
    const boxes = corners.map(([left, top]) => ({ left, top, right: left + width, bottom: top + HEIGHT }));
    const box = boxes.find((each) => this.#isFree(each));
    if (!box) return;
    this.reserve(box);
    this.written.push({ text, ...box });
    Object.assign(pen, { fillStyle: colour, strokeStyle: "#fffffff0", lineWidth: 3, lineJoin: "round", textBaseline: "middle" });
    for (const draw of ["strokeText", "fillText"]) pen[draw](text, box.left, box.top + HEIGHT / 2);
  }

  #isFree(box) {
    if (box.left < 0 || box.top < 0 || box.right > this.size.x || box.bottom > this.size.y) return false;
    return ![...cellsOf(box)].some((cell) => this.#taken.get(cell)?.some((other) => overlap(box, other)));
  }
}
