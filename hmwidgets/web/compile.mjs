// For Node: turns each todo-NAME archive of the folder into done-NAME, with bytecode in place of source.
// The libraries lose their docstrings, which are a fifth of the download.
import { loadPyodide } from "./pyodide.mjs";

const pyodide = await loadPyodide({ env: { PYTHONHASHSEED: "0" } });
pyodide.mountNodeFS("/build", process.cwd());
const compileArchive = pyodide.runPython(`
import importlib.util, marshal, zipfile

def compile_archive(name):
    with zipfile.ZipFile(f"/build/todo-{name}") as source, zipfile.ZipFile(f"/build/done-{name}", "w") as target:
        for file in source.namelist():
            content = source.read(file)
            if file.endswith(".py"):
                code = compile(content, file, "exec", dont_inherit=True, optimize=0 if file.startswith("hmwidgets/") else 2)
                file, content = f"{file}c", importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)
            target.writestr(file, content)

compile_archive`);
process.argv.slice(2).forEach((name) => compileArchive(name));
