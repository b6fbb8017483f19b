// Fills a form's fields from the chosen aircraft. A figure that it lacks is emptied, for the user to give.
for (const select of document.querySelectorAll("[data-presets]")) {
  const scope = select.closest("[data-aircraft]");
  select.addEventListener("change", () => {
    for (const [key, value] of Object.entries(JSON.parse(select.value || "{}"))) {
      const input = scope.querySelector(`[name="${key}"], [name$="-${key}"]`);
      if (input) input.value = value ?? "";
    }
    for (const caution of scope.querySelectorAll("[data-caution]")) caution.textContent = select.title;
  });
}
