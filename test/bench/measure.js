// One case in a process of its own, so that none inherits another's compiled code or heap. A case returns its
// figure, or a function that takes one more short measurement each time that it is called.

const [file, name, options] = JSON.parse(process.argv[2]);
const result = await (await import(`./${file}.js`))[name](options);
const repeats = typeof result === "function";
process.on("message", async () => process.send({ figure: repeats ? await result() : result, repeats }));
process.on("disconnect", () => process.exit());
process.send("ready");
