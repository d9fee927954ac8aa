import type { Track, Waypoint } from "../../base/model.js";
import { layOut } from "../../plan/layout.js";
import { clipPath } from "../../plan/tracking/path.js";
import type { Deployment } from "../../station/deployment.js";
import { numberFor, type Survey } from "../../station/survey.js";
import { deploymentOf } from "../deployment.js";
import type { NodeSpec, Scenario, Sensing } from "../scenario.js";
import { LIMITS } from "./limits.js";
import { sensesHeights } from "./sensing/heights.js";
import { recordedTracks, Recording } from "./sensing/recording.js";
import { type Walk, walksOf } from "./wanderers.js";

export interface PlacedNode extends NodeSpec {
  index: number;
  address: number;
  range: number;
}

/** Of a run without end, generated targets are drawn for at most this many seconds at the start. */
const FORESEEN_SECONDS = 600;

/** A scenario made definite: every node placed, every target's path drawn, and the duration known. */
export class Site {
  /** Where they truly are. `survey` has the places that they are told. */
  readonly nodes: readonly PlacedNode[];
  /** In a run without end these paths change: see `World.reroute`. */
  readonly tracks: readonly Track[];
  /** How generated targets go on from what has been drawn of their paths, by their index in `tracks`. */
  readonly walks: readonly Walk[];
  /** Those of `tracks`, and then of recorded targets whose paths are unknown. */
  readonly targetIds: readonly string[];
  readonly recording: Recording | undefined;
  /** Of a run without end: the first stretch, by which its warnings are judged. */
  readonly duration: number;
  /** Whether sensing looks at z. */
  readonly spatial: boolean;
  /** The part of it that the base station is given. */
  readonly deployment: Deployment;
  /** Where radios that are not nodes stand. They are numbered after the nodes. */
  readonly otherRadios: readonly { x: number; y: number; z?: number }[];
  private readonly mains: ReadonlySet<string>;

  constructor(
    readonly scenario: Scenario,
    readonly endless = false,
  ) {
    const layout = layOut(scenario.nodes, scenario.seed);
    this.deployment = deploymentOf(scenario, layout);
    // After a spread, V8 would give each node a hidden class of its own, and every read of one would be slow.
    this.nodes = this.survey.nodes.map(({ index, address, range }) =>
      Object.assign({}, layout[index], { index, address, range }),
    );
    this.mains = new Set(scenario.mains);
    this.otherRadios = scenario.hostile ?? [];
    this.duration = this.findDuration();
    const { replay } = scenario.sensing;
    this.walks = walksOf(scenario, this.nodes);
    const drawn = this.drawTracks();
    const ids = new Set(drawn.map(({ id }) => id));
    this.tracks = drawn.concat(recordedTracks(replay ?? []).filter(({ id }) => !ids.has(id)));
    this.targetIds = [...new Set([...this.tracks.map(({ id }) => id), ...(replay ?? []).map(({ target }) => target)])];
    this.recording = replay && this.indexRecording(replay);
    this.spatial = sensesHeights(scenario);
  }

  get survey(): Survey {
    return this.deployment.survey;
  }

  /** The joules that a node can spend: Infinity on mains. */
  capacityOf({ id, joules }: NodeSpec): number {
    return this.mains.has(id) ? Infinity : (joules ?? this.scenario.battery.joules);
  }

  private findDuration(): number {
    const { targets, duration, sensing } = this.scenario;
    const ends = [
      ...(Array.isArray(targets) ? targets.map(({ path }) => path[path.length - 1][0]) : []),
      ...(sensing.replay ?? []).map(({ t }) => t),
    ];
    const seconds = duration ?? ends.reduce((a, b) => Math.max(a, b), 0);
    if (this.endless && seconds <= 0) return FORESEEN_SECONDS;
    if (this.endless && !Array.isArray(targets)) return Math.min(seconds, FORESEEN_SECONDS);
    if (seconds <= 0) this.survey.refuse("duration", "is needed, as no target's track says when the run ends");
    if (seconds > LIMITS.durationSeconds) {
      const hint = duration === undefined ? "; the targets' times must count from the start of the run" : "";
      this.survey.refuse("duration", `${seconds} s is over the limit of ten years${hint}`);
    }
    return seconds;
  }

  private indexRecording(rows: NonNullable<Sensing["replay"]>): Recording {
    const nodeIndices = new Map(this.nodes.map(({ id, index }) => [id, index]));
    const recording = new Recording(rows, nodeIndices, new Map(this.targetIds.map((id, i) => [id, numberFor(i)])));
    if (!recording.isEmpty) return recording;
    const examples = rows.length > 0 ? `: it names "${rows[0].node}", and they are like "${this.nodes[0].id}"` : "";
    return this.survey.refuse("sensing.replay", `no reading is by one of the nodes${examples}`);
  }

  private drawTracks(): Track[] {
    const { targets } = this.scenario;
    if (Array.isArray(targets)) {
      return this.endless ? targets.map((track) => ({ ...track, path: [...track.path] })) : targets;
    }
    let budget = LIMITS.generatedWaypoints;
    return this.walks.map((walk, i) => {
      const id = `t${i + 1}`;
      const path: Waypoint[] = [];
      do {
        if (--budget < 0)
          this.survey.refuse("targets", `their paths are over the limit of ${LIMITS.generatedWaypoints} waypoints`);
        path.push(walk.next().value);
      } while (path[path.length - 1][0] < this.duration);
      if (this.endless) return { id, path };
      const last = path.length - 1;
      const [time, x, y] = clipPath(path.slice(-2), 0, this.duration)[1];
      path[last] = [time, x, y];
      return { id, path };
    });
  }
}
