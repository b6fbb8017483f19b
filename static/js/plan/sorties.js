// The list of UAVs and their sorties. Under the chosen one, it lists what that does.
import { element } from "../text.js";

export function scrollWithin(container, child) {
  const [outer, inner] = [container, child].map((each) => each.getBoundingClientRect());
  if (inner.top < outer.top || inner.bottom > outer.bottom) container.scrollTop += inner.top - outer.top;
}

function subjectOf(target) {
  const { uav, sortie, point } = target.closest("[data-uav], [data-sortie], [data-point]")?.dataset ?? {};
  return uav || sortie || point ? { uav, point, sortie: Number(sortie) || undefined } : null;
}

function line(subject, ...children) {
  const button = element("button", {}, ...children);
  Object.assign(button.dataset, subject);
  return element("li", {}, button);
}

function profileOf({ box, caption, ...lines }, colour) {
  const drawn = (tag, attributes, ...children) => {
    const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.append(...children);
    return made;
  };
  const shapes = Object.entries(lines).map(([name, points]) => drawn("polyline", { class: name, points }));
  const picture = drawn("svg", { class: "paper", viewBox: box, color: colour, role: "img", "aria-label": "Profile of ground, flight and ceiling" }, ...shapes);
  return element("figure", { className: "profile" }, picture, element("figcaption", { className: "muted" }, caption));
}

function detailsOf(view, { uav, sortie }) {
  const muted = (text) => element("span", { className: "muted num" }, text);
  if (!sortie) {
    const lines = [...view.sortiesOf({ uav })].map((number, index) => {
      const [, span, , totals] = view.routes[number - 1].lines;
      return line({ sortie: number }, element("span", {}, `${index + 1}. ${span}`), muted(totals));
    });
    return [element("ol", {}, ...lines)];
  }
  const { points, lines, profile, colour } = view.routes[sortie - 1];
  const visits = points.map((id, index) => {
    const { label, time, notes } = view.points.get(id);
    const name = element("span", {}, `${index + 1}. ${label}`, notes ? element("span", { className: "hint pilot-notes" }, notes) : "");
    return line({ point: id }, name, muted(time));
  });
  return [element("p", { className: "muted" }, `${lines.slice(1).join(". ")}.`), profile ? profileOf(profile, colour) : "", element("ol", {}, ...visits)];
}

export function followInList(view, root) {
  const details = element("div", { className: "details", id: "details" });
  let shown = "";
  for (const type of ["mouseover", "focusin"]) root.addEventListener(type, ({ target }) => view.hover(subjectOf(target)));
  for (const type of ["mouseleave", "focusout"]) root.addEventListener(type, () => view.hover(null));
  root.addEventListener("click", ({ target }) => subjectOf(target) && view.toggle(subjectOf(target)));
  view.addEventListener("choice", () => {
    const { uav, sortie, point } = view.chosen ?? {};
    const owner = [...root.querySelectorAll("[data-uav]")].find(({ dataset }) => dataset.uav === uav)?.parentElement;
    if (!owner) details.remove();
    else if (shown !== `${uav} ${sortie}`) {
      const hadFocus = details.contains(document.activeElement);
      details.replaceChildren(...detailsOf(view, view.chosen));
      if (details.parentElement !== owner) owner.append(details);
      if (hadFocus) details.querySelector("button").focus({ preventScroll: true });
      scrollWithin(root.firstElementChild, owner);
    }
    shown = `${uav} ${sortie}`;
    for (const button of root.querySelectorAll("button")) {
      const own = subjectOf(button);
      button.ariaPressed = own.point ? own.point === point : own.sortie ? own.sortie === sortie : own.uav === uav;
    }
  });
  view.addEventListener("focus", () => {
    const { sortie, point } = view.hovered ?? {};
    for (const button of root.querySelectorAll("button:not([data-uav])")) {
      const own = subjectOf(button);
      button.classList.toggle("lit", own.point ? own.point === point : own.sortie === sortie);
    }
  });
}
