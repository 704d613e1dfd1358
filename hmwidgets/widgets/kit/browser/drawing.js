// Shows the SVG that Python draws. patch.js comes before this in one module.

export default {
  initialize: ({ model }) => keepListening(model),

  render({ model, el }) {
    const paint = painter(el.appendChild(document.createElement("div"))); // overlay.js adds marks beside it
    const draw = () => paint(model.get("markup"));
    el.classList.add("hm-chart");
    model.on("change:markup", draw);
    draw();
    return () => model.off("change:markup", draw);
  },
};
