import type { Point, Waypoint } from "../../base/model.js";
import { requireSimplePolygon } from "../../base/polygon.js";
import type { Place } from "../../plan/design/problem.js";
import { isFile, type ScenarioContext } from "../scenario/context.js";
import type { FileReference } from "../scenario/values.js";

/** Reads a shape's file at once, and puts off a shape that is written out until every file has been read. */
export class Shapes {
  constructor(private readonly context: ScenarioContext) {}

  toMetres([x, y, z]: Place): Place {
    const point = this.context.inputs.toMetres([x, y]);
    return z === undefined ? point : [...point, z];
  }

  /** Each is an outer ring, then its holes. */
  polygons(shape: Point[] | FileReference): () => Point[][][] {
    const { inputs } = this.context;
    if (!isFile(shape)) return () => [[shape.map((corner) => inputs.toMetres(corner))]];
    const [file, options] = this.context.file(shape);
    const polygons = inputs.polygons(file, options);
    const describe = (point: Point): string => String(inputs.toSource(point).map((value) => +value.toPrecision(10)));
    polygons.forEach(([outer], i) =>
      requireSimplePolygon(outer, polygons.length > 1 ? `${file}: polygon ${i + 1}` : file, describe),
    );
    return () => polygons;
  }

  lines(shape: Place[] | FileReference): () => Place[][] {
    if (!isFile(shape)) return () => [shape.map((place) => this.toMetres(place))];
    const lines = this.context.inputs.lines(...this.context.file(shape));
    return () => lines;
  }

  places(shape: Place[] | FileReference): () => Place[] {
    if (!isFile(shape)) return () => shape.map((place) => this.toMetres(place));
    const { sensors } = this.context.inputs.nodes(...this.context.file(shape));
    return () => sensors.map(({ x, y, z = 0 }) => [x, y, z]);
  }

  path(shape: Waypoint[] | FileReference, key: PropertyKey[]): () => Waypoint[] {
    if (!isFile(shape)) return () => shape.map(([t, ...place]) => [t, ...this.toMetres(place)]);
    const [file, options] = this.context.file(shape);
    const tracks = this.context.inputs.targets(file, options);
    if (tracks.length !== 1) this.context.refuse(key, `${file} has ${tracks.length} tracks, and a carrier follows one`);
    return () => tracks[0].path;
  }
}
