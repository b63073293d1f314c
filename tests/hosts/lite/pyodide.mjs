// Run stand_in.py in Pyodide. Usage: node pyodide.mjs PYODIDE_FOLDER MAIN_PY < calls
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";

const [folder, mainScript] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")));
const pyodide = await loadPyodide({ stdout: console.error });
await pyodide.loadPackage(["numpy", "pandas"], { messageCallback() {} });
pyodide.FS.writeFile("stand_in.py", readFileSync(new URL("stand_in.py", import.meta.url)));
const report = pyodide.pyimport("stand_in").report;
process.stdout.write(report(readFileSync(mainScript, "ascii"), await text(process.stdin)));
