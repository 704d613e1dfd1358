// Hands each widget its part of a message, as if that had come on its own.

async function deliver(manager, changes) {
  for (const { id, state } of changes) (await manager.get_model(id)).set_state(state);
}

export default {
  initialize({ model }) {
    if (!document.body.dataset.voila || !model.widget_manager) return;
    keepListening(model);
    let delivered = Promise.resolve();
    model.on("msg:custom", ({ changes }) => {
      delivered = delivered.then(() => deliver(model.widget_manager, changes)).catch(console.error);
    });
    model.send({});
  },
};
