// Two libraries give up on a widget after two seconds and then never draw it. A busy device needs longer.
(() => {
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  // Only anywidget's limit on starting a widget. Our own server has its code in the bundle.
  const isAnywidgets = (milliseconds) => milliseconds === 2000 && /\/anywidget\/|\/voila\/bundle-/.test(new Error().stack);
  AbortSignal.timeout = (milliseconds) => timeout(isAnywidgets(milliseconds) ? 120000 : milliseconds);

  // The widget manager does not look again after its last pause, so a model that came just then is "not found".
  function waitForModels(manager) {
    const getModel = manager.get_model.bind(manager);
    manager.get_model = async (id) => {
      while (!manager.has_model(id) && !manager.restoredStatus) await new Promise((resume) => setTimeout(resume, 20));
      return getModel(id);
    };
  }
  let application;
  Object.defineProperty(window, "jupyterapp", {
    get: () => application,
    set(started) {
      application = started;
      if (started.widgetManager?.has_model) waitForModels(started.widgetManager);
    },
  });
})();
