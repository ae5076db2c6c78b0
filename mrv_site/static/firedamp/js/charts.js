// Draws each [data-chart]. Plotly is large, so only a page that has a chart fetches it.
(() => {
  const source = document.currentScript.dataset.plotly;
  let loading;

  function plotly() {
    loading ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: source });
      script.addEventListener("load", () => resolve(window.Plotly));
      script.addEventListener("error", reject);
      document.head.append(script);
    });
    return loading;
  }

  // A point links to a page of this site by holding its path as custom data.
  function linkOf({ points }) {
    const link = points[0]?.customdata;
    return typeof link === "string" && /^\/(?![/\\])/.test(link) ? link : null;
  }

  async function draw(element) {
    const { data, layout, config } = JSON.parse(element.dataset.chart);
    delete element.dataset.chart;
    const Plotly = await plotly();
    await Plotly.newPlot(element, data, layout, { displayModeBar: false, responsive: true, ...config });
    const point = (cursor) =>
      element.querySelectorAll(".nsewdrag").forEach((area) => (area.style.cursor = cursor));
    element.on("plotly_hover", (event) => point(linkOf(event) ? "pointer" : ""));
    element.on("plotly_unhover", () => point(""));
    element.on("plotly_click", (event) => linkOf(event) && location.assign(linkOf(event)));
  }

  // A chart inside a closed <details> has no width yet; it waits until that opens.
  const drawAll = () =>
    [...document.querySelectorAll("[data-chart]")]
      .filter((element) => !element.closest("details:not([open])"))
      .forEach(draw);

  document.addEventListener("htmx:afterSettle", drawAll);
  document.addEventListener("toggle", drawAll, true);
  document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
    if (target.matches?.(".js-plotly-plot")) window.Plotly.purge(target);
  });
  drawAll();
})();
