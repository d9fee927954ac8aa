// The parts under test ask nothing of a host, so each action is accepted and dropped.
const actions = new Proxy({}, { get: () => () => {} });

export default {
  entries: ["test/assembly/**/*.spec.ts"],
  include: [],
  disclude: [/node_modules/],
  outputBinary: false,
  async instantiate(memory, createImports, instantiate, binary) {
    return instantiate(binary, createImports({ env: { memory }, picket: actions }));
  },
};
