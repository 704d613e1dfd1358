// Starts Python, and passes messages between it and the page.

// Pyodide fetches its own files, so counting them means standing in for fetch. That also mends a host's wrong type for .wasm.
function countDownloads() {
  const plainFetch = fetch;
  self.fetch = async (address, options) => {
    const response = await plainFetch(address, options);
    if (!response.ok) throw new Error(`Not loaded: ${new URL(address).pathname}`);
    const counter = new TransformStream({
      transform: (chunk, stream) => (postMessage({ loaded: chunk.length }), stream.enqueue(chunk)),
    });
    const headers = String(address).endsWith(".wasm") ? { "Content-Type": "application/wasm" } : {};
    return new Response(response.body.pipeThrough(counter), { headers });
  };
}

async function start({ folder, name, lock }) {
  navigator.locks?.request(lock, () => (postMessage({ isLocked: true }), new Promise(() => {})));
  countDownloads();
  const bytesOf = async (file) => new Uint8Array(await (await fetch(folder + file)).arrayBuffer());
  const loading = Promise.all([import(`${folder}pyodide.js`), import(`${folder}pyodide.asm.js`)]).then(
    ([{ loadPyodide }, module]) => loadPyodide({ indexURL: folder, createPyodideModule: module.default }),
  );
  const [pyodide, numpy, packages] = await Promise.all([loading, bytesOf("numpy.zip"), bytesOf("packages.zip")]);
  self.pyodide = pyodide; // for the browser's console
  postMessage({ done: 0.8 });
  pyodide.unpackArchive(numpy, "zip", { extractDir: "/numpy" });
  pyodide.FS.writeFile("/packages.zip", packages);
  pyodide.runPython(`
import gc, sys, zipimport

class Importer(zipimport.zipimporter):
    def get_filename(self, module):  # Python's own unpacks and loads the whole module to answer this
        ending = "/__init__.py" if self.is_package(module) else ".py"
        return f"{self.archive}/{module.replace('.', '/')}{ending}"

sys.path_hooks.insert(0, Importer)
sys.path_importer_cache.clear()
sys.path[:0] = "/packages.zip", "/numpy"
gc.disable()  # a start makes many objects and no garbage
import numpy`);
  postMessage({ done: 0.9 });
  const receive = pyodide.runPython(`
from pyodide.ffi import to_js
from hmwidgets.web import kernel

def connect(name, post):
    receive = kernel.start(name, lambda text, buffers: post(text, to_js(buffers) if buffers else None))
    gc.enable()
    return lambda text, buffers: receive(text, [buffer.to_bytes() for buffer in buffers])

connect`)(name, (text, buffers) => postMessage({ text, buffers }));
  onmessage = ({ data }) => receive(data.text, data.buffers);
}

onmessage = ({ data }) => start(data).catch((error) => postMessage({ failure: String(error) }));
