// Hands each widget its part of a message, as if that had come on its own.

const decoder = new TextDecoder();

async function deliver(manager, changes, buffers) {
  const waiting = [...buffers];
  for (const { id, state, texts } of changes) {
    for (const name of texts) state[name] = decoder.decode(waiting.shift());
    (await manager.get_model(id)).set_state(state);
  }
}

export default {
  initialize({ model }) {
    if (!document.body.dataset.voila || !model.widget_manager) return;
    keepListening(model);
    let delivered = Promise.resolve();
    model.on("msg:custom", ({ changes }, buffers) => {
      delivered = delivered.then(() => deliver(model.widget_manager, changes, buffers)).catch(console.error);
    });
    model.send({});
  },
};
