// Hands each widget its part of a message, as if that had come on its own.

const decoder = new TextDecoder();

async function deliver(manager, changes, buffers) {
  const waiting = [...buffers];
  for (const { id, state, texts } of changes) {
    for (const name of texts) state[name] = decoder.decode(waiting.shift());
    const model = await manager.get_model(id);
    for (const [name, value] of Object.entries(state)) {
      const deserialize = model.constructor.serializers?.[name]?.deserialize; // a whole state names its layout
      if (deserialize) state[name] = await deserialize(value, manager);
    }
    model.set_state(state);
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
