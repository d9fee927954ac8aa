import type { Point } from "../../base/model.js";

/** WGS 84. */
const EQUATOR_METRES = 6378137;
const FLATTENING = 1 / 298.257223563;
const ECCENTRICITY = Math.sqrt(FLATTENING * (2 - FLATTENING));
const RADIANS = Math.PI / 180;

const flatteningTerm = (latitude: number): number => ECCENTRICITY * Math.atanh(ECCENTRICITY * Math.sin(latitude));

/** The sine and cosine of the latitude on a sphere onto which the ellipsoid maps with its angles kept. */
function conformal(latitude: number): [sin: number, cos: number] {
  const isometric = Math.asinh(Math.tan(latitude)) - flatteningTerm(latitude);
  return [Math.tanh(isometric), 1 / Math.cosh(isometric)];
}

/**
 * The oblique stereographic projection of the ellipsoid: x east and y north of an origin, in metres. Circles stay
 * circles, and lengths at distance d from the origin are too long by about (d / 2R)².
 */
export class Projection {
  private readonly sin: number;
  private readonly cos: number;
  private readonly diameter: number;

  constructor(readonly origin: Point) {
    const latitude = origin[1] * RADIANS;
    [this.sin, this.cos] = conformal(latitude);
    const parallel = (EQUATOR_METRES * Math.cos(latitude)) / Math.sqrt(1 - (ECCENTRICITY * Math.sin(latitude)) ** 2);
    this.diameter = (2 * parallel) / this.cos;
  }

  /** Centred on the mean direction of the points, which is right across the date line too. */
  static around(longitudes: number[], latitudes: number[]): Projection {
    let [x, y, z] = [0, 0, 0];
    longitudes.forEach((longitude, i) => {
      if (Number.isNaN(longitude + latitudes[i])) return;
      x += Math.cos(latitudes[i] * RADIANS) * Math.cos(longitude * RADIANS);
      y += Math.cos(latitudes[i] * RADIANS) * Math.sin(longitude * RADIANS);
      z += Math.sin(latitudes[i] * RADIANS);
    });
    // Rounded, so that the order of the rows does not move it.
    const degrees = (radians: number): number => Number((radians / RADIANS).toFixed(6));
    return new Projection([degrees(Math.atan2(y, x)), degrees(Math.atan2(z, Math.hypot(x, y)))]);
  }

  toMetres(longitude: number, latitude: number): Point {
    const [sin, cos] = conformal(latitude * RADIANS);
    const east = (longitude - this.origin[0]) * RADIANS;
    // The far pole of the projection is at infinity.
    const scale = this.diameter / Math.max(1 + this.sin * sin + this.cos * cos * Math.cos(east), 1e-9);
    return [scale * cos * Math.sin(east), scale * (this.cos * sin - this.sin * cos * Math.cos(east))];
  }

  toDegrees(x: number, y: number): Point {
    const [u, v] = [x / this.diameter, y / this.diameter];
    const up = 1 - u * u - v * v;
    const [along, east, north] = [up * this.cos - 2 * v * this.sin, 2 * u, up * this.sin + 2 * v * this.cos];
    const isometric = Math.asinh(north / Math.hypot(along, east));
    let latitude = 0;
    // Each round gains two digits.
    for (let round = 0; round < 8; round++) latitude = Math.atan(Math.sinh(isometric + flatteningTerm(latitude)));
    const longitude = this.origin[0] + Math.atan2(east, along) / RADIANS;
    return [longitude - 360 * Math.round(longitude / 360), latitude / RADIANS];
  }

  /** The share by which lengths are too long at this distance from the origin of the map. */
  stretch(metres: number): number {
    return (metres / this.diameter) ** 2;
  }
}
