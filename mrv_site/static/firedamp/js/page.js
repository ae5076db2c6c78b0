// Behaviour that pages ask for with data attributes, as the security policy forbids inline handlers.
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const on = (type, selector, handle) =>
    document.addEventListener(type, (event) => {
      const target = event.target.closest?.(selector);
      if (target) handle(target, event);
    });

  function showNavigation(open) {
    document.body.classList.toggle("nav-open", open);
    document.querySelector("[data-nav-toggle]")?.setAttribute("aria-expanded", open);
    if (open) document.querySelector(".sidebar a")?.focus();
  }

  document.addEventListener("click", ({ target }) => {
    all("details.menu[open]").forEach((menu) => (menu.open = menu.contains(target)));
    if (target.closest("[data-nav-toggle]")) showNavigation(!document.body.matches(".nav-open"));
    else if (!target.closest(".sidebar")) showNavigation(false);
  });

  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    all("details.menu[open]").forEach((menu) => (menu.open = false));
    if (document.body.matches(".nav-open")) document.querySelector("[data-nav-toggle]").focus();
    showNavigation(false);
  });

  // Buttons stay enabled, because a disabled one would drop its name and value from the request.
  on("submit", "form", (form, event) => {
    if (event.defaultPrevented) return;
    if (form.hasAttribute("aria-busy")) event.preventDefault();
    else if (form.getAttribute("method") === "post") form.setAttribute("aria-busy", "true");
  });
  addEventListener("pageshow", () =>
    all("form[aria-busy]").forEach((form) => form.removeAttribute("aria-busy")),
  );

  on("change", "[data-autosubmit]", (_, { target }) => target.form.requestSubmit());
  // data-tick-all="checks" ticks every box named "checks", and shows whether all are ticked.
  on("change", "form:has([data-tick-all])", (form, { target }) => {
    const master = form.querySelector("[data-tick-all]");
    const boxes = all(`[name="${master.dataset.tickAll}"]`, form);
    if (target === master) boxes.forEach((box) => (box.checked = master.checked));
    master.checked = boxes.every((box) => box.checked);
    master.indeterminate = !master.checked && boxes.some((box) => box.checked);
  });
  on("click", "[data-copy]", async (button) => {
    const source = document.querySelector(button.dataset.copy);
    getSelection().selectAllChildren(source);
    await navigator.clipboard?.writeText(source.textContent.trim());
    if (navigator.clipboard) button.textContent = document.body.dataset.copied;
  });

  on("dragenter", ".dropzone", (zone) => zone.classList.add("dragging"));
  for (const type of ["dragleave", "drop"])
    on(type, ".dropzone", (zone) => zone.classList.remove("dragging"));
  on("change", ".dropzone", (zone, { target }) => {
    const names = [...target.files].map((file) => file.name).join(", ");
    all("output", zone).forEach((output) => (output.textContent = names));
  });

  // data-show-when="kind=flare,boiler" shows a field only for those values of the field "kind".
  function showRelevantFields() {
    for (const element of all("form [data-show-when]")) {
      const [name, values] = element.dataset.showWhen.split("=");
      const chosen = new FormData(element.closest("form")).getAll(name);
      const asked = !element.closest("form").querySelector(`[name="${name}"]`)?.closest("[hidden]");
      const hidden = !asked || !values.split(",").some((value) => chosen.includes(value));
      (element.closest(".field") ?? element).hidden = hidden;
    }
  }

  // data-fits='{"reading": {"rate": ["m3/h"], "amount": ["m3"]}}' swaps a suggested value for one
  // that fits the choice in the field "reading". Any other value was typed, and stays.
  on("change", "form select", (choice) => {
    for (const input of all("[data-fits]", choice.form)) {
      const values = JSON.parse(input.dataset.fits)[choice.name] ?? {};
      const fitting = values[choice.value];
      if (fitting && !fitting.includes(input.value) && Object.values(values).flat().includes(input.value))
        input.value = fitting[0];
    }
  });

  // On a phone, a list that is too wide becomes blocks. A grid of figures keeps its columns.
  function stackWideTables() {
    for (const table of all(".table-scroll > table:not(.pinned, .compact, .stacked)")) {
      const heads = table.tHead?.rows.length === 1 ? [...table.tHead.rows[0].cells] : [];
      const isTooWide = table.offsetWidth > table.parentElement.clientWidth + 1;
      if (!heads.length || !isTooWide || !matchMedia("(max-width: 600px)").matches) continue;
      for (const row of all("tbody tr", table).filter((each) => each.cells.length === heads.length))
        for (const cell of row.cells) {
          const head = heads[cell.cellIndex];
          if (!head.querySelector(".visually-hidden")) cell.dataset.column = head.textContent.trim();
        }
      table.classList.add("stacked");
    }
  }

  // Whatever scrolls must be reachable by keyboard.
  function focusScrollers() {
    stackWideTables();
    for (const box of all(".table-scroll, .equation"))
      if (box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight) box.tabIndex = 0;
  }

  // A panel that arrives between press and release would push the link away and lose the click.
  const pressed = () => document.querySelector("main :active");
  on("htmx:beforeSwap", "[hx-trigger=load]", async (slot, { detail }) => {
    if (!detail.shouldSwap || !pressed()) return;
    detail.shouldSwap = false;
    while (pressed()) await new Promise((resume) => setTimeout(resume, 100));
    htmx.swap(slot, detail.serverResponse, { swapStyle: slot.getAttribute("hx-swap") });
  });

  function prepare() {
    showRelevantFields();
    focusScrollers();
    // A finished job leads on to its result, and leaves no stop behind for the Back button.
    all("a[data-follow]").forEach((link) => location.replace(link.href));
  }

  document.addEventListener("change", showRelevantFields);
  document.addEventListener("htmx:afterSettle", prepare);
  document.addEventListener("toggle", focusScrollers, true);
  addEventListener("resize", focusScrollers);
  prepare();
  document.querySelector("[data-form-errors]")?.focus();

  const warning = document.getElementById("request-failed");
  for (const type of ["htmx:sendError", "htmx:responseError"])
    document.addEventListener(type, () => (warning.hidden = false));
  document.addEventListener("htmx:afterSwap", () => (warning.hidden = true));
})();
