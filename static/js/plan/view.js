// What a plan's page is showing: a choice, whatever the pointer is over, and a moment of the mission.
// A subject is null, or has some of `uav`, `sortie` (its number in the plan) and `point` (an id).
export class View extends EventTarget {
  chosen = null;
  hovered = null;
  time = null; // Until the slider has been touched.

  constructor({ routes, points }) {
    super();
    Object.assign(this, { routes, points: new Map(points.map((point) => [point.id, point])) });
  }

  get focus() {
    return this.hovered ?? this.chosen;
  }

  // The numbers of the sorties that a subject stands for, or null for all.
  sortiesOf(subject) {
    if (subject?.sortie) return new Set([subject.sortie]);
    return subject?.uav ? new Set(this.routes.flatMap(({ uav }, index) => (uav === subject.uav ? [index + 1] : []))) : null;
  }

  hover(subject) {
    this.hovered = this.#completed(subject);
    this.dispatchEvent(new Event("focus"));
  }

  choose(subject) {
    this.chosen = this.#completed(subject);
    for (const type of ["choice", "focus"]) this.dispatchEvent(new Event(type));
  }

  // A second click steps back: from a point to its sortie, and from anything else to the whole plan.
  toggle(subject) {
    const wanted = this.#completed(subject);
    const isSame = ["uav", "sortie", "point"].every((key) => wanted?.[key] === this.chosen?.[key]);
    this.choose(!isSame ? wanted : wanted?.point === undefined ? null : { sortie: wanted.sortie });
  }

  setTime(time) {
    this.time = time;
    this.dispatchEvent(new Event("time"));
  }

  // It may come from an address, and name something that the plan does not have.
  #completed(subject) {
    const point = this.points.get(subject?.point);
    const ofUav = this.sortiesOf({ uav: subject?.uav });
    const sortie = point?.sortie ?? subject?.sortie ?? (ofUav?.size === 1 ? [...ofUav][0] : undefined);
    const route = this.routes[sortie - 1];
    if (route) return { uav: route.uav, sortie, point: point?.id };
    return point ? { point: point.id } : ofUav?.size ? { uav: subject.uav } : null;
  }
}
