// The plant's panel fetches itself again. A display on a wall must never pass old values off as new.
(() => {
  const isPanel = ({ detail }) => detail.elt?.id === "plant" || detail.target?.id === "plant";
  let focusedLink;

  for (const type of ["htmx:sendError", "htmx:responseError", "htmx:timeout"])
    document.addEventListener(type, (event) => {
      if (!isPanel(event)) return;
      document.querySelector("#plant .plant-offline").hidden = false;
      document.getElementById("request-failed").hidden = true;
    });

  document.addEventListener("htmx:beforeSwap", (event) => {
    if (!isPanel(event) || !event.detail.shouldSwap) return;
    const { target, xhr } = event.detail;
    // A session that has ended is answered with the sign-in page.
    if (new URL(xhr.responseURL).pathname !== target.getAttribute("hx-get")) {
      event.detail.shouldSwap = false;
      location.reload();
    }
    focusedLink = target.contains(document.activeElement) && document.activeElement.href;
  });

  document.addEventListener("htmx:afterSettle", () => {
    const links = [...document.querySelectorAll("#plant a")];
    links.find((link) => link.href === focusedLink)?.focus({ preventScroll: true });
    focusedLink = undefined;
  });
})();
