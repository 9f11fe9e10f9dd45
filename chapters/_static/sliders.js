// Draws each chart with sliders. Its specification, data included, is in the page.
for (const box of document.querySelectorAll(".fishbook-slider")) {
  const chart = JSON.parse(box.querySelector("script").textContent);
  const place = box.appendChild(document.createElement("div"));
  vegaEmbed(place, { ...chart, width: box.clientWidth }, { actions: false, renderer: "svg", mode: "vega-lite" }).then(
    ({ view }) => {
      // This also draws a chart that was folded away, and so had no width, when the page opened.
      new ResizeObserver(() => box.clientWidth && view.width(box.clientWidth).runAsync()).observe(box);
      // A slider over uneven values counts steps. Show the value itself, and say it to a screen reader.
      box.querySelectorAll("input[type=range]").forEach((input, i) => {
        const { name, values } = chart.usermeta.sliders[i];
        const shown = input.parentElement.appendChild(document.createElement("output"));
        const show = () => {
          shown.textContent = values[Math.round((input.value - input.min) / input.step)];
          input.setAttribute("aria-valuetext", shown.textContent);
        };
        input.parentElement.querySelector(".vega-bind-name").textContent = name;
        input.addEventListener("input", show);
        show();
      });
    },
  );
}
