// A table marked data-grid takes a block of cells pasted from a spreadsheet, and Enter moves down.
(() => {
  function neighbour(input, down, right) {
    const cell = input.closest("td");
    const row = cell.closest("table").rows[cell.parentElement.rowIndex + down];
    return row?.cells[cell.cellIndex + right]?.querySelector("input");
  }

  document.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (!event.target.matches("[data-grid] input") || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const cells = text
      .split(/\r?\n/)
      .flatMap((line, down) =>
        line.split("\t").map((value, right) => [neighbour(event.target, down, right), value.trim()]),
      );
    // A block that does not fit was aimed at the wrong cell, and part of it would be lost unseen.
    const fits = cells.every(([input, value]) => input || !value);
    event.target.setCustomValidity(fits ? "" : "The pasted block does not fit the grid from this cell.");
    event.target.reportValidity();
    event.target.addEventListener("blur", () => event.target.setCustomValidity(""), { once: true });
    if (fits) cells.forEach(([input, value]) => input && (input.value = value));
  });

  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !event.target.matches("[data-grid] input")) return;
    event.preventDefault();
    neighbour(event.target, event.shiftKey ? -1 : 1, 0)?.select();
  });
})();
