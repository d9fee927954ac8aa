/** How to read one file, where the file itself does not say. */
export interface ReadOptions {
  /** Each column's role in order (`_` skips one), or the header that plays each role. */
  columns?: string[] | Record<string, string>;
  /** Seconds in one unit of a numeric time column. */
  timeScale?: number;
  /** Metres added to every position, after any projection. */
  offset?: [x: number, y: number];
  units?: "metres" | "degrees" | "feet";
  dateOrder?: "dmy" | "mdy";
  /** The decimal mark. */
  decimal?: "point" | "comma";
  encoding?: string;
  /** A workbook's sheet: its name, or its number from 1. */
  sheet?: string | number;
  /** Which of several polygons, from 1. */
  part?: number;
  /** How this file's own flags begin, such as `--field-`, so that messages name the right one. */
  flagPrefix?: string;
}
