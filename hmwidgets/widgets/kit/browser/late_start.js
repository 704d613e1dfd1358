// anywidget drops every message to a widget that took two seconds to start, as on a busy device. Its page
// would go on showing an old result. This hands such a widget its messages again, and asks for what it missed.

function keepListening(proxy) {
  let model;
  proxy.on("change:hm_probe", (changed) => (model = changed)); // the one way from the proxy to its model
  proxy.set("hm_probe", Math.random());
  model?._handle_comm_msg?.({ content: { data: {} } }).catch(() => {
    const plainWidget = Object.getPrototypeOf(Object.getPrototypeOf(model));
    model.comm?.on_msg(plainWidget._handle_comm_msg.bind(model));
    model.comm?.send({ method: "request_state" }, model.callbacks());
  });
}

