// Buttons that limit an import to the map's view. They name the field that holds it.
export function offerView(map) {
  for (const button of document.querySelectorAll("[data-within]")) {
    button.addEventListener("click", () => {
      const [field, view] = [document.getElementById(button.dataset.within), map.getBounds()];
      const edges = [view.getSouth(), view.getWest(), view.getNorth(), view.getEast()];
      field.value = "all" in button.dataset ? "" : edges.map((edge) => Number(edge.toPrecision(8))).join(",");
      field.form.submit();
    });
  }
}
