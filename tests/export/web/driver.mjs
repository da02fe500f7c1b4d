// Run flocks in the page's WebAssembly, as the JSON on standard input says, and print what they gave.
import { readFileSync } from "node:fs";

const { script, bundle, runs } = JSON.parse(readFileSync(0, "utf8"));
const { Flock, loadModel } = await import(`data:text/javascript,${encodeURIComponent(script)}`);
const flock = new Flock(await loadModel(bundle));
const results = [];
for (const calls of runs) {
  const answers = [];
  for (const [name, ...given] of calls) {
    try {
      answers.push((await flock[name](...given)) ?? null);
    } catch (error) {
      answers.push({ error: error.message });
    }
  }
  results.push(answers);
}
console.log(JSON.stringify(results, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
