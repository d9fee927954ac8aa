import type { RunningStation, StationOptions } from "../io/station/types.js";

/** Starts the base station with its page, as `picket station` does. Its packages are only loaded by a call. */
export async function startStation(scenarioFile: string, options: StationOptions): Promise<RunningStation> {
  const [{ openStation }, { liveHtml }] = await Promise.all([
    import("../io/station/open.js"),
    import("./live-html.js"),
  ]);
  return openStation(scenarioFile, options, liveHtml());
}
