export { readOrLibrary } from "./or-library.js";
export { readProblem, type ProblemFile } from "./problem.js";
export { billCsv, designJson, scenarioYaml } from "./write.js";
