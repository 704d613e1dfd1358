// Draws the widgets that our pages are made of: boxes, HTML, and modules with anywidget's interface.

export function widgetHost(send) {
  const models = new Map();
  const modules = new Map(); // by their source, which all panels share

  function moduleOf(source) {
    if (!modules.has(source)) modules.set(source, import(URL.createObjectURL(new Blob([source], { type: "text/javascript" }))));
    return modules.get(source);
  }

  function makeModel(id, state) {
    const listeners = new Map();
    const each = (events, action) => events.split(" ").forEach((event) => action(listeners.get(event) ?? listeners.set(event, new Set()).get(event)));
    const model = {
      get: (name) => state[name],
      set(name, value) {
        state[name] = value;
        tell(`change:${name}`);
      },
      on: (events, listener) => each(events, (known) => known.add(listener)),
      off: (events, listener) => each(events, (known) => known.delete(listener)),
      send: (content, _, buffers = []) => send(JSON.stringify({ id, content }), buffers),
    };
    const tell = (event, ...given) => [...(listeners.get(event) ?? [])].forEach((listener) => listener(...given));
    let started;
    return {
      model,
      tell,
      update(changes) {
        Object.assign(state, changes);
        Object.keys(changes).forEach((name) => tell(`change:${name}`));
      },
      start: () =>
        (started ??= moduleOf(state._esm).then(async ({ default: made }) => {
          const widget = typeof made === "function" ? await made() : made;
          await widget.initialize?.({ model });
          return widget;
        })),
    };
  }

  function follow(model, name, show, endings) {
    show();
    model.on(`change:${name}`, show);
    endings.push(() => model.off(`change:${name}`, show));
  }

  // Only those that changed, since a widget's script adds classes of its own.
  function followClasses(el, model, endings) {
    let before = [];
    follow(model, "_dom_classes", () => (el.classList.remove(...before), el.classList.add(...(before = model.get("_dom_classes")))), endings);
  }

  // A child that stays is not moved, or it would lose the focus.
  function followChildren(el, model, endings) {
    const views = new Map();
    function show() {
      const ids = model.get("children").map((reference) => reference.replace("IPY_MODEL_", ""));
      for (const [id, view] of views) if (!ids.includes(id)) (view.remove(), views.delete(id));
      ids.forEach((id, index) => {
        if (!views.has(id)) views.set(id, makeView(id));
        if (el.children[index] !== views.get(id).el) el.insertBefore(views.get(id).el, el.children[index] ?? null);
      });
    }
    el.classList.add("widget-box");
    follow(model, "children", show, endings);
    endings.push(() => views.forEach((view) => view.remove()));
  }

  function makeView(id) {
    const { model, start } = models.get(id);
    const [el, endings] = [document.createElement("div"), []];
    let isRemoved = false;
    followClasses(el, model, endings);
    if (model.get("children")) followChildren(el, model, endings);
    else if (model.get("_esm")) start().then((widget) => isRemoved || endings.push(widget.render({ model, el })));
    else follow(model, "value", () => (el.innerHTML = model.get("value")), endings);
    return { el, remove: () => ((isRemoved = true), el.remove(), endings.forEach((end) => end?.())) };
  }

  return function receive({ type, id, data }, buffers, place) {
    if (type === "show") place.append(makeView(id).el);
    else if (type === "comm_open") models.set(id, makeModel(id, data.state));
    else if (type === "comm_close") models.delete(id);
    else if (data.method === "update") models.get(id)?.update(data.state);
    else if (data.method === "custom") models.get(id)?.tell("msg:custom", data.content, buffers ?? []);
  };
}
