export type { Crossing } from "./crossing.js";
export { coverageOverTime, type CoverageSample, type FlightOptions } from "./flights.js";
export {
  assessCoverage,
  type Bottleneck,
  type Coverage,
  type CoverageDistances,
  CoverageMonitor,
  type CoveragePath,
} from "./monitor.js";
