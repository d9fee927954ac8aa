// The parts under test ask nothing of a host, so each action is accepted and dropped.
const names = ["send", "timer", "radio", "sample", "sensor", "move", "halt", "store", "report", "measure"];
const actions = Object.fromEntries(names.map((name) => [name, () => {}]));

export default {
  entries: ["test/assembly/**/*.spec.ts"],
  include: [],
  disclude: [/node_modules/],
  outputBinary: false,
  async instantiate(memory, createImports, instantiate, binary) {
    return instantiate(binary, createImports({ env: { memory }, picket: actions }));
  },
};
