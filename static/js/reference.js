// With no validator address, Swagger UI asks nothing of the internet.
const domNode = document.getElementById("reference");
// Its own markup has no landmarks above the routes, and skips a level of headings.
function onComplete() {
  for (const [part, ariaLabel] of [[".information-container", "About"], [".scheme-container", "Token"]]) Object.assign(domNode.querySelector(part), { role: "region", ariaLabel });
  for (const heading of domNode.querySelectorAll(".opblock-tag")) heading.ariaLevel = 2;
  for (const heading of domNode.querySelectorAll("h4")) heading.ariaLevel = 2;
}

SwaggerUIBundle({ domNode, onComplete: () => requestAnimationFrame(onComplete), url: domNode.dataset.schema, validatorUrl: null, docExpansion: "list", defaultModelsExpandDepth: 0 });
