// Takes one measurement in a process of its own, so that no case inherits another's compiled code or heap.

const [file, name, options] = JSON.parse(process.argv[2]);
const measure = (await import(`./${file}.js`))[name];
process.stdout.write(JSON.stringify(await measure(options)), () => process.exit());
